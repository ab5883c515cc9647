// A value that a user typed as LPC, read for one file.
import { advise } from "../issues/advice.js";
import { type Issue, SavefileError } from "../issues/error.js";
import { didYouMean } from "../issues/nearest.js";
import { Composer } from "../text/grammar/compose.js";
import { type Fault, issuesOf } from "../text/grammar/fault.js";
import { parseSource, typedSource } from "../text/grammar/parse.js";
import { containersOf, type Tree, type VariableNode } from "../text/grammar/tree.js";
import { findRepeats } from "../values/repeats.js";
import { ANONYMOUS, parseStructHeader, StructShape } from "../values/struct.js";
import type { BoundFile } from "./bound-file.js";
import type { Location } from "./location.js";
import type { Excerpt } from "./splice.js";

/** A value on its way into a file. `typed` is its text, where a readable file can take that as it is. */
export interface NewValue {
  value: unknown;
  typed?: Excerpt;
  warnings?: Issue[];
}

/** Gives a fresh value for this place of this file. */
export type Supply = (file: BoundFile, place: Location) => NewValue;

/** With `refusesDoubts`, an escape that would be warned of, such as `\033`, is an error. */
export function typed(lpc: string, refusesDoubts = false): Supply {
  return (file) => {
    const source = typedSource(lpc, file.source);
    const { tree, faults, warnings, lines } = parseSource(source, true);
    const standsAlone = tree.hoisted.length === 0 && tree.structs.size === 0;
    const literals = containersOf(tree).filter((node) => node.kind === "literal");
    const inFile = file.isReadable ? file.parsed.tree.structs : undefined;
    const declared = literals.length > 0 ? [...(inFile ?? []), ...headersByName(file)] : [];
    for (const [alias, header] of declared) if (!tree.structs.has(alias)) tree.structs.set(alias, header);
    const composer = new Composer(tree, source);
    const [variable] = faults.length === 0 ? composer.variables() : [];
    const aboutValue = (found: Fault[]): Issue[] =>
      issuesOf(found, lines).map(({ code, message, column }) => {
        return { code, message: `in the new value, at column ${column}: ${message}` };
      });
    if (!variable) {
      const advice = shellAdvice(lpc, faults[0]);
      const issues = aboutValue([...faults, ...composer.faults]);
      throw new SavefileError(issues.map((issue) => ({ ...issue, message: issue.message + advice })));
    }
    const doubts = refusesDoubts ? warnings.filter(({ code }) => code === "ambiguous-string") : [];
    if (doubts.length > 0) throw new SavefileError(aboutValue(doubts));

    // A struct that only the program declares needs a `#struct` line, which the typed text lacks.
    const isSpelt = standsAlone && literals.every(({ alias }) => inFile?.has(alias) || !tree.structs.has(alias));
    const { start, end } = (tree.variables[0] as VariableNode).value;
    return {
      value: variable.value,
      typed: isSpelt ? { fragment: { text: lpc, tree }, start, end } : undefined,
      warnings: aboutValue([...warnings, ...composer.warnings]).concat(file.program ? [] : newNames(tree)),
    };
  };
}

/** For text with no quote in it, which looks as if it had had some. */
function shellAdvice(lpc: string, fault: Fault | undefined): string {
  const isText = /^(?:[/~$%.]|\d+ )[^(]*\p{L}/u.test(lpc);
  if (lpc.includes('"') || !(isText || fault?.remedy?.kind === "quotes")) return "";
  const remedy = lpc.startsWith("(") || lpc.includes("'") ? "put single ones around the value" : `write '"${lpc}"'`;
  return advise(`; if the shell took the quotes, ${remedy}${lpc.startsWith("(") ? "" : ", or give --string"}`, "");
}

export function plainText(text: string): Supply {
  return () => ({ value: text });
}

/** A typed value by itself, before any file is read. It throws if the text is no value in any dialect. */
export function parseTypedValue(lpc: string): unknown {
  const source = typedSource(lpc);
  source.syntax.hasClasses = true;
  const { tree, faults, lines } = parseSource(source, true);
  const composer = new Composer(tree, source);
  const [variable] = faults.length === 0 ? composer.variables() : [];
  if (!variable) throw new SavefileError(issuesOf([...faults, ...composer.faults], lines));
  return variable.value;
}

/** What `(<item> …)` means here: the struct as the program declares it, or else as the file has it. */
export function headersByName({
  program,
  lines,
  source,
}: Pick<BoundFile, "program" | "lines" | "source">): Map<string, string> {
  const shapes = new Map<string, StructShape>(program?.structs.map((struct) => [struct.name, struct.shape]));
  findRepeats(lines, source.limits.depth, (shape) => {
    if (!(shape instanceof StructShape) || shape.isAnonymous || shape.isClass) return;
    const known = shapes.get(shape.name);
    if (!known || (known.declaration && known.members?.join() === shape.members?.join())) shapes.set(shape.name, shape);
  });
  return new Map(Array.from(shapes, ([name, shape]) => [name, shape.header]));
}

/** Without a program nothing can be refused, but a name that the file has never had is likely a slip. */
function newNames(tree: Tree): Issue[] {
  return containersOf(tree).flatMap((node): Issue[] => {
    if (node.kind !== "literal" || node.alias === ANONYMOUS) return [];
    const header = tree.structs.get(node.alias);
    const known = header === undefined ? [...tree.structs.keys()] : (parseStructHeader(header)?.members ?? []);
    const name = header === undefined ? node.alias : node.labels?.find((label) => !known.includes(label));
    const message = `the file has no ${header === undefined ? "struct" : `${node.alias} with the member`} ${name} so far`;
    return name === undefined ? [] : [{ code: "unknown-name", message: message + didYouMean(name, known) }];
  });
}
