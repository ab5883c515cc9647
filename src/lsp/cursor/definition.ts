import path from "node:path";
import { pathToFileURL } from "node:url";
import type { Location } from "vscode-languageserver";
import type { Site, Sites } from "../../edit/sites.js";
import { placeOf } from "../../lpc/declare.js";
import type { Node, Span } from "../../text/grammar/tree.js";
import type { OpenDocument } from "../document.js";
import { subjectAt } from "./subject.js";

export function definitionAt(document: OpenDocument, sites: Sites, offset: number): Location | undefined {
  const subject = subjectAt(sites, offset);
  if (!subject) return undefined;
  const { tree } = sites;
  const inFile = (span: Span | undefined): Location | undefined =>
    span && { uri: document.uri, range: document.rangeOf(span) };
  const structLineOf = (node: Node | undefined): Location | undefined =>
    node?.kind === "literal"
      ? inFile(tree.structLines.find(({ alias }) => alias.name === node.alias)?.alias)
      : undefined;

  const node = subject.site?.node;
  if (subject.kind !== "label" && node?.kind === "use") return inFile(tree.definitions.get(node.id));
  if (subject.kind === "struct") {
    const { declared, member } = subject;
    const declaration = member === undefined ? declared : declared && sites.memberOf(declared, member);
    return inSource(document, declaration) ?? structLineOf(node);
  }
  const { site } = subject;
  if (subject.kind === "label") return inSource(document, site.declaration) ?? structLineOf(site.parent?.node);
  // Where values go by position, a value stands for its member's name, and brackets for their struct's.
  return inSource(document, sites.structAt(site).declared ?? unnamedMemberOf(site));
}

function unnamedMemberOf({ label, declaration }: Site): Site["declaration"] {
  return label ? undefined : declaration;
}

function inSource(
  { root }: OpenDocument,
  declaration: Parameters<typeof placeOf>[0] | undefined,
): Location | undefined {
  const place = declaration && placeOf(declaration);
  if (!place || root === undefined) return undefined;
  const start = { line: place.line - 1, character: place.column - 1 };
  const end = { ...start, character: start.character + place.length };
  return { uri: pathToFileURL(path.join(root, place.file)).href, range: { start, end } };
}
