// From the syntax of one program to its declarations.

import { isUnsaved, type SourceRules } from "../dialects/source-rules.js";
import { leniently } from "../issues/error.js";
import { createLift } from "../persist/restore/bind.js";
import { json } from "../schema/builder/javascript-slots.js";
import type { Visibility } from "../schema/inheritance.js";
import type { Program, ProgramSpec, State, Variable } from "../schema/program.js";
import { type Member, StructType } from "../schema/struct-type.js";
import { arrayOf, LpcType, MIXED, type TypeKind, tupleOf, unionOf, withNones } from "../schema/type.js";
import { deepCopy } from "../values/clone.js";
import { BIG_INT, scalarKind, ZERO } from "../values/kind.js";
import { type Annotation, attachNotes, hasProgramTag } from "./annotations.js";
import { constantOf } from "./constants.js";
import { type Evolution, own, refine } from "./evolution.js";
import { type AnnotatedVariable, unflatten } from "./flattened.js";
import { plainType } from "./format/types.js";
import { type ParsedProgram, parseCondition, parseExactType, tokensOf } from "./parse.js";
import type { Declarator, Item, Name, TypeSyntax } from "./syntax.js";
import { failAt, type Note, type SourcePosition } from "./token.js";

type Declarations = Pick<
  ProgramSpec<State>,
  "name" | "inherits" | "variables" | "structs" | "migrations" | "unknown" | "isFromSource"
>;

const SYNONYMS: Record<string, TypeKind> = { status: "int", buffer: "bytes", function: "closure" };
const MOST_STARS = 100;
const MOST_IMPLIED = 250_000;

/** `file` is a path from the mudlib's root. A name that a macro made stands where the macro was used. */
export interface NamePlace extends SourcePosition {
  length: number;
}

// Each heir has its own copy of a variable, so a variable is known by its type, which no other declaration shares.
const places = new WeakMap<object, NamePlace>();

/** Undefined unless it was read from LPC source. */
export function placeOf(declaration: Variable | StructType | Member): NamePlace | undefined {
  return places.get("key" in declaration ? declaration.type : declaration);
}

export class Declarer {
  private readonly inherits: Declarations["inherits"][number][] = [];
  private readonly structs = new Map<string, StructType>();
  private readonly inheritedStructs = new Map<string, StructType>();
  private impliedMembers = 0;
  private readonly annotations: Map<SourcePosition, Annotation>;

  constructor(
    private readonly name: string,
    private readonly parsed: ParsedProgram,
    private readonly notes: readonly Note[],
    private readonly evolution: Evolution,
    private readonly rules: SourceRules,
    /** Takes a name such as `item.weight`. It is not asked before the program is built. */
    private readonly isSkipped: (name: string) => boolean,
  ) {
    const names = notes.length > 0 ? parsed.items.flatMap(namesIn) : [];
    this.annotations = attachNotes(
      notes,
      names.map(({ at }) => parsed.placeAt(at)),
      (literal) => JSON.parse(tokensOf(literal, rules)[0]?.text as string),
    );
  }

  /** `auto` is inherited first, without being named. `behaviour` wins over what comments say. */
  declare(
    loadBase: (path: string, place: SourcePosition) => Program,
    auto: Program | undefined,
    behaviour: Evolution,
  ): Declarations {
    const { items, placeAt } = this.parsed;
    if (auto) this.inherit(auto, ["virtual"]);
    for (const item of items) {
      if (item.kind === "struct") this.declareStruct(item);
      if (item.kind !== "inherit") continue;
      const path = constantOf(item.path);
      if (typeof path !== "string") failAt(placeAt(item.at), "inherit needs a string");
      this.inherit(loadBase(path, placeAt(item.at)), wordsForVariables(item.words));
    }

    let section: readonly string[] = [];
    let defaultVisibility: Visibility = "protected";
    const variables: AnnotatedVariable[] = [];
    for (const item of items) {
      if (item.kind === "defaults")
        defaultVisibility = visibilityOf(wordsForVariables(item.words)) ?? defaultVisibility;
      if (item.kind === "section") section = item.words;
      if (item.kind !== "variables") continue;
      const modifiers = [...section, ...item.modifiers];
      const visibility = visibilityOf(modifiers) ?? defaultVisibility;
      for (const declarator of item.variables) {
        const { base, isShadowed, lastMigration } = this.annotationOf(declarator.name) ?? {};
        const hasSteps = declarator.name.text === behaviour.migrations?.variable;
        const variable = this.variable(declarator, this.isNosave(modifiers));
        this.placed(variable.type, declarator.name);
        variables.push({
          ...variable,
          visibility,
          base,
          isShadowed,
          lastMigration: hasSteps ? undefined : lastMigration,
          place: placeAt(declarator.name.at),
        });
      }
    }
    const unflattened = unflatten(variables);
    return {
      name: this.name,
      inherits: [...this.inherits, ...unflattened.inherits],
      variables: unflattened.variables,
      structs: [...this.structs.values()],
      migrations: behaviour.migrations ?? unflattened.migrations,
      unknown: behaviour.unknown ?? (hasProgramTag(this.notes, "refusesUnknown") ? "refuse" : undefined),
      isFromSource: !hasProgramTag(this.notes, "fromBuilder"),
    };
  }

