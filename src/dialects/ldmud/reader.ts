import { type LpcType, MIXED } from "../../schema/type.js";
import { Shapes } from "../../text/grammar/shapes.js";
import * as Code from "../../text/spelling/ascii.js";
import { GIVE_UP } from "../../text/spelling/give-up.js";
import { CLOSURE_LETTERS, CLOSURE_NAMES, TYPE_TEXT } from "../../text/spelling/names.js";
import { decodeBytes, decodeName, decodeString } from "../../text/spelling/strings.js";
import * as Inert from "../../values/inert.js";
import { ANY_KIND, BYTES, STRING } from "../../values/kind.js";
import { References } from "../../values/reference.js";
import { StructShape } from "../../values/struct.js";
import type { LpcValue } from "../../values/value.js";
import { NO_ID, Reader } from "../reader.js";

const { CLOSE, CLOSE_CURLY, CLOSE_SQUARE, COLON, COMMA, EQUALS, GREATER, LESS, LF, OPEN, QUOTE } = Code;
const PROGRAM_NUMBER = / #\d+/;
const PART = /(\d{1,15})(?:\.\.(-1|\d{1,15}))?\)/y;

export class LdmudReader extends Reader {
  private readonly shapes = new Shapes();
  private readonly references: Inert.LpcReference[] = [];

  override read(...args: Parameters<Reader["read"]>): ReturnType<Reader["read"]> {
    const variables = super.read(...args);
    const references = this.references.length > 0 ? new References() : undefined;
    if (this.references.some((reference) => references?.locate(reference) === undefined)) throw GIVE_UP;
    return variables;
  }

