import { guard } from "../issues/guard.js";
import { OBJECT, STRUCT } from "../values/kind.js";
import { isPlainObject } from "../values/realm.js";
import type { StructShape } from "../values/struct.js";
import { declarationOf } from "./declared-shape.js";
import type { Host } from "./host.js";
import { HostCalls } from "./host-calls.js";
import { checkProgram, type Program } from "./program.js";
import { checkStruct, type StructType, structsByPrototype } from "./struct-type.js";
import type { LpcType } from "./type.js";

/** The program and the host that one save or restore uses. */
export class Scope {
  readonly host: Host | undefined;
  readonly calls = new HostCalls();
  private readonly others = new Map<StructShape, StructType | undefined>();

  constructor(
    readonly program?: Program<object>,
    host?: Host,
  ) {
    if (program) checkProgram(program);
    this.host = host ?? program?.behaviour.host;
  }

  /**
   * Finds the declaration for a struct header. The program's own struct of that name is used, unless the header names
   * another program whose struct the host knows, and the slot does not require the program's own. A match by former
   * name also loses to a struct that the header's program still declares, since a driver knows no former names.
   */
  resolve(shape: StructShape, slot: LpcType): StructType | undefined {
    if (shape.isClass) return slot.soleStruct;
    if (shape.isAnonymous) return undefined;
    const own = this.program?.findStruct(shape.name, shape.program);
    if (!own) return this.elsewhere(shape, true);
    if (own.program === shape.program || slot.alternatives.some(({ struct }) => struct && own.isA(struct))) return own;
    const isFormerName = own.name !== shape.name;
    const theirs = this.elsewhere(shape, isFormerName);
    const isMeant = theirs && (theirs.program === shape.program || (isFormerName && theirs.name === shape.name));
    return isMeant ? theirs : own;
  }

  /**
   * Returns the struct declared for the value's exact class. A live object has none, unless the slot asks for its
   * class.
   */
  classOf(value: unknown, slot: LpcType): StructType | undefined {
    if (typeof value !== "object" || value === null) return undefined;
    const prototype = Object.getPrototypeOf(value);
    for (const { struct } of slot.alternatives) if (struct?.hostClass?.prototype === prototype) return struct;
    // An `object` slot only refers to an instance, so the instance is not saved there.
    if (slot.accepts & OBJECT && !(slot.accepts & STRUCT)) return undefined;
    const declared =
      this.program?.classes.get(prototype) ?? this.classesElsewhere(prototype, slot) ?? this.recognised(value, slot);
    const derived = declared?.find((own) => slot.alternatives.some(({ struct }) => struct && own.isA(struct)));
    return derived ?? (declared && !this.isObject(value) ? declared[0] : undefined);
  }

  /** Returns the declarations whose option `is` accepts this instance of an undeclared class. */
  private recognised(value: object, slot: LpcType): StructType[] | undefined {
    const candidates = this.program?.recognisers ?? slot.alternatives.flatMap(({ struct }) => struct ?? []);
    if (candidates.length === 0 || isPlainObject(value)) return undefined;
    const structs = candidates.filter(({ hostClass }) => hostClass?.recognises(value));
    return structs.length > 0 ? structs : undefined;
  }

  /** Another program's class can be saved where a restore would find it again. */
  private classesElsewhere(prototype: object, slot: LpcType): StructType[] | undefined {
    const struct = this.host?.findStruct && structsByPrototype.get(prototype);
    return struct && this.resolve(struct.shape, slot) === struct ? [struct] : undefined;
  }

  isObject(value: unknown): boolean {
    const { host } = this;
    return host?.isObject !== undefined && Boolean(guard("the host's isObject failed", () => host.isObject?.(value)));
  }

  private elsewhere(shape: StructShape, searchesMudlib: boolean): StructType | undefined {
    if (this.others.has(shape)) return this.others.get(shape);
    const { host, program } = this;
    let struct = guard("the host's findStruct failed", () => host?.findStruct?.(shape.name, shape.program));
    if (searchesMudlib) struct ??= program ? program.findElsewhere?.(shape.name, shape.program) : declarationOf(shape);
    this.others.set(shape, struct ? checkStruct(struct) : undefined);
    return struct ?? undefined;
  }
}
