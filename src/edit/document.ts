// A savefile as text to be edited, and the spelling of new values in it.

import { fail, SavefileError } from "../issues/error.js";
import { tellWarnings } from "../issues/guard.js";
import { didYouMean } from "../issues/nearest.js";
import { lowerUntyped } from "../persist/save/lines.js";
import { writeLines } from "../persist/save/save.js";
import { type Savefile, savefileOf } from "../persist/savefile.js";
import { type Target, targetOf } from "../savefile/form.js";
import { openSource, type ReadOptions, refuseSingle, type Source } from "../savefile/open.js";
import { readByGrammar } from "../savefile/read.js";
import { copyBytes, type LossOptions } from "../savefile/write.js";
import { checkProgram, type Program } from "../schema/program.js";
import { Scope } from "../schema/scope.js";
import type { LpcType } from "../schema/type.js";
import { Composer } from "../text/grammar/compose.js";
import { issuesOf } from "../text/grammar/fault.js";
import { parsePath, parseSource, typedSource } from "../text/grammar/parse.js";
import { childrenOf, containersOf, definedNode, type Node, type Tree } from "../text/grammar/tree.js";
import { Aliases } from "../text/readable/aliases.js";
import { ReadableWriter } from "../text/readable/writer.js";
import { codecNamed, LATIN1, UTF8 } from "../text/source/codec.js";
import { encodeText, isUtf16 } from "../text/source/decode.js";
import { NIL } from "../values/inert.js";
import { ARRAY, describeValue, FLOAT, INT, kindOf, MAPPING, NIL as NIL_KIND, NUMBER, ZERO } from "../values/kind.js";
import { LpcFloat } from "../values/number.js";
import { findRepeats } from "../values/repeats.js";
import { ANONYMOUS, parseStructHeader, type StructShape } from "../values/struct.js";
import { Finder } from "./find.js";
import type { Fragment } from "./splice.js";

export interface PathOptions extends ReadOptions, LossOptions {
  /** Names the members of classes, and makes `setValue` refuse a wrong type. */
  program?: Program<object>;
}

export interface EditOptions extends PathOptions {
  /** An escape that would be warned of, such as `\033`, is an error. */
  refusesDoubts?: boolean;
}

/** A value on its way into a file. `typed` is its text, where a readable file can take that as it is. */
export interface NewValue {
  value: unknown;
  typed?: Fragment;
}

export class Document implements Fragment {
  readonly source: Source;
  readonly text: string;
  readonly tree: Tree;
  readonly finder: Finder;
  readonly isReadable: boolean;
  /** The file's form, and its variables. */
  readonly file: Savefile;
  /** The `#struct` lines that the values spelt so far need, and the file lacks. */
  readonly newStructs = new Map<string, string>();
  private readonly target: Target;

  constructor(
    private readonly input: string | Uint8Array,
    path: string,
    readonly options: EditOptions,
  ) {
    if (options.program) checkProgram(options.program);
    const steps = parsePath(path, options.refusesDoubts);
    this.source = openSource(input, options);
    refuseSingle(this.source);
    const reading = readByGrammar(this.source);
    tellWarnings(reading.warnings, options);
    this.text = this.source.text;
    this.tree = reading.parsed.tree;
    this.finder = new Finder(this.tree, this.source, options.program, steps);
    this.isReadable = this.source.header.style === "readable";
    this.file = savefileOf(this.source, reading, options.codec);
    this.target = targetOf(this.file, {});
  }

  get lineBreak(): string {
    return /\r\n|\n/.exec(this.text)?.[0] ?? "\n";
  }

  /** New text for the file, in the same encoding and of the same type as the input. */
  encode(text: string): string | Uint8Array {
    const { source } = this;
    if (typeof this.input === "string") return source.byteOrderMark ? `\ufeff${text}` : text;
    const isUnicode = source.encoding === UTF8.name || isUtf16(source.encoding);
    return encodeText(
      { ...source, text },
      source.stringCodec ? LATIN1 : isUnicode ? UTF8 : codecNamed(source.encoding, this.options.codec),
    );
  }

  /** A value that a user typed as LPC. */
  readTyped(lpc: string): NewValue {
    const source = typedSource(lpc, this.source);
    const { tree, faults, warnings, lines } = parseSource(source, true);
    const standsAlone = tree.hoisted.length === 0 && tree.structs.size === 0;
    const declared = this.isReadable ? this.tree.structs : this.headersByName();
    for (const [alias, header] of declared) if (!tree.structs.has(alias)) tree.structs.set(alias, header);
    const composer = new Composer(tree, source);
    const [variable] = faults.length === 0 ? composer.variables() : [];
    const aboutValue = (found: typeof faults) =>
      issuesOf(found, lines).map(({ code, message, column }) => {
        return { code, message: `in the new value, at column ${column}: ${message}` };
      });
    if (!variable) throw new SavefileError(aboutValue([...faults, ...composer.faults]));
    const doubts = this.options.refusesDoubts ? warnings.filter(({ code }) => code === "ambiguous-string") : [];
    if (doubts.length > 0) throw new SavefileError(aboutValue(doubts));
    tellWarnings(aboutValue([...warnings, ...composer.warnings]), this.options);

    if (!this.options.program) this.warnOfNewNames(tree);
    return { value: variable.value, ...(standsAlone && { typed: { text: lpc, tree } }) };
  }

