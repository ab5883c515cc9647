// Reads plain data in the readable form as we write it, for a MUD that keeps such files on disk.
// It gives up at anything else: a comment, a missing member, an inert value.
import { createMapping, type Mapping, setRow, widen } from "../../values/mapping.js";
import type { StructShape } from "../../values/struct.js";
import type { LpcValue, SavedVariable } from "../../values/value.js";
import { Shapes } from "../grammar/shapes.js";
import type { SourceBytes } from "../source/source.js";
import {
  CLOSE,
  CLOSE_CURLY,
  CLOSE_SQUARE,
  COLON,
  COMMA,
  GREATER,
  LESS,
  LF,
  OPEN,
  OPEN_CURLY,
  OPEN_SQUARE,
  QUOTE,
  SEMICOLON,
  SPACE,
} from "../spelling/ascii.js";
import { GIVE_UP } from "../spelling/give-up.js";
import { FLOAT_LINE } from "../spelling/kept-floats.js";
import { checkKeys, Scanner } from "../spelling/scanner.js";

// It jumps to each shared value and back, and must not decode much at each jump.
const WINDOW = 1024;

/** A shared value's line. It is read where it is first used, which is above it. */
interface Definition {
  start: number;
  end?: number;
  value?: object;
}

export class ReadableReader extends Scanner {
  /** The values that have an id. */
  readonly shared: unknown[] = [];
  private readonly shapes = new Shapes();
  private readonly structs = new Map<string, { shape: StructShape; labels: string[] }>();
  private readonly definitions = new Map<number, Definition>();
  private depthLeft: number;

  constructor(source: SourceBytes) {
    super(source, WINDOW);
    this.depthLeft = source.limits.depth;
  }

  /** Throws GIVE_UP, or a Fault. */
  read(isSingle: boolean): SavedVariable[] {
    if (isSingle) throw GIVE_UP;
    this.findDefinitions();
    const variables: SavedVariable[] = [];
    for (this.expect(LF); this.at < this.bytes.length; this.expect(LF)) {
      const first = this.bytes[this.at];
      if (first === LF) continue;
      if (first === LESS) this.skipDefinition();
      else if (this.skip("#struct ")) this.declaration();
      else if (this.skip(FLOAT_LINE)) this.match(/[\w.+=:-]{1,80}/y);
      else {
        const name = this.name();
        this.expect(SPACE);
        variables.push({ name, value: this.value() as LpcValue });
      }
    }
    return variables;
  }

  private findDefinitions(): void {
    const { bytes, at: start } = this;
    for (let at = start; at < bytes.length; at++) {
      if (bytes[at] !== LF || bytes[at + 1] !== LESS) continue;
      this.at = at + 2;
      const id = this.count();
      if (!this.skip("> = ")) continue;
      if (this.definitions.has(id) || bytes[this.at] !== OPEN) throw GIVE_UP;
      this.definitions.set(id, { start: this.at });
    }
    this.at = start;
  }

  private declaration(): void {
    const alias = this.alias();
    if (!this.skip(" = ") || this.bytes[this.at] !== QUOTE || this.structs.has(alias)) throw GIVE_UP;
    const shape = this.shapes.forHeader(this.string());
    if (!shape?.members?.every((member) => /^[A-Za-z_]\w{0,1023}$/.test(member))) throw GIVE_UP;
    this.structs.set(alias, { shape, labels: shape.members.map((member) => `${member}: `) });
  }

  private alias(): string {
    const start = this.at;
    const name = this.name();
    if (!this.skip("#")) return name;
    this.count();
    return this.textAt(start, this.at);
  }

  private definition(): Definition {
    this.expect(LESS);
    const definition = this.definitions.get(this.count());
    this.expect(GREATER);
    if (!definition) throw GIVE_UP;
    return definition;
  }

  private skipDefinition(): void {
    const { start, end } = this.definition();
    if (!this.skip(" = ") || this.at !== start || end === undefined) throw GIVE_UP;
    this.at = end;
  }

  /** Steps over spaces and line breaks, and gives the next character's code. */
  private peek(): number | undefined {
    const { bytes } = this;
    let { at } = this;
    let code = bytes[at];
    while (code === SPACE || code === LF) code = bytes[++at];
    this.at = at;
    return code;
  }

  /** Steps over the comma after an element. Only the last may lack one. */
  private endElement(closer: number): void {
    // With no gap behind it, the comma may be part of a number, such as 1,000.
    if (this.bytes[this.at] === COMMA && (this.bytes[this.at + 1] as number) <= SPACE) this.at++;
    else if (this.peek() !== closer) throw GIVE_UP;
  }

  private value(): unknown {
    const code = this.bytes[this.at];
    if (code === OPEN) return this.container(undefined);
    if (code === LESS) return this.use();
    if (code !== QUOTE) return this.boxedNumber();
    let text = this.string();
    while (this.skip(" +")) {
      if (this.peek() !== QUOTE) throw GIVE_UP;
      text += this.string();
    }
    return text;
  }

  private use(): unknown {
    const definition = this.definition();
    if (definition.value) return definition.value;
    const resume = this.at;
    this.at = definition.start;
    this.container(definition);
    definition.end = this.at;
    this.at = resume;
    return definition.value;
  }

  private register<T extends object>(definition: Definition | undefined, container: T): T {
    if (definition) this.shared.push(Object.assign(definition, { value: container }).value);
    return container;
  }

  private container(definition: Definition | undefined): unknown {
    const kind = this.bytes[this.at + 1];
    this.at += 2;
    if (--this.depthLeft < 0) throw GIVE_UP;
    let value: unknown;
    if (kind === LESS) value = this.struct(definition);
    else if (kind === OPEN_CURLY) value = this.array(this.register(definition, []));
    else if (kind === OPEN_SQUARE) value = this.mapping(this.register(definition, createMapping(1)));
    else throw GIVE_UP;
    this.expect(CLOSE);
    this.depthLeft++;
    return value;
  }

  private array(elements: unknown[]): unknown[] {
    for (; this.peek() !== CLOSE_CURLY; this.endElement(CLOSE_CURLY)) elements.push(this.value());
    this.at++;
    return elements;
  }

  private struct(definition: Definition | undefined): unknown {
    const struct = this.structs.get(this.alias());
    this.expect(GREATER);
    if (!struct) throw GIVE_UP;
    const blank = definition && this.register(definition, struct.shape.blank());
    const values: unknown[] = [];
    for (const label of struct.labels) {
      this.peek();
      if (!this.skip(label)) throw GIVE_UP;
      values.push(this.value());
      this.endElement(CLOSE);
    }
    this.peek();
    return blank ? struct.shape.fill(blank, values) : struct.shape.make(values);
  }

  private mapping(mapping: Mapping): Mapping {
    let [rows, width, hasObjectKeys] = [0, 1, false];
    for (; this.peek() !== CLOSE_SQUARE; this.endElement(CLOSE_SQUARE)) {
      const key = this.value();
      const row: unknown[] = [];
      while (this.bytes[this.at] === (row.length === 0 ? COLON : SEMICOLON)) {
        this.at++;
        this.expect(SPACE);
        row.push(this.value());
      }
      if (rows++ === 0 && row.length !== 1) width = widen(mapping, row.length).width;
      if (row.length !== width) throw GIVE_UP;
      if (typeof key === "object") hasObjectKeys = true;
      setRow(mapping, key, row);
    }
    this.at++;
    return checkKeys(mapping, rows, hasObjectKeys);
  }
}
