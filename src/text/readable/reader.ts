// Reads plain data in the readable form as we write it, for a MUD that keeps such files on disk.
// Like the fast reader it gives up at anything else: a comment, a missing member, an inert value.
import { createMapping, type Mapping, setRow, widen } from "../../values/mapping.js";
import type { StructShape } from "../../values/struct.js";
import type { LpcValue } from "../../values/value.js";
import type { SavedVariable } from "../grammar/compose.js";
import type { Shapes } from "../grammar/shapes.js";
import type { ParseSettings } from "../grammar/tree-builder.js";
import type { Source } from "../source/source.js";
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
import { checkKeys, IRREGULAR, Scanner } from "../spelling/scanner.js";
import { spellingOf } from "../spelling/strings.js";

const DEFINITION = /\n<([1-9]\d{0,14})> = (?=\()/g;

/** A shared value's line. It is read where it is first used, which is above it. */
interface Definition {
  start: number;
  end?: number;
  value?: object;
}

export class FastReadableReader extends Scanner {
  readonly shared = new Set<object>();
  private readonly structs = new Map<string, { shape: StructShape; labels: string[] }>();
  private readonly definitions = new Map<number, Definition>();
  private depthLeft: number;

  constructor(
    source: Source,
    private readonly shapes: Shapes,
  ) {
    super(source.text, source.header.bodyStart, spellingOf(source));
    this.depthLeft = source.limits.depth;
  }

  /** Throws IRREGULAR, or a Fault. */
  read({ single }: ParseSettings): SavedVariable[] {
    if (single) throw IRREGULAR;
    for (const { 0: head, 1: id, index } of this.text.matchAll(DEFINITION)) {
      if (this.definitions.has(Number(id))) throw IRREGULAR;
      this.definitions.set(Number(id), { start: index + head.length });
    }
    const variables: SavedVariable[] = [];
    for (this.expect(LF); this.at < this.text.length; this.expect(LF)) {
      const first = this.text.charCodeAt(this.at);
      if (first === LF) continue;
      if (first === LESS) this.skipDefinition();
      else if (this.skip("#struct ")) this.declaration();
      else {
        const name = this.name();
        this.expect(SPACE);
        variables.push({ name, value: this.value() as LpcValue });
      }
    }
    return variables;
  }

  private declaration(): void {
    const alias = this.alias();
    if (!this.skip(" = ") || this.text.charCodeAt(this.at) !== QUOTE || this.structs.has(alias)) throw IRREGULAR;
    const shape = this.shapes.forHeader(this.string());
    if (!shape?.members?.every((member) => /^[A-Za-z_]\w{0,1023}$/.test(member))) throw IRREGULAR;
    this.structs.set(alias, { shape, labels: shape.members.map((member) => `${member}: `) });
  }

  private alias(): string {
    const start = this.at;
    const name = this.name();
    if (!this.skip("#")) return name;
    this.count();
    return this.text.slice(start, this.at);
  }

  private definition(): Definition {
    this.expect(LESS);
    const definition = this.definitions.get(this.count());
    this.expect(GREATER);
    if (!definition) throw IRREGULAR;
    return definition;
  }

  private skipDefinition(): void {
    const { start, end } = this.definition();
    if (!this.skip(" = ") || this.at !== start || end === undefined) throw IRREGULAR;
    this.at = end;
  }

  /** Steps over spaces and line breaks, and gives the next character's code. */
  private peek(): number {
    const { text } = this;
    let { at } = this;
    let code = text.charCodeAt(at);
    while (code === SPACE || code === LF) code = text.charCodeAt(++at);
    this.at = at;
    return code;
  }

  /** Steps over the comma after an element. Only the last may lack one. */
  private endElement(closer: number): void {
    if (this.text.charCodeAt(this.at) === COMMA) this.at++;
    else if (this.peek() !== closer) throw IRREGULAR;
  }

  private value(): unknown {
    const code = this.text.charCodeAt(this.at);
    if (code === OPEN) return this.container(undefined);
    if (code === LESS) return this.use();
    if (code !== QUOTE) return this.number();
    let text = this.string();
    while (this.skip(" +")) {
      if (this.peek() !== QUOTE) throw IRREGULAR;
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
    if (definition) {
      definition.value = container;
      this.shared.add(container);
    }
    return container;
  }

  private container(definition: Definition | undefined): unknown {
    const kind = this.text.charCodeAt(this.at + 1);
    this.at += 2;
    if (--this.depthLeft < 0) throw IRREGULAR;
    let value: unknown;
    if (kind === LESS) value = this.struct(definition);
    else if (kind === OPEN_CURLY) value = this.array(this.register(definition, []));
    else if (kind === OPEN_SQUARE) value = this.mapping(this.register(definition, createMapping(1)));
    else throw IRREGULAR;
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
    if (!struct) throw IRREGULAR;
    const blank = definition && this.register(definition, struct.shape.blank());
    const values: unknown[] = [];
    for (const label of struct.labels) {
      this.peek();
      if (!this.skip(label)) throw IRREGULAR;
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
      while (this.text.charCodeAt(this.at) === (row.length === 0 ? COLON : SEMICOLON)) {
        this.at++;
        this.expect(SPACE);
        row.push(this.value());
      }
      if (rows++ === 0 && row.length !== 1) width = widen(mapping, row.length).width;
      if (row.length !== width) throw IRREGULAR;
      if (typeof key === "object") hasObjectKeys = true;
      setRow(mapping, key, row);
    }
    this.at++;
    return checkKeys(mapping, rows, hasObjectKeys);
  }
}
