// Prints a program's declarations as LPC source. What LPC cannot say goes into the comments of annotations.ts.

import { DIALECTS } from "../../dialects/table.js";
import { isIdentifier, quote, quoteUnlessIdentifier, unicodeEscape } from "../../issues/quote.js";
import { addIfNew } from "../../issues/sets.js";
import { checkProgram, LOST_VARIABLE_HOOK, type Program, type Variable } from "../../schema/program.js";
import { Scope } from "../../schema/scope.js";
import type { Member, StructType } from "../../schema/struct-type.js";
import type { LpcType } from "../../schema/type.js";
import { predefinedMacros } from "../predefined.js";
import { defaultOf } from "./defaults.js";
import { exactType, type NameOf, plainType } from "./types.js";

type Tag = string | false | undefined;

/** To a driver it is 0. To our reader it is a default that only running code knows. */
const COMPUTED = "funcall(0)";

/** Only a string can hold an `@`, which would start a tag. */
const inComment = (text: string): string => text.replaceAll("@", unicodeEscape(0x40));

const tag = (name: string, argument?: string): string =>
  argument === undefined ? `@${name}` : `@${name} ${inComment(argument)}`;

const listTag = (name: string, names: readonly string[] = []): Tag =>
  names.length > 0 && tag(name, names.map(quoteUnlessIdentifier).join(", "));

function annotated(code: string, tags: readonly Tag[]): string {
  const said = tags.filter(Boolean);
  return said.length > 0 ? `${code} // ${said.join(" ")}` : code;
}

const headerOf = ({ name, program }: StructType): string => `${name} ${program}`;
const ownMembersOf = ({ members, base }: StructType): readonly Member[] => members.slice(base?.members.length);

/** One text has one struct of a name, and `struct mixed` is any struct. Such a one gets a number. */
function nameStructs(structs: readonly StructType[]): NameOf {
  const taken = new Set(["mixed", ...structs.map(({ name }) => name)]);
  const owners = new Map(structs.map((struct) => [struct.name, struct]));
  const names = new Map<string, string>();
  for (const struct of structs) {
    let { name } = struct;
    if (name === "mixed" || owners.get(name) !== struct)
      for (let number = 2; taken.has(name); number++) name = `${struct.name}_${number}`;
    taken.add(name);
    names.set(headerOf(struct), name);
  }
  return (struct) => names.get(headerOf(struct)) ?? struct.name;
}

function basesFirst(structs: readonly StructType[]): StructType[] {
  const ordered = new Map<string, StructType>();
  const add = (struct: StructType): void => {
    if (ordered.has(headerOf(struct))) return;
    if (struct.base) add(struct.base);
    ordered.set(headerOf(struct), struct);
  };
  for (const struct of structs) add(struct);
  return [...ordered.values()];
}

class Printer {
  private readonly nameOf: NameOf;
  private readonly scope: Scope;

  constructor(private readonly program: Program<object>) {
    this.nameOf = nameStructs(program.structs);
    this.scope = new Scope(program);
  }

  print(): string {
    const { program } = this;
    const structs = basesFirst(program.structs);
    const tags = [
      !program.isFromSource && tag("fromBuilder"),
      program.behaviour.unknown === "refuse" && tag("refusesUnknown"),
    ].filter(Boolean);
    const paragraphs = [
      [[`// The declarations of ${inComment(quote(program.name))}, printed by formatProgram.`, ...tags].join(" ")],
      this.macroNames().map((name) => `#undef ${name}`),
      // These let a member name a struct that is defined further down.
      structs.length > 1 ? structs.map((struct) => `struct ${this.nameOf(struct)};`) : [],
      ...structs.map((struct) => this.struct(struct)),
      [...this.variables(), ...this.skipped("")],
      program.takesLostVariables ? [`void ${LOST_VARIABLE_HOOK}(mixed value, string name) {}`] : [],
    ];
    return paragraphs.flatMap((lines) => (lines.length > 0 ? `${lines.join("\n")}\n` : [])).join("\n");
  }

  /** The names that some driver would expand. */
  private macroNames(): string[] {
    const { variables, structs } = this.program;
    const tables = Object.values(DIALECTS).map(({ source }) => predefinedMacros(source, {}, []));
    const names = [...variables, ...structs, ...structs.flatMap(ownMembersOf)].map(({ name }) => name);
    return [...new Set(names)].filter((name) => tables.some((macros) => macros.has(name)));
  }

  private slotTags(type: LpcType): Tag[] {
    const { formerNames, required, holds } = type.spec;
    const exact = exactType(type, this.nameOf);
    return [
      listTag("formerly", formerNames),
      required && tag("required"),
      listTag("holds", holds),
      exact !== plainType(type, this.nameOf) && tag("exactType", exact),
    ];
  }

  private struct(struct: StructType): string[] {
    const { nameOf } = this;
    const head = `struct ${nameOf(struct)}${struct.base ? ` (${nameOf(struct.base)})` : ""} {`;
    const members = ownMembersOf(struct).map((member) => {
      const constant = defaultOf(member, this.scope) ?? "0";
      const tags = [...this.slotTags(member.type), constant !== "0" && tag("memberDefault", constant)];
      return annotated(`  ${plainType(member.type, nameOf)} ${member.name};`, tags);
    });
    const tags = [listTag("formerly", struct.formerNames), tag("structHeader", quote(headerOf(struct)))];
    return [annotated(head, tags), ...members, ...this.skipped(`${struct.name}.`), "};"];
  }

  private variables(): string[] {
    const { name, variables } = this.program;
    // A base may have the program's own name, so a second variable of a name ends the program's own.
    const own = new Set<string>();
    const lastInherited = variables.findLastIndex(
      (variable) => variable.program !== name || variable.shadowed || !addIfNew(own, variable.name),
    );
    return variables.map((variable, index) => this.variable(variable, index <= lastInherited));
  }

  private variable(variable: Variable, isInherited: boolean): string {
    const versioning = this.program.versionings.find(({ declared }) => declared === variable);
    // A version is read before any upgrade could run.
    const type = versioning ? variable.type.with({ upgrades: undefined }) : variable.type;
    const constant = (variable.computed ? undefined : defaultOf(variable, this.scope)) ?? COMPUTED;
    // `static` is the word that every driver knows.
    const modifiers = variable.nosave ? "static nosave " : "";
    const initialiser = constant === "0" ? "" : ` = ${constant}`;
    return annotated(`${modifiers}${plainType(type, this.nameOf)} ${variable.name}${initialiser};`, [
      ...this.slotTags(type),
      isInherited && tag("fromBase", quote(variable.program)),
      variable.shadowed && tag("isShadowed"),
      versioning && tag("lastMigration", `${versioning.current}`),
    ]);
  }

  /** Names that another build of the source declares, and that `migrate` must therefore keep. */
  private skipped(prefix: string): string[] {
    const lines = [...this.program.skippedNames]
      .filter((name) => name.startsWith(prefix) && isIdentifier(name.slice(prefix.length)))
      .map((name) => `${prefix && "  "}mixed ${name.slice(prefix.length)};`);
    return lines.length > 0 ? ["#ifdef ANOTHER_BUILD", ...lines, "#endif"] : [];
  }
}

/** LPC source with the program's declarations, those of its bases included, for `--program` and `parseProgram`. */
export function formatProgram(program: Program<object>): string {
  return new Printer(checkProgram(program)).print();
}
