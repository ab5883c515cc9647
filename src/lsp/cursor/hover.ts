import type { Hover } from "vscode-languageserver";
import { describeShape } from "../../edit/shapes/shape.js";
import { pathOf, type Site, type Sites } from "../../edit/sites.js";
import { abbreviate, showInvisible } from "../../issues/quote.js";
import type { Member } from "../../schema/struct-type.js";
import { type Node, resolveNode } from "../../text/grammar/tree.js";
import { FLOAT, kindOf } from "../../values/kind.js";
import { dateOf } from "../../values/times.js";
import type { OpenDocument } from "../document.js";
import { usualAt } from "./keys.js";
import { type Subject, subjectAt } from "./subject.js";

/** Our words, and the user's. */
type Fact = [title: string, text: string | undefined];

const LONGEST_FACT = 4000;
/** A hexadecimal float, or one in two halves. */
const HARD_TO_READ = /0x|=/i;

export function hoverAt(document: OpenDocument, sites: Sites, offset: number, inMarkdown: boolean): Hover | undefined {
  const subject = subjectAt(sites, offset);
  if (!subject) return undefined;
  const lines = factsOf(subject, sites, document).flatMap(([title, text]) => {
    const shown = text && showInvisible(abbreviate(text, LONGEST_FACT));
    return shown ? [`${title}: ${inMarkdown ? codeSpan(shown) : shown}`] : [];
  });
  if (lines.length === 0) return undefined;
  return {
    contents: inMarkdown
      ? { kind: "markdown", value: lines.join("  \n") }
      : { kind: "plaintext", value: lines.join("\n") },
    range: document.rangeOf(subject.span),
  };
}

/** Nothing in a code span is markup, and only a run of as many backticks ends it. */
function codeSpan(text: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  const fence = "`".repeat(longest + 1);
  return longest > 0 ? `${fence} ${text} ${fence}` : `${fence}${text}${fence}`;
}

function factsOf(subject: Subject, sites: Sites, document: OpenDocument): Fact[] {
  if (subject.kind !== "struct") {
    const { site } = subject;
    const usual = usualAt(document, site);
    return [
      ...slotFacts(site),
      ["Usually", usual && describeShape(usual)],
      ["Date", site.node.kind === "scalar" ? dateOf(site.node.value) : undefined],
      ["Decimal", decimalOf(site.node, sites)],
    ];
  }
  const { site, shape, declared, member } = subject;
  if (member !== undefined) {
    return [
      ["Member", `${shape?.name}.${member}`],
      ["Type", declared && sites.memberOf(declared, member)?.type.toString()],
    ];
  }
  const spell = ({ type, name }: Member): string => `${type} ${name}`;
  return [
    ...(site ? slotFacts(site) : []),
    ["Struct", declared?.name ?? shape?.name],
    ["Program", declared?.program ?? shape?.program],
    ["Members", (declared?.members.map(spell) ?? shape?.members)?.join(", ")],
  ];
}

function slotFacts(innermost: Site): Fact[] {
  let site = innermost;
  while (!site.step && site.parent) site = site.parent;
  const { step, label, role, type } = site;
  return [
    [role === "key" ? "Key of" : "Path", pathOf(site)],
    ["Type", type?.toString()],
    ["Member", step?.kind === "member" && !label ? step.name : undefined],
  ];
}

function decimalOf(node: Node, { tree, source }: Sites): string | undefined {
  const held = resolveNode(node, tree);
  if (held?.kind !== "scalar" || kindOf(held.value) !== FLOAT) return undefined;
  if (!HARD_TO_READ.test(source.text.slice(held.start, held.end))) return undefined;
  const value = Number(held.value);
  return Object.is(value, -0) ? "-0.0" : `${value}`.replace(/^-?\d+$/, "$&.0");
}
