// What an editor asks about the text under the cursor, and about the shape of the whole.
import type { TextDocumentIdentifier } from "vscode-languageserver";
import { Sites } from "../../edit/sites.js";
import { mendedTree } from "../../text/grammar/parse.js";
import type { OpenDocument } from "../document.js";
import type { Feature } from "../feature.js";
import { outcomeOf } from "../outcome.js";
import { complete } from "./completion.js";
import { definitionAt } from "./definition.js";
import { foldsOf } from "./folding.js";
import { hoverAt } from "./hover.js";
import { flatten, outlineOf } from "./outline.js";

const known = new WeakMap<OpenDocument, Sites | undefined>();

function sitesOf(document: OpenDocument): Sites | undefined {
  if (!known.has(document)) {
    const { source, parsed, program } = document;
    known.set(
      document,
      outcomeOf(() => source && parsed && new Sites(mendedTree(source, parsed), source, program)).value,
    );
  }
  return known.get(document);
}

export const cursorFeatures: Feature = (connection, documents, { textDocument: client }) => {
  function answer<T>({ uri }: TextDocumentIdentifier, work: (document: OpenDocument, sites: Sites) => T): T | null {
    const document = documents.get(uri);
    const sites = document && sitesOf(document);
    return (sites && work(document, sites)) ?? null;
  }

  connection.onCompletion(
    ({ textDocument, position }) =>
      answer(textDocument, (document, sites) => complete(document, sites, document.offsetAt(position))) ?? [],
  );
  const takesMarkdown = client?.hover?.contentFormat?.includes("markdown") ?? false;
  connection.onHover(({ textDocument, position }) =>
    answer(textDocument, (document, sites) => hoverAt(document, sites, document.offsetAt(position), takesMarkdown)),
  );
  connection.onDefinition(({ textDocument, position }) =>
    answer(textDocument, (document, sites) => definitionAt(document, sites, document.offsetAt(position))),
  );
  connection.onDocumentSymbol(({ textDocument }) =>
    answer(textDocument, (document, sites) => {
      const symbols = outlineOf(document, sites);
      return client?.documentSymbol?.hierarchicalDocumentSymbolSupport ? symbols : flatten(symbols, document.uri);
    }),
  );
  connection.onFoldingRanges(({ textDocument }) =>
    answer(textDocument, (document, sites) => foldsOf(document, sites, client?.foldingRange?.rangeLimit)),
  );

  return {
    completionProvider: { triggerCharacters: ["<"] },
    hoverProvider: true,
    definitionProvider: true,
    documentSymbolProvider: true,
    foldingRangeProvider: true,
  };
};