  private inherit(program: Program, words: readonly string[]): void {
    for (const struct of program.structs) this.inheritedStructs.set(struct.name, struct);
    const virtual = this.rules.inheritsOnce || words.includes("virtual");
    this.inherits.push({ program, virtual, nosave: this.isNosave(words), visibility: visibilityOf(words) });
  }

  private isNosave(words: readonly string[]): boolean {
    return words.some((word) => isUnsaved(word, this.rules));
  }

  private failAt({ at }: Name, message: string): never {
    return failAt(this.parsed.placeAt(at), message, "declaration", this.parsed.lengthAt(at));
  }

  private placed<T extends object>(declaration: T, { at }: Name): T {
    places.set(declaration, { ...this.parsed.placeAt(at), length: this.parsed.lengthAt(at) });
    return declaration;
  }

  private annotationOf({ at }: Name): Annotation | undefined {
    return this.annotations.size > 0 ? this.annotations.get(this.parsed.placeAt(at)) : undefined;
  }

  private findStruct(name: string): StructType | undefined {
    return this.structs.get(name) ?? this.inheritedStructs.get(name);
  }

  private declareStruct({ name, base: baseName, members }: Extract<Item, { kind: "struct" }>): void {
    if (this.structs.has(name.text)) this.failAt(name, `struct ${name.text} is declared twice`);
    const base = baseName
      ? (this.findStruct(baseName.text) ?? this.failAt(baseName, `struct ${baseName.text} is not declared`))
      : undefined;
    const annotation = this.annotationOf(name);
    const header = annotation?.header ?? { name: name.text, program: this.name };
    if (!header.program) this.failAt(name, `the header of struct ${name.text} needs a name, a space and a program`);
    const rules = own(this.evolution.structs, header.name);
    const ownMembers = (): Member[] => {
      const taken = new Set(base?.members.map((member) => member.name));
      return members.map((member) => {
        const { text } = member.name;
        if (taken.has(text)) this.failAt(member.name, `struct ${name.text} has two members named ${text}`);
        taken.add(text);
        const type = refine(this.typeOf(member), `${name.text}.${text}`, own(rules?.members, text));
        return this.placed({ name: text, type: this.withMemberDefault(type, member.name) }, member.name);
      });
    };
    const formerNames = [...(rules?.formerly ?? []), ...(annotation?.formerNames ?? [])];
    const skipsMember = (member: string): boolean => this.isSkipped(`${name.text}.${member}`);
    const struct = new StructType({ ...header, base, formerNames, ownMembers, skipsMember });
    this.structs.set(name.text, this.placed(struct, name));
  }

  private withMemberDefault(type: LpcType, name: Name): LpcType {
    const note = this.annotationOf(name)?.initialiser;
    if (!note || type.spec.makeDefault) return withNoneForZero(type);
    const expression = leniently(() => parseCondition(tokensOf(note, this.rules), note.place));
    const constant = expression && constantOf(expression);
    if (constant === undefined) this.failAt(name, `the default of ${name.text} must be a constant without structs`);
    return this.withDefault(type, name.text, constant);
  }

  private variable(declarator: Declarator, nosave: boolean): Member & { computed: boolean } {
    const { initialiser } = declarator;
    const name = declarator.name.text;
    const rules = own(this.evolution.variables, `${this.name}::${name}`) ?? own(this.evolution.variables, name);
    const type = refine(this.typeOf(declarator).with({ nosave }), name, rules);
    if (!initialiser || type.spec.makeDefault) return { name, type: withNoneForZero(type), computed: false };
    const constant = constantOf(initialiser, (struct) => {
      this.impliedMembers += this.findStruct(struct)?.members.length ?? 0;
      if (this.impliedMembers <= MOST_IMPLIED) return this.findStruct(struct);
      const message = `the initialisers' structs have more members than the limit of ${MOST_IMPLIED}`;
      return failAt(this.parsed.placeAt(declarator.name.at), message, "limit");
    });
    if (constant === undefined) return { name, type: withNoneForZero(type), computed: true };
    return { name, type: this.withDefault(type, name, constant), computed: false };
  }

