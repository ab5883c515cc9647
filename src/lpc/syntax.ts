// What grammar/lpc.peggy makes of a program. `at` is an offset into the preprocessed text.

export interface Name {
  text: string;
  at: number;
}

export type TypeSyntax = { stars?: number } & (
  | { kind: "union"; choices: TypeSyntax[]; nones?: ("null" | "undefined")[] }
  /** `<…>`, or the word `array`, which unlike a star holds for every name of a list. */
  | { kind: "group"; type: TypeSyntax }
  /** A name in a comment has no offset. */
  | { kind: "struct"; name: Pick<Name, "text"> & Partial<Name> }
  // These, and `nones`, stand only in `@exactType`.
  | { kind: "nonzero"; type: TypeSyntax }
  | { kind: "typed mapping"; key: TypeSyntax; element: TypeSyntax }
  | { kind: "enum"; words: string[] }
  | { kind: "tuple"; items: TypeSyntax[] }
  | { kind: "int53"; meaning?: "boolean" | "date" | "timestamp" }
  | { kind: "json" | "quoted_array" }
  | { kind: "int" | "status" | "float" | "string" | "bytes" | "buffer" | "mapping" | "mixed" | "void" }
  | { kind: "closure" | "function" | "symbol" | "coroutine" | "lpctype" | "object" | "lwobject" }
);

export type Expression =
  | { kind: "computed" }
  | { kind: "number"; text: string }
  | { kind: "string" | "bytes" | "symbol"; value: string }
  | { kind: "array"; items: Expression[] }
  | { kind: "mapping"; width?: Expression; rows: Expression[][] }
  | { kind: "struct"; name: Name; fields: { label?: string; value: Expression }[] }
  | { kind: "signed"; signs: string[]; operand: Expression }
  | { kind: "operations"; first: Expression; rest: [operator: string, operand: Expression][] }
  | { kind: "choice"; test: Expression; branches: [Expression, Expression] };

export interface Declarator {
  name: Name;
  /** The type at the head of the list. Null in old code that gives none. */
  type: TypeSyntax | null;
  /** Present on every name but the first of a list. */
  stars?: number;
  initialiser?: Expression | null;
}

export type Item =
  | { kind: "inherit"; words: string[]; path: Expression; at: number }
  | { kind: "defaults" | "section"; words: string[] }
  | { kind: "struct"; name: Name; base: Name | null; members: Declarator[] }
  | { kind: "variables"; modifiers: string[]; variables: Declarator[] };
