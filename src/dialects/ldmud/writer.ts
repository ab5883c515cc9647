import { counted, fail, type Issue, lossesFrom } from "../../issues/error.js";
import type { Survey } from "../../persist/save/survey.js";
import { type Codec, encodeLosslessly, isAscii, LATIN1, UTF8 } from "../../text/source/codec.js";
import {
  CLOSE,
  CLOSE_CURLY,
  CLOSE_SQUARE,
  COLON,
  COMMA,
  EQUALS,
  GREATER,
  LESS,
  LF,
  OPEN,
  OPEN_CURLY,
  OPEN_SQUARE,
  SEMICOLON,
  SPACE,
} from "../../text/spelling/ascii.js";
import { formatOldFloat } from "../../text/spelling/floats.js";
import { CLOSURE_LETTERS } from "../../text/spelling/names.js";
import { escapeTable, LDMUD_ESCAPES, Output, type Written } from "../../text/spelling/output.js";
import { type InertValue, isInert, LpcReference } from "../../values/inert.js";
import { FLOAT, kindOf } from "../../values/kind.js";
import { type Mapping, widthOf } from "../../values/mapping.js";
import { LpcFloat } from "../../values/number.js";
import { type StructShape, shapeOf } from "../../values/struct.js";
import type { LpcStruct } from "../../values/value.js";
import type { Format } from "../header.js";

const NO_ESCAPES = escapeTable("", "");
const LPMUD_ESCAPES = escapeTable('"\\\r\0', '"\\r0');

export interface LdmudSettings {
  /** Undefined for LPMud's form, which has no header. */
  format: Format | undefined;
  /** The encoding of raw text. Undefined for `\u` escapes. */
  codec: Codec | undefined;
  sizeLimit: number;
  /** A newline is a bare CR and a tab is a tab, as LPMud writes them. LDMud reads those too. */
  hasBareControls: boolean;
}

/** Writes values that a survey has passed, as LDMud does. */
export class LdmudWriter {
  private readonly out: Output;
  private readonly ids = new Map<object, number>();
  private readonly hasShared: boolean;
  private readonly hasSubstitutes: boolean;
  private readonly format: Format;
  private readonly codec: Codec | undefined;
  private roundedFloats = 0;
  private floatKeys = 0;

  constructor(
    private readonly survey: Survey,
    private readonly settings: LdmudSettings,
  ) {
    this.out = new Output(settings.sizeLimit);
    this.hasShared = survey.shared.size > 0;
    this.hasSubstitutes = survey.substitutes.size > 0;
    this.format = settings.format ?? 0;
    this.codec = settings.codec;
  }

  header(line: string): void {
    this.out.ascii(`${line}\n`);
  }

  /** Without a name, the value stands alone. */
  variable(name: string, value: unknown): void {
    const { out } = this;
    if (name) {
      if (isAscii(name)) out.ascii(name);
      else out.bytes(encodeLosslessly(name, this.codec ?? UTF8));
      out.byte(SPACE);
    }
    if (typeof value === "string" && this.settings.format === undefined) this.rawString(name, value);
    else this.value(value);
    out.byte(LF);
  }

  finish(): Written {
    return this.out.finish();
  }

  get losses(): Issue[] {
    const { format, roundedFloats, floatKeys } = this;
    return lossesFrom(
      roundedFloats > 0 &&
        `format ${format} keeps 13 digits of a float, which rounds ${counted(roundedFloats, "float")}`,
      floatKeys > 0 && `LDMud writes a float as a mapping's key in format ${format}, but cannot read it back`,
    );
  }

  value(value: unknown): void {
    if (typeof value === "string") this.string(value);
    else if (typeof value === "number") {
      if (Number.isSafeInteger(value)) this.out.int(value);
      else this.float(value);
    } else if (typeof value === "bigint") this.out.ascii(String(value));
    else this.object(value as object, false);
  }

  private string(text: string): void {
    const { codec, hasBareControls } = this.settings;
    if (!codec && !(hasBareControls && isAscii(text))) this.out.string(text);
    else
      this.out.encodedString(
        encodeLosslessly(text, codec ?? LATIN1),
        hasBareControls ? LPMUD_ESCAPES : LDMUD_ESCAPES,
        hasBareControls,
      );
  }

  private rawString(name: string, text: string): void {
    if (text.includes("\r")) {
      fail("loss", `${name} holds a CR, which a file without a header cannot hold; convert it to format 0`, {
        path: name,
      });
    }
    this.out.encodedString(encodeLosslessly(text, this.codec ?? (isAscii(text) ? LATIN1 : UTF8)), NO_ESCAPES, true);
  }

