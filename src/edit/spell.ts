// Spells new values as one file needs them. They are written together, so that they share what they share.
import { lowerUntyped } from "../persist/save/lines.js";
import { writeLines } from "../persist/save/save.js";
import type { Target } from "../savefile/form.js";
import { copyBytes, type LossOptions } from "../savefile/write.js";
import { Scope } from "../schema/scope.js";
import { parseSound, parseSource, typedSource } from "../text/grammar/parse.js";
import { childrenOf, definedNode, type Node } from "../text/grammar/tree.js";
import { Aliases } from "../text/readable/aliases.js";
import { ReadableWriter } from "../text/readable/writer.js";
import { type Codec, encodeLosslessly, LATIN1, UTF8 } from "../text/source/codec.js";
import type { Format } from "../text/source/source.js";
import { findRepeats } from "../values/repeats.js";
import { labelOf } from "./alterations.js";
import type { BoundFile } from "./bound-file.js";
import type { Location } from "./location.js";
import type { Excerpt } from "./splice.js";

export class Speller {
  /** A variable whose name the dialect cannot hold has none. */
  readonly excerpts = new Map<Location, Excerpt>();
  /** The `#struct` lines that the values need, and the file lacks. */
  readonly newStructs = new Map<string, string>();
  private readonly codec: Codec | undefined;

  /** `isBytewise`: the text has a character for each byte. Any other stays Unicode, whatever the MUD's encoding is. */
  constructor(
    private readonly file: BoundFile,
    private readonly target: Target,
    private readonly isBytewise: boolean,
    private readonly options: LossOptions,
  ) {
    this.codec = isBytewise ? target.codec : target.codec && UTF8;
  }

  name(name: string): string {
    return this.isBytewise ? LATIN1.decode(encodeLosslessly(name, this.codec ?? UTF8)) : name;
  }

  /** `newLines` are those among the values that get a line of their own. */
  inDriverForm(values: readonly Location[], newLines: ReadonlySet<Location>, format: Format | undefined): void {
    if (values.length === 0) return;
    const { source, dialect } = this.file;
    const syntax = dialect.syntaxOf(format, true);
    // Where a variable's own string has no escapes, any other string is spelt inside an array.
    const isWrapped = ({ value, parent }: Location): boolean =>
      !!syntax.hasRawStrings && !!parent && typeof value === "string";
    const lines = values.map((location, index) => ({
      name: newLines.has(location) ? (labelOf(location) as string) : `_${index}_`,
      value: isWrapped(location) ? [location.value] : location.value,
      path: location.path,
    }));
    const target = { ...this.target, header: undefined, format, codec: this.codec };
    const text = (this.isBytewise ? LATIN1 : UTF8).decode(
      writeLines(lines, new Scope(), target, this.options, copyBytes),
    );
    const header = { ...source.header, format, bodyStart: 0, isSingle: false };
    const stringCodec = this.isBytewise ? (this.codec ?? UTF8) : undefined;
    const { tree } = parseSound({ ...source, text, header, syntax, stringCodec });
    const fragment = { text, tree };
    let next = 0;
    for (const [index, location] of values.entries()) {
      const line = tree.variables[next];
      if (!line || !text.startsWith(`${this.name(lines[index]?.name as string)} `, line.start)) continue;
      const [opener, closer] = isWrapped(location) ? ["({", ",})"] : ["", ""];
      this.excerpts.set(location, {
        fragment,
        start: line.value.start + opener.length,
        end: line.value.end - closer.length,
      });
      next++;
    }
  }

  readably(values: readonly Location[]): void {
    const { source, dialect, parsed } = this.file;
    const { byPosition, sharesEmptyArrays } = dialect;
    const limits = { ...source.limits, depth: source.limits.depth + 1 };
    const lines = lowerUntyped(
      values.map(({ value, path }) => ({ name: "", value, path })),
      { limits, sharesEmptyArrays },
    );
    const aliases = new Aliases(parsed.tree.structs);
    const settings = { sizeLimit: limits.size, definesInPlace: true, oneLine: true, declaresEveryStruct: byPosition };
    const writer = new ReadableWriter(findRepeats(lines, limits.depth), settings, aliases);
    writer.value(
      lines.map(({ value }) => value),
      "",
    );
    for (const [shape, alias] of aliases.byShape)
      if (!parsed.tree.structs.has(alias)) this.newStructs.set(alias, shape.header);
    const { text } = writer;
    const { tree } = parseSource(typedSource(text, { ...source, limits }), true);
    const fragment = { text, tree };
    for (const [index, { start, end }] of childrenOf(definedNode(tree.variables[0]?.value as Node, tree)).entries())
      this.excerpts.set(values[index] as Location, { fragment, start, end });
  }
}
