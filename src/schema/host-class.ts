// Wraps a JavaScript class that is stored as a struct. Without the option `create`, instances are made without the
// constructor.
import { fail, messageOf } from "../issues/error.js";
import { guard, synchronous } from "../issues/guard.js";
import { describeValue } from "../values/kind.js";
import type { Member } from "./struct-type.js";

/** These built-in classes keep their contents in internal slots, which only their constructors can create. */
const BUILT_INS = new Set(
  "Array ArrayBuffer Boolean DataView Date Function Map Number Promise RegExp Set String TypedArray WeakMap WeakRef WeakSet".split(
    " ",
  ),
);

export class HostClass {
  readonly prototype: object;
  readonly name: string;
  /** The members that are `nosave`. No file has them, and each new instance gets their defaults. */
  transients: readonly Member[] = [];
  /** Whether making an instance runs the host's code: `create`, or the setter of a member. */
  runsHostCode: boolean;

  constructor(
    maker: unknown,
    readonly create?: () => unknown,
    readonly is?: (value: object) => boolean,
  ) {
    if ([create, is].some((option) => option !== undefined && typeof option !== "function")) {
      fail("declaration", "the options create and is of t.class must be functions");
    }
    this.runsHostCode = create !== undefined;
    if (typeof maker !== "function" || typeof maker.prototype !== "object" || maker === Object) {
      fail("declaration", "t.class takes a class, and then its members");
    }
    this.prototype = maker.prototype;
    this.name = maker.name;
    const builtIn = this.lineage().find(
      ({ constructor: base }) => BUILT_INS.has(base?.name) && `${base}`.includes("[native code]"),
    );
    if (builtIn) {
      const problem = `class ${this.name} is a ${builtIn.constructor.name}, which only its constructor can make`;
      fail("declaration", `${problem}; declare what it holds, and give that slot a convert()`);
    }
  }

  /** Checks the members, remembers the `nosave` ones, and returns those that are saved. */
  admit(members: readonly Member[]): Member[] {
    for (const { name } of members) this.checkProperty(name);
    this.transients = members.filter(({ type }) => type.spec.nosave);
    return members.filter(({ type }) => !type.spec.nosave);
  }

  recognises(value: object): boolean {
    const { is } = this;
    return (
      is !== undefined && Boolean(guard(`the option is of class ${this.name} failed`, () => synchronous(is(value))))
    );
  }

  /** Creates an instance whose saved members have not been assigned yet. */
  blank(): object {
    const { create } = this;
    if (!create) return this.equip(Object.create(this.prototype));
    const made = guard(`the option create of class ${this.name} failed`, () => {
      const instance = synchronous(create());
      const isObject = typeof instance === "object" && instance !== null;
      if (isObject && (Object.getPrototypeOf(instance) === this.prototype || this.recognises(instance)))
        return instance;
      throw new TypeError(`it gave ${describeValue(instance)}, which is no instance of just that class`);
    });
    return this.equip(made);
  }

  /**
   * Whether a member's default is the value that `create` put into this instance. A declared default takes priority.
   */
  hasOwnDefault(instance: object, { name, type }: Member): boolean {
    if (!this.create || (type.spec.makeDefault && !type.spec.isDefaultImplied)) return false;
    return Reflect.get(instance, name) !== undefined;
  }

  /** Gives a new instance the defaults of its `nosave` members. */
  equip<T extends object>(instance: T): T {
    for (const member of this.transients) {
      const { name, type } = member;
      guard(`${this.name}.${name} could not get its default`, () => {
        if (!this.hasOwnDefault(instance, member)) (instance as Record<string, unknown>)[name] = type.createDefault();
      });
    }
    return instance;
  }

  private lineage(): object[] {
    const lineage: object[] = [];
    for (let owner = this.prototype; owner; owner = Object.getPrototypeOf(owner)) lineage.push(owner);
    return lineage;
  }

  /** Refuses a member that a restore could not set, so that anything saved can also be restored. */
  private checkProperty(name: string): void {
    const refuse = (problem: string): never => fail("declaration", `${this.name}.${name} ${problem}`);
    if (name === "__proto__") refuse("cannot be a member, since it is the class itself");
    const owner = this.lineage().find((prototype) => Object.hasOwn(prototype, name));
    const property = owner && Object.getOwnPropertyDescriptor(owner, name);
    if (!property || property.writable) return;
    if (!property.get || !property.set) refuse("cannot be both read and set; declare the field behind it");
    this.runsHostCode = true;
    if (this.create) return;
    try {
      property.get?.call(Object.create(this.prototype));
    } catch (error) {
      if (!/private/i.test(messageOf(error))) return;
      refuse("uses a #private field, which only the constructor can make; give t.class the option create");
    }
  }
}
