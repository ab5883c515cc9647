import path from "node:path";
import { pathToFileURL } from "node:url";
import type { Location } from "vscode-languageserver";
import type { Site, Sites } from "../../edit/sites.js";
import { leniently } from "../../issues/error.js";
import { type NamePlace, placeOf } from "../../lpc/declare.js";
import { readLimited } from "../../node/read-file.js";
import { withIoErrors } from "../../node/system-errors.js";
import type { Node, Span } from "../../text/grammar/tree.js";
import { type Codec, decodeLosslessly, LATIN1 } from "../../text/source/codec.js";
import { decodeText } from "../../text/source/decode.js";
import { Lines } from "../../text/source/lines.js";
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
  { root, options: { codec } }: OpenDocument,
  declaration: Parameters<typeof placeOf>[0] | undefined,
): Location | undefined {
  const place = declaration && placeOf(declaration);
  if (!place || root === undefined) return undefined;
  const file = path.join(root, place.file);
  const start = {
    line: place.line - 1,
    character: (codec && charactersBefore(place, file, codec)) ?? place.column - 1,
  };
  const end = { ...start, character: start.character + place.length };
  return { uri: pathToFileURL(file).href, range: { start, end } };
}

/** Undefined unless the source is in a legacy encoding, where columns count bytes. */
function charactersBefore({ line, column }: NamePlace, file: string, codec: Codec): number | undefined {
  const source = leniently(() => decodeText(withIoErrors("read the file", file, () => readLimited(file, undefined))));
  if (source?.encoding !== LATIN1.name) return undefined;
  const before = new Lines(source.text).textOf(line).slice(0, column - 1);
  return decodeLosslessly(LATIN1.encode(before), codec).length;
}
