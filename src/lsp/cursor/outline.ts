import { type DocumentSymbol, type SymbolInformation, SymbolKind } from "vscode-languageserver";
import type { Site, Sites } from "../../edit/sites.js";
import { formatPath } from "../../issues/path.js";
import { abbreviate, showInvisible } from "../../issues/quote.js";
import type { Node, Span } from "../../text/grammar/tree.js";
import type { OpenDocument } from "../document.js";
import { withoutFinalGap } from "./folding.js";

// An editor asks again after each change, and shows a few dozen.
const MOST_LINES = 20_000;
const MOST_PARTS = 2000;
const DEEPEST = 8;

/** The lines of the file, and then their parts level by level, as far as the bounds allow. */
export function outlineOf(document: OpenDocument, sites: Sites): DocumentSymbol[] {
  const { tree, source } = sites;
  const symbol = (name: string, kind: SymbolKind, whole: Span, head: Span, detail?: string): DocumentSymbol => ({
    name: showInvisible(abbreviate(name, 100)),
    detail: detail ? showInvisible(abbreviate(detail, 100)) : undefined,
    kind,
    range: document.rangeOf(withoutFinalGap(source.text, whole)),
    selectionRange: document.rangeOf(withoutFinalGap(source.text, head)),
  });
  const queue: { site: Site; owner: DocumentSymbol; depth: number }[] = [];
  function branch(name: string, kind: SymbolKind, site: Site, depth: number): DocumentSymbol {
    const { node, label, type } = site;
    const head = label ?? (node.kind === "define" && node.head > node.start ? { ...node, end: node.head } : node);
    const facts = sites.structAt(site);
    const struct = facts.declared?.name ?? facts.shape?.name;
    const owner = symbol(
      name,
      kind,
      { start: head.start, end: node.end },
      head,
      struct ? `struct ${struct}` : type?.toString(),
    );
    if (depth < DEEPEST) queue.push({ site, owner, depth });
    return owner;
  }

  const lines = [
    ...tree.structLines
      .slice(0, MOST_LINES)
      .map((line) => symbol(line.alias.name, SymbolKind.Struct, line, line.alias)),
    ...[...sites.ofVariables.values()].slice(0, MOST_LINES).flatMap((site) => {
      const name = site.label?.name ?? (source.header.isSingle ? "value" : undefined);
      return name ? [branch(name, SymbolKind.Variable, site, 0)] : [];
    }),
    ...tree.hoisted
      .slice(0, MOST_LINES)
      .map((node) => branch(`<${node.id}>`, SymbolKind.Constant, sites.ofHoisted(node), 0)),
  ];

  let left = MOST_PARTS;
  for (const { site, owner, depth } of queue) {
    if (left === 0) break;
    const parts = partsOf(site, sites).slice(0, left);
    left -= parts.length;
    if (parts.length === 0) continue;
    owner.children = parts.map((part) => {
      const name = formatPath(part.step ? [part.step] : []).replace(/^\./, "");
      return branch(name, kindOfPart(part), part, depth + 1);
    });
  }
  return lines.sort(({ range: { start: a } }, { range: { start: b } }) => a.line - b.line || a.character - b.character);
}

/** Members, entries, and those elements that have parts of their own. An entry takes in its key. */
function partsOf(site: Site, sites: Sites): Site[] {
  const { kind } = site.node;
  const inside = sites.inside(site);
  if (kind === "define" || kind === "quoted array" || kind === "reference")
    return inside.flatMap((held) => partsOf(held, sites));
  return inside.flatMap((part, index) => {
    if (part.role || (part.step?.kind === "index" && !hasParts(part.node))) return [];
    if (!part.label && part.node.start === part.node.end) return [];
    const key = inside[index - 1];
    return [key?.role === "key" ? { ...part, label: { name: "", start: key.node.start, end: key.node.end } } : part];
  });
}

function hasParts({ kind }: Node): boolean {
  return kind !== "scalar" && kind !== "use";
}

function kindOfPart({ step, node }: Site): SymbolKind {
  if (step?.kind === "member") return SymbolKind.Field;
  if (step?.kind === "entry") return SymbolKind.Key;
  return (node.kind === "define" ? node.value : node).kind === "array" ? SymbolKind.Array : SymbolKind.Object;
}

/** For an editor that takes no tree. */
export function flatten(symbols: DocumentSymbol[], uri: string, containerName?: string): SymbolInformation[] {
  return symbols.flatMap(({ name, kind, range, children = [] }) => {
    const path = containerName === undefined ? name : `${containerName}${name.startsWith("[") ? "" : "."}${name}`;
    return [{ name, kind, containerName, location: { uri, range } }, ...flatten(children, uri, path)];
  });
}
