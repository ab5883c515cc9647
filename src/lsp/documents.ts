import { fileURLToPath } from "node:url";
import type { Connection } from "vscode-languageserver";
import type { MudlibFlags } from "../node/mudlib/settings.js";
import { OpenDocument } from "./document.js";
import { EditorText } from "./editor-text.js";
import { Mudlibs } from "./mudlibs.js";

/** The texts that the editor has open, each in its latest version. */
export class Documents {
  private readonly open = new Map<string, OpenDocument>();
  private readonly mudlibs = new Mudlibs();

  constructor(connection: Connection, flags: MudlibFlags, lineBreaks: RegExp) {
    connection.onDidOpenTextDocument(({ textDocument: { uri, version, text } }) => {
      const path = uri.startsWith("file:") ? fileURLToPath(uri) : undefined;
      const content = new EditorText(text, lineBreaks);
      this.open.set(uri, new OpenDocument(uri, version, content, path, this.mudlibs.settingsFor(path, flags)));
    });
    connection.onDidChangeTextDocument(({ textDocument: { uri, version }, contentChanges }) => {
      const last = this.open.get(uri);
      if (!last) return;
      const content = contentChanges.reduce<EditorText>((text, change) => text.changed(change), last.content);
      this.open.set(uri, new OpenDocument(uri, version, content, last.path, last.settings));
    });
    connection.onDidCloseTextDocument(({ textDocument: { uri } }) => {
      this.open.delete(uri);
    });
  }

  get(uri: string): OpenDocument | undefined {
    return this.open.get(uri);
  }
}
