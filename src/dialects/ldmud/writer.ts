import { fail } from "../../issues/error.js";
import { type LpcType, MIXED } from "../../schema/type.js";
import { isAscii, UTF8 } from "../../text/source/codec.js";
import { COMMA, GREATER, LESS, LF, OPEN } from "../../text/spelling/ascii.js";
import { formatOldFloat } from "../../text/spelling/floats.js";
import { GIVE_UP } from "../../text/spelling/give-up.js";
import { CLOSURE_LETTERS } from "../../text/spelling/names.js";
import { C_ESCAPES, escapeTable } from "../../text/spelling/output.js";
import { hasIdentity, type InertValue, isInert, LpcReference } from "../../values/inert.js";
import { STRING } from "../../values/kind.js";
import type { StructShape } from "../../values/struct.js";
import { Writer } from "../writer.js";
import { Ids } from "./ids.js";

// LPMud uses the first table inside a container, and the second for a variable's whole value. LDMud reads both.
const LPMUD_ESCAPES = escapeTable({ '"': '\\"', "\\": "\\\\", "\r": "\\r", "\0": "\\0", "\n": "\r" });
const NO_ESCAPES = escapeTable({ "\n": "\r" });

export class LdmudWriter extends Writer {
  private readonly ids = new Ids(this.out);
  private readonly format = this.target.format ?? 0;
  private readonly hasBareControls = this.target.format === undefined && !this.target.escapesControls;

  protected override line(name: string, value: unknown, type: LpcType): void {
    if (typeof value !== "string" || this.target.format !== undefined) {
      super.line(name, value, type);
      return;
    }
    if (!(type.direct & STRING)) throw GIVE_UP;
    if (value.includes("\r")) {
      const message = `${name} holds a CR, which a file without a header cannot hold; convert it to format 0`;
      fail("loss", message, { path: name });
    }
    this.name(name);
    this.out.string(value, NO_ESCAPES, this.target.codec ?? UTF8);
    this.out.byte(LF);
  }

  protected override finish(): void {
    this.ids.finish();
  }

  protected override release(): void {
    this.ids.release();
    super.release();
  }

  protected string(text: string): void {
    const { codec } = this.target;
    this.out.string(text, this.hasBareControls && (codec || isAscii(text)) ? LPMUD_ESCAPES : C_ESCAPES, codec);
  }

  protected float(value: number): void {
    if (this.format >= 2) this.out.hexFloat(value);
    else this.out.text(this.keptFloats?.next(value) ?? formatOldFloat(value));
  }

  protected isRepeat(container: object, type: LpcType, shape?: StructShape): boolean {
    return this.ids.isRepeat(container, type, shape);
  }

  protected openStruct(shape: StructShape): number {
    this.out.pair(OPEN, LESS);
    if (this.format === 0 || !this.ids.isRepeatedHeader(shape)) {
      this.observer?.struct?.(shape);
      this.string(shape.header);
    }
    this.out.byte(COMMA);
    return GREATER;
  }

  protected other(value: object, isBaseOfRange = false): void {
    if (!isInert(value)) {
      this.out.text('b"');
      this.out.hexBytes(value as Uint8Array);
      this.out.text('"');
    } else if (!hasIdentity(value) || !this.isRepeat(value, MIXED)) this.inert(value, isBaseOfRange);
  }

  private inert(value: InertValue, isBaseOfRange: boolean): void {
    const { out } = this;
    switch (value.kind) {
      case "symbol":
      case "quoted array":
        out.text(`#${value.quotes}:`);
        if (value.kind === "symbol") this.string(value.name);
        else this.array(value.array, MIXED);
        break;
      case "closure":
        if (value.context.length === 0) out.text(`#${CLOSURE_LETTERS[value.target]}:${value.name}`, this.target.codec);
        else this.enclose(`#c:${value.name}:${value.context.length}:({`, value.context, "})");
        break;
      case "lwobject": {
        const header = value.names.length > 0 ? `${value.program} ${value.names.join(",")}` : value.program;
        this.enclose("(*", [header, ...value.values], "*)");
        break;
      }
      case "lpctype":
        out.text(`[${value.text}]`, this.target.codec);
        break;
      case "python object":
        this.enclose("(%", [value.type, value.value], "%)");
        break;
      case "reference":
        this.reference(value, isBaseOfRange);
    }
  }

  private enclose(opener: string, values: readonly unknown[], closer: string): void {
    this.out.text(opener, this.target.codec);
    this.enter();
    for (let index = 0; index < values.length; index++) this.item(values[index], MIXED);
    this.depthLeft++;
    this.out.text(closer);
  }

  private reference({ target, parts, from, to }: LpcReference, isBaseOfRange: boolean): void {
    this.out.text("&(");
    if (target instanceof LpcReference) this.other(target, from !== undefined);
    else this.value(target, MIXED);
    // The driver leaves the comma out of a variable that it first meets as the base of a range.
    this.enclose(isBaseOfRange ? "" : ",", parts.slice(1), `${from ?? ""}${to === undefined ? "" : `..${to}`})`);
  }
}
