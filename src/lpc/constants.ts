// Works out constant expressions. No code of the program ever runs.
import type { StructType } from "../schema/struct-type.js";
import { LATIN1 } from "../text/source/codec.js";
import { LpcSymbol } from "../values/inert.js";
import { createMapping, type Mapping, setRow, widthOf } from "../values/mapping.js";
import { floatValue, intValue } from "../values/number.js";
import { StructShape } from "../values/struct.js";
import type { Expression } from "./syntax.js";

type FindStruct = (name: string) => StructType | undefined;

const NOT_CONSTANT = Symbol("not constant");

const PRECEDENCE = [
  ["||"],
  ["&&"],
  ["|"],
  ["^"],
  ["&"],
  ["==", "!="],
  ["<", "<=", ">", ">="],
  ["<<", ">>", ">>>"],
  ["+", "-"],
  ["*", "/", "%"],
];

/** The value as a savefile would give it, or undefined if only the driver could work it out. */
export function constantOf(expression: Expression, findStruct: FindStruct = () => undefined): unknown {
  try {
    return stored(evaluate(expression, findStruct));
  } catch (error) {
    if (error === NOT_CONSTANT) return undefined;
    throw error;
  }
}

export function isTrue(condition: Expression): boolean | undefined {
  const value = constantOf(condition);
  return value === undefined ? undefined : value !== 0;
}

/** While an expression is worked out, an int is a bigint and a float is a number. */
function stored(value: unknown): unknown {
  if (typeof value === "bigint") return intValue(value);
  if (typeof value !== "number") return value;
  if (!Number.isFinite(value)) throw NOT_CONSTANT;
  return floatValue(value);
}

function evaluate(expression: Expression, findStruct: FindStruct): unknown {
  switch (expression.kind) {
    case "computed":
      throw NOT_CONSTANT;
    case "number":
      return numberOf(expression.text.replaceAll("_", ""));
    case "string":
      return expression.value;
    case "bytes":
      return LATIN1.encode(expression.value);
    case "symbol":
      return new LpcSymbol(expression.value);
    case "array":
      return contents(expression.items, findStruct);
    case "mapping":
      return mappingOf(expression, findStruct);
    case "struct": {
      const struct = findStruct(expression.name.text);
      const names = expression.fields.map(({ label }, index) => label ?? struct?.members[index]?.name ?? "");
      if (!struct || names.includes("")) throw NOT_CONSTANT;
      const values = expression.fields.map((field) => field.value);
      return new StructShape(struct.name, struct.program, names).make(contents(values, findStruct));
    }
    case "signed":
      return expression.signs.reduceRight(applySign, evaluate(expression.operand, findStruct));
    case "operations":
      return operations(expression, findStruct);
    case "choice":
      return evaluate(expression.branches[evaluate(expression.test, findStruct) === 0n ? 1 : 0], findStruct);
  }
}

function contents(items: readonly Expression[], findStruct: FindStruct): unknown[] {
  const values: unknown[] = [];
  for (const item of items) values.push(stored(evaluate(item, findStruct)));
  return values;
}

function numberOf(text: string): bigint | number {
  if (/^(?:\d{1,20}|0x[\da-f]{1,16}|0b[01]{1,64}|0o[0-7]{1,22})$/i.test(text)) return BigInt.asIntN(64, BigInt(text));
  if (!/^\d+[.e]/i.test(text)) throw NOT_CONSTANT;
  return Number(text);
}

function mappingOf({ width, rows }: Extract<Expression, { kind: "mapping" }>, findStruct: FindStruct): Mapping {
  const columns = width ? stored(evaluate(width, findStruct)) : (rows[0]?.length ?? 2) - 1;
  if (typeof columns !== "number" || !Number.isSafeInteger(columns) || columns < 0) throw NOT_CONSTANT;
  const mapping = createMapping(columns);
  for (const row of rows) {
    const [key, ...values] = contents(row, findStruct);
    if (values.length !== columns) throw NOT_CONSTANT;
    setRow(mapping, key, values);
  }
  return mapping;
}

