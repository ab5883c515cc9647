// Programs from LPC source, with their includes and their bases.

import { sourceNames } from "../dialects/source-rules.js";
import { type DialectName, dialectNamed } from "../dialects/table.js";
import { fail, SavefileError } from "../issues/error.js";
import { guardUnlessOurs } from "../issues/guard.js";
import { DEFAULT_LIMITS, withinEngineLimits } from "../issues/limits.js";
import { quote } from "../issues/quote.js";
import { LOST_VARIABLE_HOOK, Program, type State } from "../schema/program.js";
import type { StructType } from "../schema/struct-type.js";
import { type Codec, LATIN1, UTF8 } from "../text/source/codec.js";
import { decodeText } from "../text/source/decode.js";
import { aliasResolver } from "./aliases.js";
import { Declarer } from "./declare.js";
import { checkNames, type Evolution } from "./evolution.js";
import type { SourceFile } from "./lexer.js";
import { definesFunction, parseDeclarations } from "./parse.js";
import { predefinedMacros } from "./predefined.js";
import { Preprocessor, type PreprocessSettings } from "./preprocess.js";
import { skippedNames } from "./skipped.js";
import { failAt, type SourcePosition } from "./token.js";

export interface SourceOptions {
  /** Where `#include` looks, relative to the mudlib's root. By default `sys` and `include`. */
  includeDirs?: readonly string[];
  /** Macros to define. Each value is LPC. */
  defines?: Readonly<Record<string, string | number>>;
  /** A file that every program includes first. */
  autoInclude?: string;
  /** A program that every other inherits without naming it. */
  autoInherit?: string;
  /** Path prefixes that the master resolves, each with the path from the root that it stands for. */
  aliases?: Readonly<Record<string, string>>;
  /** Efuns that the MUD's driver has beyond the usual ones, for source that asks. `-name` is one that it lacks. */
  efuns?: readonly string[];
  /** Which driver's names are predefined. Those of our own format by default. */
  dialect?: DialectName;
  /** The encoding of source that is not UTF-8. Latin-1 by default. */
  codec?: Codec;
  evolution?: Evolution;
}

export interface ParseProgramOptions extends SourceOptions {
  /** The program's path in the mudlib, which struct headers name. */
  name?: string;
  /** Gives a file by its path from the mudlib's root, or undefined. Needed for `#include` and `inherit`. */
  readFile?(path: string): string | Uint8Array | undefined;
}

const DEEPEST_INHERIT = 200;

/** A path from the mudlib's root, without a leading slash. One that leaves the root starts with `..`. */
export function normalisePath(path: string): string {
  const parts: string[] = [];
  for (const part of path.split("/")) {
    if (part === ".." && parts.length > 0 && parts.at(-1) !== "..") parts.pop();
    else if (part !== "" && part !== ".") parts.push(part);
  }
  return parts.join("/");
}

/** A final mark that is no ASCII would make the rest of the file pass for Latin-1. */
function withoutEndMark(source: string | Uint8Array, mark: string | undefined): string | Uint8Array {
  if (typeof source === "string" || mark === undefined) return source;
  const last = source.findLastIndex((byte) => byte > 32);
  return source[last] === mark.charCodeAt(0) && source[last - 1] === 10 ? source.subarray(0, last) : source;
}

/** Reads each file and each program once. */
export class Mudlib {
  private readonly files = new Map<string, SourceFile | undefined>();
  private readonly programs = new Map<string, Program | SavefileError>();
  private readonly loading: string[] = [];

  private readonly settings: PreprocessSettings;
  private readonly resolveAlias: (path: string) => string | undefined;

  constructor(private readonly options: ParseProgramOptions) {
    const { defines = {}, efuns = [], autoInclude } = options;
    if (!Array.isArray(efuns)) fail("bad-option", "efuns must be a list of names");
    this.resolveAlias = aliasResolver(options.aliases);
    const rules = dialectNamed(options.dialect).source;
    this.settings = { rules, predefined: predefinedMacros(rules, defines, efuns), autoInclude, include: this.include };
  }

  /** Undefined if there is no such program. The path may lack its ending. */
  load(path: string): Program | undefined {
    const file = this.findAliased(path) ?? this.findProgram(path);
    return file && withinEngineLimits(() => this.programOf(file));
  }

  /** The text of a program that has loaded, as tokens, with its includes and macros put in. */
  tokensOf({ name }: Program<object>): string[] {
    const file = this.read(name);
    return file ? new Preprocessor(this.settings).run(file).tokens.map(({ text }) => text) : [];
  }

  /** The program that the evolution's hooks and migrations belong to. */
  parse(name: string, source: string | Uint8Array): Program {
    const { evolution = {} } = this.options;
    const program = withinEngineLimits(() => this.build(this.sourceFile(normalisePath(name), source), evolution));
    checkNames(evolution, program);
    return program;
  }

  private sourceFile(name: string, source: string | Uint8Array): SourceFile {
    if (source.length > DEFAULT_LIMITS.size)
      fail("limit", "the source is larger than the size limit of 64 MiB", { file: name });
    const { codec } = this.options;
    const { text, encoding } = decodeText(withoutEndMark(source, this.settings.rules.endMark));
    return { name, text, codec: encoding === LATIN1.name && codec?.name !== UTF8.name ? codec : undefined };
  }

  private read(path: string): SourceFile | undefined {
    const name = normalisePath(path);
    if (!this.files.has(name)) {
      const source = guardUnlessOurs(`readFile failed on ${quote(name)}`, () => this.options.readFile?.(name));
      const file = source === undefined ? undefined : this.sourceFile(name, source);
      // A savefile can name any number of programs that do not exist.
      if (!file) return undefined;
      this.files.set(name, file);
    }
    return this.files.get(name);
  }