  /** Spelt as this file needs it in a slot of this type. */
  spellFor({ value, typed }: NewValue, type: LpcType, isVariable: boolean, isPair = false): Fragment {
    if (isVariable && this.source.dialect.hasNil && !this.options.program) this.warnOfOtherKind(value);
    const fitted = this.fitted(value, type, isPair);
    return this.isReadable && typed && fitted === value ? typed : this.spell(fitted, isVariable);
  }

  fitted(value: unknown, type: LpcType, isPair = false): unknown {
    const isEmpty = value === 0 || value === NIL;
    if (isEmpty && this.source.dialect.hasNil) return this.emptySlot(value, type, isPair);
    // LPC would make a float of it, and a driver that checks types would refuse the int.
    return type.kind === "float" && Number.isSafeInteger(value) ? new LpcFloat(value as number) : value;
  }

  /** A driver that has nil takes no 0 for a string and no nil for a number. */
  private emptySlot(typed: unknown, type: LpcType, isPair: boolean): unknown {
    if (isPair && typed === NIL) fail("loss", "a pair whose value is nil does not exist; unset its key instead");
    if (type.kind === "mixed") return typed;
    return type.kind === "float" ? new LpcFloat(0) : type.accepts & NUMBER || isPair ? 0 : NIL;
  }

  /** Without a program, the old value is all that tells the variable's type. */
  private warnOfOtherKind(typed: unknown): void {
    const { node } = this.finder.find();
    const old = node && definedNode(node, this.tree);
    const before = old?.kind === "scalar" ? kindOf(old.value) : old?.kind === "mapping" ? MAPPING : ARRAY;
    const alike = before & (INT | ZERO) ? INT | ZERO : before === FLOAT ? FLOAT : before | NIL_KIND;
    if (!old || before === NIL_KIND || kindOf(typed) & alike) return;
    const { title } = this.source.dialect;
    const path = this.finder.variableName;
    const message = `${title} rejects ${describeValue(typed)} for ${path} if it is declared as what it held; unset empties any variable`;
    if (this.options.driverCheck !== false) tellWarnings([{ code: "driver-mismatch", message, path }], this.options);
  }

  /** Without a program nothing can be refused, but a name that the file has never had is likely a slip. */
  private warnOfNewNames(tree: Tree): void {
    for (const node of containersOf(tree)) {
      if (node.kind !== "literal" || node.alias === ANONYMOUS) continue;
      const header = tree.structs.get(node.alias);
      const known = header === undefined ? [...tree.structs.keys()] : (parseStructHeader(header)?.members ?? []);
      const name = header === undefined ? node.alias : node.labels?.find((label) => !known.includes(label));
      const message = `the file has no ${header === undefined ? "struct" : `${node.alias} with the member`} ${name} so far`;
      if (name !== undefined)
        tellWarnings([{ code: "unknown-name", message: message + didYouMean(name, known) }], this.options);
    }
  }

  spell(value: unknown, isVariable: boolean): Fragment {
    const { source, target, options } = this;
    if (this.isReadable) return this.spellReadably(value);
    const lines = [{ name: this.finder.variableName, value: isVariable ? value : [value] }];
    // Text that is decoded already stays Unicode, whatever the MUD's encoding is.
    const isBytewise = source.stringCodec !== undefined || source.encoding === LATIN1.name;
    const codec = isBytewise ? target.codec : target.codec && UTF8;
    const isAboveHeader =
      source.syntax.hasRawStrings && !/^#\d/m.test(this.text.slice(0, this.finder.find().node?.start));
    const format = isAboveHeader ? undefined : target.format;
    const bytes = writeLines(lines, new Scope(), { ...target, header: undefined, format, codec }, options, copyBytes);
    const text = (isBytewise ? LATIN1 : UTF8).decode(bytes);
    const header = { ...source.header, format, bodyStart: 0 };
    const { tree } = parseSource({ ...source, text, header, syntax: source.dialect.syntaxOf(format, true) });
    // An element was spelt inside an array, since a file with no header spells a variable's own string otherwise.
    if (!isVariable)
      for (const line of tree.variables) line.value = childrenOf(definedNode(line.value, tree))[0] as Node;
    return { text, tree };
  }

  private spellReadably(value: unknown): Fragment {
    const { source } = this;
    const { byPosition, sharesEmptyArrays } = source.dialect;
    const lines = lowerUntyped([{ name: "", value }], { limits: source.limits, sharesEmptyArrays });
    const aliases = new Aliases(new Map([...this.tree.structs, ...this.newStructs]));
    const writer = new ReadableWriter(
      findRepeats(lines, source.limits.depth),
      { sizeLimit: source.limits.size, definesInPlace: true, oneLine: true, declaresEveryStruct: byPosition },
      aliases,
    );
    writer.value(lines[0]?.value, "");
    for (const [shape, alias] of aliases.byShape)
      if (!this.tree.structs.has(alias)) this.newStructs.set(alias, shape.header);
    const { text } = writer;
    return { text, tree: parseSource(typedSource(text, source), true).tree };
  }

  /** What `(<item> …)` means here: the struct as the program declares it, or else as the file has it. */
  private headersByName(): Map<string, string> {
    const shapes = new Map<string, StructShape>(
      this.options.program?.structs.map((struct) => [struct.name, struct.shape]),
    );
    for (const node of containersOf(this.tree)) {
      const shape = node.kind === "struct" ? this.finder.locator.shapeOf(node) : undefined;
      if (!shape || shape.isAnonymous) continue;
      const known = shapes.get(shape.name);
      if (!known?.declaration || known.members?.join() === shape.members?.join()) shapes.set(shape.name, shape);
    }
    return new Map(Array.from(shapes, ([name, shape]) => [name, shape.header]));
  }
}