  private withDefault(type: LpcType, name: string, constant: unknown): LpcType {
    const findStruct = (struct: string): StructType | undefined => this.findStruct(struct);
    // An initialiser is a stored value like any other, so a restore gives it its declared form.
    const restored = (): unknown => {
      const lift = createLift(undefined, { checkTypes: false, host: { findStruct } });
      lift.trail.start(name);
      return lift.variable(name, deepCopy(constant), type);
    };
    return type.with({ makeDefault: type.passes & scalarKind(constant) ? () => constant : restored });
  }

  /** In `int *a, b` the star belongs to `a`, so a later name starts from the element type. */
  private typeOf({ type, stars, name }: Declarator): LpcType {
    const syntax: TypeSyntax = type ?? { kind: "mixed" };
    const resolved = this.resolve(stars === undefined ? syntax : { ...syntax, stars }, name);
    const annotation = this.annotationOf(name);
    if (!annotation) return resolved;
    const { exactType, formerNames, required, holds } = annotation;
    return (exactType ? this.narrow(resolved, exactType, name) : resolved).with({ formerNames, required, holds });
  }

  private narrow(declared: LpcType, note: Note, name: Name): LpcType {
    const exact = this.resolve(parseExactType(tokensOf(note, this.rules), note.place), name);
    if (plainType(exact) === plainType(declared)) return exact.with({ makeDefault: undefined });
    return this.failAt(name, `${name.text} is declared ${declared}, but its @exactType is ${exact}`);
  }

  private resolve(syntax: TypeSyntax, name: Name): LpcType {
    const { stars = 0 } = syntax;
    if (stars > MOST_STARS)
      failAt(this.parsed.placeAt(name.at), `the type of ${name.text} passes the limit of ${MOST_STARS} stars`, "limit");
    let type = this.resolveElement(syntax, name);
    for (let star = 0; star < stars; star++) type = arrayOf(type);
    return type;
  }

  private resolveElement(syntax: TypeSyntax, name: Name): LpcType {
    switch (syntax.kind) {
      case "union": {
        const nones = syntax.nones?.map((none) => (none === "null" ? null : undefined)) ?? [];
        const choices = syntax.choices.map((choice) => this.resolve(choice, name));
        // In LPC a choice beside `mixed` says nothing, so only its nones count.
        const isMixed = choices.some(({ kind }) => kind === "mixed");
        const counting = isMixed ? choices.map(({ spec }) => withNones(MIXED, spec.nones ?? [])) : choices;
        return withNones(unionOf(counting), nones);
      }
      case "group":
        return this.resolve(syntax.type, name);
      case "nonzero": {
        const type = this.resolve(syntax.type, name);
        return type.with({ excluded: (type.spec.excluded ?? 0) | ZERO });
      }
      case "typed mapping":
        return new LpcType({
          kind: "mapping",
          key: this.resolve(syntax.key, name),
          element: this.resolve(syntax.element, name),
        });
      case "enum":
        return new LpcType({ kind: "string", words: new Set(syntax.words) });
      case "json":
        return json.type;
      case "int53":
        return new LpcType({ kind: "int", excluded: BIG_INT, meaning: syntax.meaning });
      case "tuple":
        return tupleOf(syntax.items.map((item) => this.resolve(item, name)));
      case "struct": {
        const { text, at = name.at } = syntax.name;
        const struct =
          text === "mixed"
            ? undefined
            : (this.findStruct(text) ?? this.failAt({ text, at }, `struct ${text} is not declared`));
        return new LpcType({ kind: "struct", struct });
      }
      case "mixed":
        return MIXED;
      case "void":
        return this.failAt(name, `${name.text} cannot have the type void`);
      default:
        return new LpcType({ kind: SYNONYMS[syntax.kind] ?? (syntax.kind as TypeKind) });
    }
  }
}

/** As in LPC, a slot that is given no default starts as a stored 0. */
function withNoneForZero(type: LpcType): LpcType {
  const { constants, spec } = type;
  return constants?.hasZero && !spec.makeDefault ? type.with({ makeDefault: () => constants.zero }) : type;
}

function namesIn(item: Item): Name[] {
  if (item.kind === "struct") return [item.name, ...item.members.map((member) => member.name)];
  return item.kind === "variables" ? item.variables.map((variable) => variable.name) : [];
}

/** Of `private functions nosave variables`, the words that concern variables. */
function wordsForVariables(words: readonly string[]): string[] {
  const applying: string[] = [];
  let group: string[] = [];
  let isClosed = false;
  for (const word of words) {
    const isTarget = word === "variables" || word === "functions" || word === "structs";
    if (!isTarget && isClosed) group = [];
    if (!isTarget && !group.includes(word)) group.push(word);
    else if (word === "variables") applying.push(...group);
    isClosed = isTarget;
  }
  return isClosed ? applying : [...applying, ...group];
}

function visibilityOf(words: readonly string[]): Visibility | undefined {
  if (words.includes("public")) return "public";
  if (words.includes("private")) return "private";
  return words.includes("protected") || words.includes("visible") ? "protected" : undefined;
}