  private float(value: number): void {
    if (this.format >= 2) {
      this.out.hexFloat(value);
      return;
    }
    const text = formatOldFloat(value);
    if (Number.parseFloat(text) !== value) this.roundedFloats++;
    this.out.ascii(text);
  }

  /** Writes `<1>` and gives true, or on first appearance writes `<1>=`. */
  private recall(owner: object): boolean {
    const { out, ids } = this;
    const known = ids.get(owner);
    if (known === undefined) ids.set(owner, ids.size + 1);
    this.id(known ?? ids.size);
    if (known === undefined) out.byte(EQUALS);
    return known !== undefined;
  }

  private id(id: number): void {
    this.out.byte(LESS);
    this.out.int(id);
    this.out.byte(GREATER);
  }

  private object(original: object, isBaseOfRange: boolean): void {
    if (this.hasShared && this.survey.shared.has(original) && this.recall(original)) return;
    const value = (this.hasSubstitutes && this.survey.substitutes.get(original)) || original;
    const { out } = this;
    if (Array.isArray(value)) {
      out.pair(OPEN, OPEN_CURLY);
      this.elements(value);
      out.pair(CLOSE_CURLY, CLOSE);
      return;
    }
    const shape = shapeOf(value);
    if (shape) this.struct(value as LpcStruct, shape);
    else if (value instanceof Map) this.mapping(value);
    else if (value instanceof LpcFloat) this.float(value.value);
    else if (isInert(value)) this.inert(value, isBaseOfRange);
    else {
      out.ascii('b"');
      out.hexBytes(value as Uint8Array);
      out.ascii('"');
    }
  }

  private elements(values: readonly unknown[]): void {
    for (let index = 0; index < values.length; index++) {
      this.value(values[index]);
      this.out.byte(COMMA);
    }
  }

  private struct(struct: LpcStruct, shape: StructShape): void {
    const { out } = this;
    out.pair(OPEN, LESS);
    const id = this.ids.get(shape);
    if (id !== undefined) this.id(id);
    else {
      if (this.format > 0 && this.survey.isRepeated(shape)) this.recall(shape);
      this.string(shape.header);
    }
    out.byte(COMMA);
    this.elements(shape.valuesOf(struct));
    out.pair(GREATER, CLOSE);
  }

  private mapping(mapping: Mapping): void {
    const { out } = this;
    const width = widthOf(mapping);
    out.pair(OPEN, OPEN_SQUARE);
    if (mapping.size === 0 && width !== 1) out.ascii(`:${width}`);
    for (const [key, entry] of mapping) {
      this.value(key);
      if (this.format < 2 && width > 0 && kindOf(key) === FLOAT) this.floatKeys++;
      for (let column = 0; column < width; column++) {
        out.byte(column === 0 ? COLON : SEMICOLON);
        this.value(width === 1 ? entry : (entry as unknown[])[column]);
      }
      out.byte(COMMA);
    }
    out.pair(CLOSE_SQUARE, CLOSE);
  }

  private inert(value: InertValue, isBaseOfRange: boolean): void {
    const { out } = this;
    switch (value.kind) {
      case "symbol":
      case "quoted array":
        out.ascii(`#${value.quotes}:`);
        this.value(value.kind === "symbol" ? value.name : value.array);
        break;
      case "closure":
        if (value.context.length === 0) out.ascii(`#${CLOSURE_LETTERS[value.target]}:${value.name}`);
        else this.enclose(`#c:${value.name}:${value.context.length}:({`, value.context, "})");
        break;
      case "lwobject": {
        const header = value.names.length > 0 ? `${value.program} ${value.names.join(",")}` : value.program;
        this.enclose("(*", [header, ...value.values], "*)");
        break;
      }
      case "lpctype":
        out.ascii(`[${value.text}]`);
        break;
      case "python object":
        this.enclose("(%", [value.type, value.value], "%)");
        break;
      case "reference":
        this.reference(value, isBaseOfRange);
    }
  }

  private enclose(opener: string, values: readonly unknown[], closer: string): void {
    this.out.ascii(opener);
    this.elements(values);
    this.out.ascii(closer);
  }

  private reference({ target, parts, from, to }: LpcReference, isBaseOfRange: boolean): void {
    const { out } = this;
    out.ascii("&(");
    if (target instanceof LpcReference) this.object(target, from !== undefined);
    else this.value(target);
    // The driver leaves the comma out of a variable that it first meets as the base of a range.
    if (!isBaseOfRange) out.byte(COMMA);
    this.enclose("", parts.slice(1), `${from ?? ""}${to === undefined ? "" : `..${to}`})`);
  }
}