  private firstOf(paths: readonly string[]): SourceFile | undefined {
    for (const path of paths) {
      const file = this.read(path);
      if (file) return file;
    }
    return undefined;
  }

  private findProgram(path: string): SourceFile | undefined {
    if (/^\.\.(?:\/|$)|[\0\\]/.test(normalisePath(path))) return undefined;
    const stem = path.replace(/\.(?:c|lpc)$/, "");
    return this.firstOf([...(stem === path ? [] : [path]), ...sourceNames(stem, this.settings.rules)]);
  }

  private findAliased(path: string): SourceFile | undefined {
    const resolved = this.resolveAlias(path);
    return resolved === undefined ? undefined : this.findProgram(resolved);
  }

  private programOf(file: SourceFile): Program {
    let program = this.programs.get(file.name);
    if (!program) {
      try {
        program = this.build(file, {});
      } catch (error) {
        if (!(error instanceof SavefileError)) throw error;
        program = error;
      }
      this.programs.set(file.name, program);
    }
    if (program instanceof SavefileError) throw program;
    return program;
  }

  private build(file: SourceFile, behaviour: Evolution): Program {
    const { evolution = {} } = this.options;
    const { rules } = this.settings;
    this.loading.push(file.name);
    try {
      const { tokens, notes, skipped } = new Preprocessor(this.settings).run(file);
      const parsed = parseDeclarations(tokens, file.name, rules);
      const isSkipped = (name: string): boolean => program.skippedNames.has(name);
      const declarer = new Declarer(file.name, parsed, notes, evolution, rules, isSkipped);
      const declarations = declarer.declare(
        (path, place) => this.base(path, file.name, place),
        this.autoFor(file.name),
        behaviour,
      );
      const skippedNames = skipped.length > 0 ? this.skippedIn(file) : undefined;
      const program: Program = new Program({
        ...behaviour,
        ...declarations,
        skippedNames,
        dialect: this.options.dialect,
        takesLostVariables: definesFunction(tokens, LOST_VARIABLE_HOOK),
        findElsewhere: this.findStruct,
        isMissingFromMudlib: this.options.readFile && this.isMissing,
      });
      return program;
    } finally {
      this.loading.pop();
    }
  }

  /** Few callers ask, so the source is read again for those who do. */
  private *skippedIn(file: SourceFile): Iterable<string> {
    const source = new Preprocessor(this.settings).run(file);
    const start = { file: file.name, line: 1, column: 1 };
    yield* skippedNames(source.tokens, source.skipped, source, (path) => this.base(path, file.name, start));
  }

  private missing(what: string, place: SourcePosition, advice: string): never {
    const reason = this.options.readFile ? advice : "parseProgram reads no files; use loadProgram, or pass readFile";
    return failAt(place, `cannot find ${what}: ${reason}`);
  }

  private readonly include = (name: string, isSystem: boolean, from: SourcePosition): SourceFile => {
    const { includeDirs = ["sys", "include"] } = this.options;
    const beside = [`${from.file}/../${name}`];
    const inDirs = includeDirs.map((directory) => `${directory}/${name}`);
    const paths = name.startsWith("/")
      ? [name, ...inDirs]
      : isSystem
        ? [...inDirs, ...beside, name]
        : [...beside, ...inDirs, name];
    const searched =
      includeDirs.length > 0
        ? `it is not in ${includeDirs.join(", ")} or beside this file`
        : "it is not beside this file";
    const aliased = this.resolveAlias(name);
    return (
      this.firstOf(aliased === undefined ? paths : [aliased, ...paths]) ??
      this.missing(`the include ${quote(name)}`, from, `${searched}; check the root and the include directories`)
    );
  };

  /** Undefined for the auto object itself, and for what it inherits. */
  private autoFor(heir: string): Program | undefined {
    const { autoInherit } = this.options;
    if (!autoInherit) return undefined;
    const start = { file: heir, line: 1, column: 1 };
    const file =
      this.findAliased(autoInherit) ??
      this.findProgram(autoInherit) ??
      this.missing(`the auto object ${quote(autoInherit)}`, start, "check the mudlib's root");
    return this.loading.includes(file.name) ? undefined : this.programOf(file);
  }

  private base(path: string, heir: string, place: SourcePosition): Program {
    const isRelative = /^\.\.?\//.test(path);
    const looksBeside = isRelative || (this.settings.rules.inheritsBeside && !path.startsWith("/"));
    const beside = looksBeside ? this.findProgram(`${heir}/../${path}`) : undefined;
    const file = this.findAliased(path) ?? (isRelative ? beside : (beside ?? this.findProgram(path)));
    if (!file) return this.missing(`the program to inherit, ${quote(path)}`, place, "check the mudlib's root");
    if (this.loading.includes(file.name))
      failAt(place, `${file.name} inherits itself: ${[...this.loading, file.name].join(" -> ")}`);
    if (this.loading.length > DEEPEST_INHERIT)
      failAt(place, `inherits passed the limit of ${DEEPEST_INHERIT} levels`, "limit");
    return this.programOf(file);
  }

  private readonly isMissing = (path: string): boolean => !(this.findAliased(path) ?? this.findProgram(path));

  private readonly findStruct = (name: string, program: string | undefined): StructType | undefined =>
    program === undefined ? undefined : this.load(program)?.findStruct(name, program);
}

/** The declarations in LPC source. Nothing is executed. `S` may be what `lpcsave types` prints. */
export function parseProgram<S extends object = State>(
  source: string | Uint8Array,
  options: ParseProgramOptions = {},
): Program<S> {
  return new Mudlib(options).parse(options.name ?? "program.c", source) as Program<object> as Program<S>;
}
