import type { ClientCapabilities, Connection, ServerCapabilities } from "vscode-languageserver";
import type { Documents } from "./documents.js";

/** Called at `initialize`. It registers its handlers, and gives the capabilities that they add. */
export type Feature = (connection: Connection, documents: Documents, client: ClientCapabilities) => ServerCapabilities;