function applySign(value: unknown, sign: string): unknown {
  if (sign === "!") return BigInt(value === 0n);
  if (typeof value === "bigint") return BigInt.asIntN(64, sign === "~" ? ~value : sign === "-" ? -value : value);
  if (typeof value === "number" && sign !== "~") return sign === "-" ? -value : value;
  throw NOT_CONSTANT;
}

function operations({ first, rest }: Extract<Expression, { kind: "operations" }>, findStruct: FindStruct): unknown {
  const levelOf = (operator: string): number => PRECEDENCE.findIndex((level) => level.includes(operator));
  let next = 0;
  // `isNeeded` is false on the side that `&&` or `||` cuts off, where a division by zero does no harm.
  const climb = (operand: Expression, lowest: number, isNeeded: boolean): unknown => {
    let left = isNeeded ? evaluate(operand, findStruct) : 0n;
    for (let step = rest[next]; step && levelOf(step[0]) >= lowest; step = rest[next]) {
      const [operator, right] = step;
      next++;
      const usesRight = isNeeded && (operator === "&&" ? left !== 0n : operator !== "||" || left === 0n);
      const value = climb(right, levelOf(operator) + 1, usesRight);
      if (usesRight) left = operator === "&&" || operator === "||" ? value : apply(operator, left, value);
    }
    return left;
  };
  return climb(first, 0, true);
}

const isNumber = (value: unknown): value is bigint | number => typeof value === "bigint" || typeof value === "number";

function apply(operator: string, left: unknown, right: unknown): unknown {
  if (left instanceof LpcSymbol) throw NOT_CONSTANT;
  const areComparable = (isNumber(left) && isNumber(right)) || (typeof left === "string" && typeof right === "string");
  if (/^(?:[=!<>]=|[<>])$/.test(operator)) {
    if (!areComparable && !/^[=!]/.test(operator)) throw NOT_CONSTANT;
    const [a, b] = [left as number, right as number];
    const order = !areComparable ? "" : a < b ? "<" : a > b ? ">" : "=";
    return BigInt(operator === "!=" ? order !== "=" : order !== "" && operator.includes(order));
  }
  if (typeof left === "bigint" && typeof right === "bigint")
    return BigInt.asIntN(64, applyToInts(operator, left, right));
  if (isNumber(left) && isNumber(right)) return applyToFloats(operator, Number(left), Number(right));
  if (operator !== "+") throw NOT_CONSTANT;
  if ([left, right].every((side) => typeof side === "string" || typeof side === "bigint")) return `${left}${right}`;
  if (Array.isArray(left) && Array.isArray(right)) {
    for (const element of right) left.push(element);
    return left;
  }
  if (!(left instanceof Map && right instanceof Map) || widthOf(left) !== widthOf(right)) throw NOT_CONSTANT;
  for (const [key, entry] of right) left.set(key, entry);
  return left;
}

function applyToInts(operator: string, a: bigint, b: bigint): bigint {
  const shift = b < 0n || b > 64n ? 64n : b;
  if (b === 0n && (operator === "/" || operator === "%")) throw NOT_CONSTANT;
  const results: Record<string, () => bigint> = {
    "+": () => a + b,
    "-": () => a - b,
    "*": () => a * b,
    "/": () => a / b,
    "%": () => a % b,
    "&": () => a & b,
    "|": () => a | b,
    "^": () => a ^ b,
    "<<": () => a << shift,
    ">>": () => a >> shift,
    ">>>": () => BigInt.asUintN(64, a) >> shift,
  };
  return (results[operator] as () => bigint)();
}

function applyToFloats(operator: string, a: number, b: number): number {
  const result = { "+": a + b, "-": a - b, "*": a * b, "/": a / b }[operator];
  if (result === undefined) throw NOT_CONSTANT;
  return result;
}
