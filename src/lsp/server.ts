import { type ServerCapabilities, TextDocumentSyncKind } from "vscode-languageserver/node";
import type { MudlibFlags } from "../node/mudlib/settings.js";
import { cursorFeatures } from "./cursor/index.js";
import { Documents } from "./documents.js";
import { lineBreaksOf } from "./editor-text.js";
import type { Feature } from "./feature.js";
import { connect } from "./lifecycle.js";
import { actions } from "./problems/actions.js";
import { diagnostics } from "./problems/diagnostics.js";

/** Put in by the build. */
declare const VERSION: string;

const FEATURES: Feature[] = [diagnostics, actions, cursorFeatures];

/** Speaks the protocol on standard input and output, until the editor says `exit` or goes away. */
export function serve(flags: MudlibFlags): void {
  const connection = connect();
  connection.onInitialize(({ capabilities: client, clientInfo }) => {
    const documents = new Documents(connection, flags, lineBreaksOf(clientInfo?.name));
    const capabilities: ServerCapabilities = {
      textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
    };
    for (const feature of FEATURES) Object.assign(capabilities, feature(connection, documents, client));
    return { capabilities, serverInfo: { name: "lpcsave", version: VERSION } };
  });
  connection.listen();
}
