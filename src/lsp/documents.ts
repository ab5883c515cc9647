import type { Connection } from "vscode-languageserver";
import { messageOf } from "../issues/error.js";
import type { MudlibFlags } from "../node/mudlib/settings.js";
import { OpenDocument } from "./document.js";
import { EditorText } from "./editor-text.js";
import { Mudlibs } from "./mudlibs.js";
import { Origin } from "./origin.js";

const MILLISECONDS_BETWEEN_LOOKS = 400;

/** The texts that the editor has open, each in its latest version. */
export class Documents {
  /** Told of each that is opened, changed or closed, and of each that may mean something else since the disk changed. */
  onChange: (uri: string) => void = () => {};
  private readonly open = new Map<string, OpenDocument>();
  private readonly mudlibs = new Mudlibs();

  constructor(
    private readonly connection: Connection,
    private readonly flags: MudlibFlags,
    lineBreaks: RegExp,
  ) {
    connection.onDidOpenTextDocument(({ textDocument: { uri, version, text } }) => {
      this.lookAtDisk();
      this.put(new OpenDocument(uri, version, new EditorText(text, lineBreaks), new Origin(uri, flags, this.mudlibs)));
    });
    connection.onDidChangeTextDocument(({ textDocument: { uri, version }, contentChanges }) => {
      const last = this.open.get(uri);
      if (!last) return;
      const content = contentChanges.reduce<EditorText>((text, change) => text.changed(change), last.content);
      this.put(last.next({ version, content }));
    });
    connection.onDidCloseTextDocument(({ textDocument: { uri } }) => {
      this.open.delete(uri);
      this.onChange(uri);
    });
    connection.onDidSaveTextDocument(() => this.lookAtDisk());
    connection.onDidChangeWatchedFiles(() => this.lookAtDisk());
    setInterval(() => this.lookAtDisk(), MILLISECONDS_BETWEEN_LOOKS).unref();
  }

  get(uri: string): OpenDocument | undefined {
    return this.open.get(uri);
  }

  /** Renews the documents that rest on a file which has changed. */
  lookAtDisk(): void {
    const documents = [...this.open.values()];
    this.mudlibs.keepOnly(new Set(documents.map(({ origin }) => origin.settings)));
    for (const document of documents) {
      const { uri, origin } = document;
      try {
        if (origin.isStale) this.put(document.next({ origin: new Origin(uri, this.flags, this.mudlibs) }));
      } catch (error) {
        // Thrown from a timer, it would end the server.
        this.connection.console.error(`${uri}: ${messageOf(error)}`);
      }
    }
  }

  private put(document: OpenDocument): void {
    this.open.set(document.uri, document);
    this.onChange(document.uri);
  }
}