  protected override variable(type: LpcType): unknown {
    const { bytes, source } = this;
    if (!source.syntax.hasRawStrings || bytes[this.at] !== QUOTE) return this.value(type, NO_ID);
    const [start, lineEnd] = [this.at + 1, bytes.indexOf(LF, this.at)];
    if (lineEnd <= start || bytes[lineEnd - 1] !== QUOTE || !(type.direct & STRING)) throw GIVE_UP;
    const text = this.textAt(start, lineEnd - 1);
    if (source.syntax.rawStringWarning && /["\\]/.test(text)) throw GIVE_UP;
    this.at = lineEnd;
    return decodeString(text, 0, text.length, { escapes: "none", codec: this.spelling.codec });
  }

  /** Reads `<1>` and returns the id, or reads `<1>=` and returns the negated id. A driver defines ids in order. */
  private id(): number {
    this.at++;
    const id = this.count();
    this.expect(GREATER);
    if (this.bytes[this.at] !== EQUALS) return id;
    this.at++;
    if (id !== this.shared.length) throw GIVE_UP;
    this.shared.push(undefined);
    return -id;
  }

  private header(): StructShape {
    const id = this.bytes[this.at] === LESS ? this.id() : NO_ID;
    const shape = id > 0 ? this.shared[id] : this.shapeFor(this.quoted());
    if (!(shape instanceof StructShape)) throw GIVE_UP;
    if (id < 0) this.shared[-id] = shape;
    this.expect(COMMA);
    return shape;
  }

  /** Returns the declared shape if the header matches the declaration exactly, and otherwise the header's own shape. */
  private shapeFor(header: string): StructShape | undefined {
    const likely = this.declarations?.scope.program?.findStruct(header.slice(0, header.indexOf(" ")))?.shape;
    return likely?.header === header.replace(PROGRAM_NUMBER, " #0") ? likely : this.shapes.forHeader(header);
  }

  protected otherContainer(opener: number | undefined, type: LpcType, id: number): unknown {
    if (opener === LESS) {
      const struct = this.struct(this.header(), type, GREATER, id);
      this.at++;
      return struct;
    }
    this.checkInert(type);
    const header = this.quoted();
    this.expect(COMMA);
    if (opener === Code.PERCENT) {
      const object = this.register(id, new Inert.LpcPythonObject(header, 0).withParts([]));
      if (this.list(MIXED, opener, object.parts).length === 1) return object;
    } else if (opener === Code.STAR) {
      const [program = "", list, extra] = header.split(" ");
      const object = this.register(id, new Inert.LpcLightweightObject(program, list?.split(",") ?? [], []));
      const isPlain = extra === undefined && !list?.includes("/");
      if (isPlain && this.list(MIXED, opener, object.parts).length === object.names.length) return object;
    }
    throw GIVE_UP;
  }

  protected override statedWidth(type: LpcType): number {
    this.at++;
    const width = this.count();
    if (type.key || this.bytes[this.at] !== CLOSE_SQUARE) throw GIVE_UP;
    return width;
  }

  private quoted(): string {
    if (this.bytes[this.at] !== QUOTE) throw GIVE_UP;
    return this.string();
  }

  protected otherValue(code: number | undefined, type: LpcType, id: number): unknown {
    if (code === LESS) {
      const own = this.id();
      if (own >= 0 ? this.shared[own] instanceof StructShape : this.bytes[this.at] === LESS) throw GIVE_UP;
      if (own >= 0) return this.again(own, type);
      this.sharedTypes[-own] = this.declarations && type;
      return this.value(type, -own);
    }
    if (type.constants && this.skip("#1:")) {
      const [name, { byName }] = [this.quoted(), type.constants];
      if (!byName.has(name) || id !== NO_ID) throw GIVE_UP;
      return byName.get(name);
    }
    const isBytes = type.direct & BYTES && this.skip('b"');
    if (!isBytes) this.checkInert(type);
    if (isBytes) {
      const text = this.textAt(this.at, this.closingQuote(this.at));
      if (!text.includes("\n")) return decodeBytes(text, 0, text.length);
    } else if (this.skip("[")) {
      const value = new Inert.LpcTypeValue(this.bareName(TYPE_TEXT));
      this.expect(CLOSE_SQUARE);
      return this.register(id, value);
    } else if (this.skip("&(")) return this.reference(id);
    else if (this.skip("#")) return (this.bytes[this.at] as number) < COLON ? this.quotedValue(id) : this.closure(id);
    throw GIVE_UP;
  }

  /** Gives up if the host has a `restore` hook or the slot is not `mixed`. `Lift` handles those rare cases. */
  private checkInert(type: LpcType): void {
    if (type.direct !== ANY_KIND || this.declarations?.scope.host?.restore) throw GIVE_UP;
    this.isOffTrail = true;
  }

  private bareName(pattern: RegExp): string {
    const start = this.at;
    this.match(pattern);
    return decodeName(this.textAt(start, this.at), this.spelling);
  }

  private quotedValue(id: number): unknown {
    const quotes = this.count();
    this.expect(COLON);
    const code = this.bytes[this.at];
    if (code === QUOTE) return new Inert.LpcSymbol(this.string(), quotes);
    if (id !== NO_ID) throw GIVE_UP;
    // Calling `container` directly saves a stack frame, and a thousand levels must fit on the stack.
    const array = code === OPEN ? this.container(MIXED, NO_ID) : code === LESS && this.value(MIXED, NO_ID);
    if (!Array.isArray(array)) throw GIVE_UP;
    return new Inert.LpcQuotedArray(array, quotes);
  }

  private closure(id: number): unknown {
    const letter = String.fromCharCode(this.bytes[this.at++] as number);
    const targets = Object.keys(CLOSURE_LETTERS) as Inert.ClosureTarget[];
    const target = letter === "c" ? "lfun" : targets.find((known) => CLOSURE_LETTERS[known] === letter);
    if (!target) throw GIVE_UP;
    this.expect(COLON);
    const closure = this.register(id, new Inert.LpcClosure(target, this.bareName(CLOSURE_NAMES[target])));
    if (letter !== "c") return closure;
    this.expect(COLON);
    const count = this.count();
    if (!this.skip(":({") || --this.depthLeft < 0) throw GIVE_UP;
    if (this.list(MIXED, CLOSE_CURLY, closure.parts).length !== count) throw GIVE_UP;
    this.expect(CLOSE);
    this.depthLeft++;
    return closure;
  }

  private reference(id: number): unknown {
    if (--this.depthLeft < 0) throw GIVE_UP;
    const reference = this.register(id, new Inert.LpcReference(0));
    const target = this.value(MIXED, NO_ID) as LpcValue;
    reference.parts = [target];
    this.skip(",");
    if (!this.skip(")")) {
      if (this.bytes[this.at - 1] !== COMMA) throw GIVE_UP;
      if (target instanceof Map) {
        reference.parts.push(this.value(MIXED, NO_ID) as LpcValue);
        this.expect(COMMA);
      }
      const [, from, to] = this.match(PART);
      Object.assign(reference, { from: Number(from), to: to === undefined ? undefined : Number(to) });
    }
    this.references.push(reference);
    this.depthLeft++;
    return reference;
  }
}
