import type { Diagnostic } from "vscode-languageserver";
import { messageOf } from "../../issues/error.js";
import type { OpenDocument } from "../document.js";
import type { Feature } from "../feature.js";
import { problemsOf } from "./problems.js";

/** Long enough for changes that have piled up to arrive, so that only the last of them is checked. */
const MILLISECONDS_OF_QUIET = 5;

export const diagnostics: Feature = (connection, documents) => {
  const waiting = new Set<string>();
  let timer: NodeJS.Timeout | undefined;

  function diagnosticsOf(document: OpenDocument): Diagnostic[] {
    try {
      return problemsOf(document).map(({ diagnostic }) => diagnostic);
    } catch (error) {
      // Thrown from a timer, it would end the server. And no diagnostic would pass for a sound file.
      const start = { line: 0, character: 0 };
      return [{ range: { start, end: start }, source: "lpcsave", message: `cannot check this: ${messageOf(error)}` }];
    }
  }

  /** One at a time, so that requests are answered in between. */
  function publishNext(): void {
    documents.lookAtDisk();
    const uri = [...waiting].at(-1);
    if (uri === undefined) return;
    waiting.delete(uri);
    const document = documents.get(uri);
    const diagnostics = document ? diagnosticsOf(document) : [];
    // It fails only once the editor has gone, which ends the server.
    connection.sendDiagnostics({ uri, version: document?.version, diagnostics }).catch(() => {});
    if (waiting.size > 0) postpone();
  }

  function postpone(): void {
    clearTimeout(timer);
    timer = setTimeout(publishNext, MILLISECONDS_OF_QUIET);
  }

  documents.onChange = (uri) => {
    // The one that changed last goes first.
    waiting.delete(uri);
    waiting.add(uri);
    postpone();
  };
  connection.onShutdown(() => {
    clearTimeout(timer);
    documents.onChange = () => {};
  });
  return {};
};
