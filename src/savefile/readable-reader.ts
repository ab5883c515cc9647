// Reads plain data in the readable form in one pass, including comments and line ends from editing by hand. The reader
// gives up on anything else, such as a missing member or an inert value.
import { type Declarations, Reader } from "../dialects/reader.js";
import type { LpcType } from "../schema/type.js";
import { Shapes } from "../text/grammar/shapes.js";
import type { SourceBytes } from "../text/source/source.js";
import * as Code from "../text/spelling/ascii.js";
import { GIVE_UP } from "../text/spelling/give-up.js";
import { FLOAT_LINE } from "../text/spelling/kept-floats.js";
import type { StructShape } from "../values/struct.js";
import type { SavedVariable } from "../values/value.js";

const { CLOSE, COLON, COMMA, CR, GREATER, LESS, LETTER_N, LF, OPEN, PLUS, QUOTE, SLASH, SPACE, TAB, TICK } = Code;

// The window is small, because the reader jumps to each shared value and back, and decodes a window at each jump.
const WINDOW = 1024;

/** The line that defines a shared value. The value is read at its first use, which comes earlier in the file. */
interface Definition {
  id: number;
  start: number;
  end?: number;
}

export class ReadableReader extends Reader {
  private readonly shapes = new Shapes();
  private readonly structs = new Map<string, StructShape>();
  private definitions: Map<number, Definition> | undefined;

  constructor(source: SourceBytes, declarations?: Declarations) {
    super(source, declarations, WINDOW);
  }

  override read(isSingle: boolean): SavedVariable[] {
    if (isSingle) throw GIVE_UP;
    const variables: SavedVariable[] = [];
    for (this.endLine(); this.at < this.bytes.length; this.endLine()) {
      if (this.bytes[this.at] === LESS) this.skipDefinition();
      else if (this.skip("#struct ")) this.declaration();
      else if (this.skip(FLOAT_LINE)) this.match(/[\w.+=:-]{1,80}(?=\r?\n)/y);
      else variables.push(this.line());
    }
    return variables;
  }

  private endLine(): void {
    const { bytes } = this;
    while (bytes[this.at] === SPACE || bytes[this.at] === TAB) this.at++;
    const code = bytes[this.at];
    if (code !== LF && code !== CR && code !== SLASH && code !== undefined) throw GIVE_UP;
    this.blanks();
  }

  protected override blanks(): void {
    const { bytes } = this;
    let { at } = this;
    for (let code = bytes[at]; ; code = bytes[++at]) {
      if (code === SPACE || code === LF || code === CR || code === TAB) continue;
      if (code !== SLASH) break;
      at = this.lastOfComment(at);
    }
    this.at = at;
  }

  private lastOfComment(start: number): number {
    const { bytes } = this;
    if (bytes[start + 1] !== SLASH) throw GIVE_UP;
    let end = start;
    while (end < bytes.length && bytes[end] !== LF && bytes[end] !== CR) end++;
    // The comment is decoded, because one byte that is not UTF-8 changes how the whole file is read.
    this.textAt(start, end);
    return end - 1;
  }

  /** Only the last element may lack its comma. */
  protected override spacedSeparator(closer: number): void {
    // A comma with no whitespace after it may be part of a number, such as 1,000.
    const hasComma = this.bytes[this.at] === COMMA && (this.bytes[this.at + 1] as number) <= SPACE;
    if (hasComma) this.at++;
    this.blanks();
    if (!hasComma && this.bytes[this.at] !== closer) throw GIVE_UP;
  }

  override label(name: string | undefined): void {
    if (name === undefined || !this.skip(name)) throw GIVE_UP;
    this.expect(COLON);
    this.blanks();
  }

  /** Joins the pieces of a string that is spread over lines with `+`, and then unescapes them together. */
  protected override longString(start: number): string {
    const { bytes } = this;
    let quoted = this.textAt(start - 1, this.closingQuote(start));
    // Only a piece that ends in `n`, as in `\n`, is joined here. Any other may end in the middle of an escape.
    while (bytes[this.at] === SPACE && bytes[this.at + 1] === PLUS && bytes[this.at - 2] === LETTER_N) {
      this.at += 2;
      this.blanks();
      this.expect(QUOTE);
      quoted += this.textAt(this.at, this.closingQuote(this.at));
    }
    return this.unquote(`${quoted}"`);
  }

  private declaration(): void {
    const alias = this.alias();
    if (!this.skip(" = ") || this.bytes[this.at] !== QUOTE || this.structs.has(alias)) throw GIVE_UP;
    const shape = this.shapes.forHeader(this.string());
    if (!shape?.members?.every((member) => /^[A-Za-z_]\w{0,1023}$/.test(member))) throw GIVE_UP;
    this.structs.set(alias, shape);
  }

  private alias(): string {
    const start = this.at;
    const name = this.name();
    if (!this.skip("#")) return name;
    this.count();
    return this.textAt(start, this.at);
  }

  protected otherContainer(opener: number | undefined, type: LpcType, id: number): unknown {
    const shape = opener === LESS ? this.structs.get(this.alias()) : undefined;
    if (!shape) throw GIVE_UP;
    this.expect(GREATER);
    return this.struct(shape, type, CLOSE, id);
  }

  protected otherValue(code: number | undefined, type: LpcType): unknown {
    if (code === TICK && type.constants) {
      this.at++;
      const [name, { byName }] = [this.name(), type.constants];
      // The full parser treats a second `'` nearby as the end of a string in the wrong quotes.
      this.match(/(?![^,:;)\n]*')/y);
      if (!byName.has(name)) throw GIVE_UP;
      return byName.get(name);
    }
    const definition = this.definition();
    if (this.shared[definition.id] !== undefined) return this.again(definition.id, type);
    const resume = this.at;
    this.at = definition.start;
    const value = this.container(type, definition.id);
    definition.end = this.at;
    this.at = resume;
    return value;
  }

  private definition(): Definition {
    this.expect(LESS);
    const number = this.count();
    this.expect(GREATER);
    this.definitions ??= this.findDefinitions();
    const definition = this.definitions.get(number);
    if (!definition) throw GIVE_UP;
    return definition;
  }

  private findDefinitions(): Map<number, Definition> {
    const { bytes, at: resume } = this;
    const definitions = new Map<number, Definition>();
    for (let at = resume; at < bytes.length; at++) {
      if (bytes[at] !== LF || bytes[at + 1] !== LESS) continue;
      this.at = at + 2;
      const number = this.count();
      if (!this.skip("> = ")) continue;
      if (definitions.has(number) || bytes[this.at] !== OPEN) throw GIVE_UP;
      definitions.set(number, { id: definitions.size + 1, start: this.at });
    }
    this.at = resume;
    return definitions;
  }

  private skipDefinition(): void {
    const { start, end } = this.definition();
    if (!this.skip(" = ") || this.at !== start || end === undefined) throw GIVE_UP;
    this.at = end;
  }
}
