// From a path that a user typed to its place in a file.

import { counted, fail } from "../issues/error.js";
import { didYouMean } from "../issues/nearest.js";
import { formatPath, type Step } from "../issues/path.js";
import type { Source } from "../savefile/open.js";
import type { Program } from "../schema/program.js";
import type { StructType } from "../schema/struct-type.js";
import { type LpcType, MIXED } from "../schema/type.js";
import { Locator } from "../text/grammar/locate.js";
import {
  type MappingNode,
  type Node,
  resolveNode,
  type Tree,
  type ValueNode,
  type VariableNode,
} from "../text/grammar/tree.js";
import { describeValue, FLOAT, kindOf, withArticle } from "../values/kind.js";
import { floatValue } from "../values/number.js";

type StructLike = Extract<ValueNode, { kind: "struct" | "literal" | "class" | "array" | "lwobject" }>;

/** `node` is undefined where the file has no such thing yet, but could. */
export type Found = { node: Node | undefined; type: LpcType } & (
  | { kind: "variable"; name: string; lines: VariableNode[] }
  | { kind: "element" }
  | { kind: "member"; owner: StructLike; name: string }
  | { kind: "entry"; mapping: MappingNode; key: unknown; column: number | undefined; row: Node[] | undefined }
);

export function describeNode(node: ValueNode): string {
  return node.kind === "scalar"
    ? describeValue(node.value)
    : withArticle(node.kind === "literal" ? "struct" : node.kind);
}

/** The type of an array's elements or a mapping's values, where the container stands in a slot of this type. */
export function elementTypeOf(node: ValueNode, type: LpcType): LpcType {
  return type.alternatives.find((choice) => choice.kind === node.kind)?.element ?? MIXED;
}

export class Finder {
  readonly locator: Locator;

  constructor(
    private readonly tree: Tree,
    private readonly source: Source,
    private readonly program: Program<object> | undefined,
    private readonly steps: readonly Step[],
  ) {
    this.locator = new Locator(tree, source);
  }

  get variableName(): string {
    return (this.steps[0] as Extract<Step, { kind: "variable" }>).name;
  }

  find(): Found {
    let found = this.variable(this.steps[0] as Extract<Step, { kind: "variable" }>);
    for (let depth = 1; depth < this.steps.length; depth++) {
      found = this.step(this.valueOf(found.node ?? this.missing(found, depth)), found.type, depth);
    }
    return found;
  }

  /** `depth` is the number of steps that led to `found`. */
  missing(found: Found, depth = this.steps.length): never {
    if (found.kind !== "variable") return this.fail(depth, "is not in the file");
    return this.fail(
      depth,
      `is not in the file${didYouMean(
        found.name,
        this.tree.variables.map(({ name }) => name),
      )}`,
    );
  }

  fail(depth: number, problem: string): never {
    return fail("bad-path", `${formatPath(this.steps.slice(0, depth))} ${problem}`, { path: formatPath(this.steps) });
  }

  private valueOf(node: Node): ValueNode {
    const value = resolveNode(node, this.tree) as ValueNode;
    return value.kind === "quoted array" ? this.valueOf(value.items[0] as Node) : value;
  }

  /** Of several lines, a bare name means the last, as it does in a program's state. */
  private variable({ name, occurrence }: Extract<Step, { kind: "variable" }>): Found {
    const all = this.tree.variables.filter((variable) => variable.name === name);
    const declared = (this.program && this.source.dialect.savedVariables(this.program).byName.get(name)) ?? [];
    const index = occurrence === undefined ? all.length - 1 : occurrence - 1;
    const line = all[index];
    if (!line && occurrence !== undefined)
      this.fail(1, `is not in the file, which has ${counted(all.length, "line")} of that name`);
    const type = (declared[index] ?? declared.at(-1))?.type ?? MIXED;
    // One variable with several lines would get an older value back if only the last went.
    return {
      kind: "variable",
      name,
      node: line?.value,
      type,
      lines: !line ? [] : declared.length === 1 && !occurrence ? all : [line],
    };
  }

  private step(node: ValueNode, type: LpcType, depth: number): Found {
    const step = this.steps[depth] as Step;
    const element = elementTypeOf(node, type);
    if (step.kind === "member" && "items" in node && ["struct", "literal", "class", "lwobject"].includes(node.kind)) {
      return this.member(node as StructLike, type, step.name, depth);
    }
    if (step.kind === "entry" && node.kind === "mapping" && !step.fromEnd) {
      const { column } = step;
      const key = this.asStored(step.key);
      if ((column ?? 0) >= Math.max(node.width, 1))
        this.fail(depth, `has ${counted(node.width, "value")} per key, counted from 0`);
      const row = this.locator.row(node, key);
      return { kind: "entry", mapping: node, key, column, row, node: row?.[1 + (column ?? 0)], type: element };
    }
    if (step.kind === "entry" && "items" in node && typeof step.key === "number" && step.column === undefined) {
      const index = step.fromEnd ? node.items.length - step.key : step.key;
      const item =
        node.items[index] ?? this.fail(depth + 1, `is not there: there are ${counted(node.items.length, "element")}`);
      if (node.kind === "array") return { kind: "element", node: item, type: element };
      const member = this.structOf(node, type)?.members[index];
      return {
        kind: "member",
        owner: node as StructLike,
        name: `${index}`,
        node: item,
        type: (!this.locator.namesOf(node) && member?.type) || MIXED,
      };
    }
    const advice =
      step.kind === "member" && node.kind === "mapping"
        ? `; for a key, write ${formatPath([{ kind: "entry", key: step.name }])}`
        : "";
    return this.fail(depth, `holds ${describeNode(node)}, which has no ${formatPath([step])}${advice}`);
  }

  /** A file with short floats has 0.1 as the nearest of those. */
  private asStored(key: unknown): unknown {
    const { packedFloats } = this.source.dialect.syntaxOf(undefined, true);
    return packedFloats && kindOf(key) === FLOAT ? floatValue(packedFloats.rounded(Number(key))) : key;
  }

  private structOf(node: ValueNode, type: LpcType): StructType | undefined {
    if (node.kind === "class") return type.soleStruct;
    const shape = this.locator.shapeOf(node);
    return shape && this.program?.findStruct(shape.name, shape.program);
  }

  private member(owner: StructLike, type: LpcType, name: string, depth: number): Found {
    const members = this.structOf(owner, type)?.members;
    const names = this.locator.namesOf(owner) ?? members?.map((member) => member.name);
    if (!names) this.fail(depth, "has no member names in the file; give its program, or a position such as [0]");
    const declared = members?.find((member) => member.name === name);
    const node = owner.items[names.indexOf(name)];
    if (!node && !declared && !this.locator.listedMembersOf(owner)?.includes(name)) {
      this.fail(depth, `has no member ${name}${didYouMean(name, names) || `; it has ${names.join(", ") || "none"}`}`);
    }
    return { kind: "member", owner, name, node, type: declared?.type ?? MIXED };
  }
}
