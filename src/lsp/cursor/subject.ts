// What the cursor rests on.
import type { Site, Sites } from "../../edit/sites.js";
import type { StructType } from "../../schema/struct-type.js";
import type { Span } from "../../text/grammar/tree.js";
import { parseStructHeader, type StructShape } from "../../values/struct.js";

export type Subject = { span: Span } & (
  | { kind: "label"; site: Site }
  | { kind: "value"; site: Site }
  /** A struct's name or header. It has no site on a `#struct` line. `member` is a name in the header's list. */
  | { kind: "struct"; site?: Site; shape?: StructShape; declared?: StructType; member?: string }
);

export function touches(span: Span | undefined, offset: number): boolean {
  return span !== undefined && span.start <= offset && offset <= span.end;
}

export function isInComment({ tree, source: { text, header } }: Sites, offset: number): boolean {
  if (offset <= header.bodyStart && header.bodyStart > 0) return true;
  for (const [start, end] of tree.comments) {
    const isClosed = text.startsWith("/*", start) && end - start > 3 && text.endsWith("*/", end);
    if (start < offset && (isClosed ? offset < end : offset <= end)) return true;
  }
  return false;
}

export function subjectAt(sites: Sites, offset: number): Subject | undefined {
  if (isInComment(sites, offset)) return undefined;
  const { tree, source } = sites;
  const line = tree.structLines.find(({ start, end }) => start <= offset && offset < end);
  if (line) {
    const shape = parseStructHeader(tree.structs.get(line.alias.name) as string);
    const declared = shape && sites.declarationOf(shape);
    return { kind: "struct", span: line.alias, shape, declared, ...listedAt(source.text, line, shape, offset) };
  }

  const chain = sites.at(offset);
  const labelled = chain.findLast(({ label }) => touches(label, offset));
  if (labelled) return { kind: "label", span: labelled.label as Span, site: labelled };
  const site = chain.at(-1);
  if (!site || !touches(site.node, offset)) return undefined;
  const header = chain.findLast(({ role }) => role === "header");
  if (header?.parent) {
    const { shape, declared } = sites.structAt(header.parent);
    return {
      kind: "struct",
      span: site.node,
      site,
      shape,
      declared,
      ...listedAt(source.text, site.node, shape, offset),
    };
  }
  const { node } = site;
  if (node.kind === "literal" && node.alias && touches(node.aliasSpan, offset))
    return { kind: "struct", span: node.aliasSpan as Span, site, ...sites.structAt(site) };
  return { kind: "value", span: node, site };
}

/** The member at the offset, in the list that ends a header within this span. */
function listedAt(text: string, { start, end }: Span, shape: StructShape | undefined, offset: number) {
  const members = shape?.members ?? [];
  const list = text.slice(start, end).lastIndexOf(` ${members}"`);
  let at = start + list + 1;
  for (const member of list < 0 ? [] : members) {
    const span = { start: at, end: at + member.length };
    if (touches(span, offset)) return { span, member };
    at = span.end + 1;
  }
  return undefined;
}
