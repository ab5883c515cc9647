// What the flags and the project file add up to: how a savefile is read, and which program it belongs to.

import path from "node:path";
import { DEFAULT_DIALECT, DIALECT_NAMES, type DialectName } from "../../dialects/table.js";
import type { BoundFile, CheckOptions } from "../../edit/bound-file.js";
import type { Shape } from "../../edit/shapes/shape.js";
import { fail, SavefileError } from "../../issues/error.js";
import { quote } from "../../issues/quote.js";
import type { Mudlib } from "../../lpc/mudlib.js";
import type { Source } from "../../savefile/open.js";
import type { Program } from "../../schema/program.js";
import type { Shapes } from "../../tools/shapes-file.js";
import { getCodec } from "../codecs.js";
import { isWithin, slashed } from "../walk.js";
import { type LoadProgramOptions, loadProgram, locate, rootOfProgram, sourceTreeAt } from "./load-program.js";
import { originalFinder } from "./originals.js";
import { FROM_HEADER, findProject, type Project, type ProjectSettings, readProject } from "./project.js";
import { isDirectory } from "./savefiles.js";
import { groupOf, readShapes } from "./shapes.js";

export interface MudlibFlags {
  program?: string;
  root?: string;
  includeDir?: string[];
  define?: string[];
  autoInclude?: string;
  autoInherit?: string;
  dialect?: DialectName;
  encoding?: string;
  maxSize?: number;
  maxDepth?: number;
  typeCheck?: boolean;
  driverCheck?: boolean;
}

export interface Surroundings {
  /** Told of each path at which source is looked for. */
  onLook?(file: string): void;
  workingDirectory?: string;
  /** Stands in for a project file. */
  otherwise?: ProjectSettings;
}

export function definesOf(flags: MudlibFlags): Record<string, string> {
  const defines = (flags.define ?? []).map((definition) => {
    const [, name, value = "1"] = /^([A-Za-z_]\w*(?:\([\w, ]*\))?)(?:=(.*))?$/s.exec(definition) ?? [];
    return [name ?? fail("bad-option", `-D needs NAME or NAME=VALUE, not ${quote(definition)}`), value];
  });
  return Object.fromEntries(defines);
}

export class MudlibSettings {
  readonly project: Project | undefined;
  readonly options: Omit<CheckOptions, "program"> & { driverCheck: boolean };
  protected readonly sourceOptions: LoadProgramOptions;
  private readonly originalOf = originalFinder();
  private readonly programs = new Map<string, Program>();
  private shapes: Shapes | SavefileError | undefined;
  private readonly mudlibs = new Map<DialectName, Mudlib>();

  /** The project file is looked for at and above `near`. */
  constructor(
    readonly flags: MudlibFlags,
    near: string | undefined,
    { otherwise = {}, ...surroundings }: Surroundings = {},
  ) {
    if (flags.root !== undefined && !isDirectory(flags.root)) {
      fail("bad-option", `the root ${quote(flags.root)} is no directory`);
    }
    if (flags.root !== undefined) this.project = readProject(path.resolve(flags.root));
    else if (near !== undefined) this.project = findProject(this.originalOf(near)) ?? findProject(near);
    const defaults = this.project?.settings ?? otherwise;
    const { encoding = defaults.encoding, dialect = defaults.dialect } = flags;
    const limits = { size: flags.maxSize && flags.maxSize * 2 ** 20, depth: flags.maxDepth };
    const ownDrivers = defaults.dialect ? [defaults.dialect] : DIALECT_NAMES;
    this.options = {
      dialect,
      headerDecides: flags.dialect === undefined,
      codec: encoding === undefined ? undefined : getCodec(encoding),
      limits,
      limitsByDialect: Object.fromEntries(ownDrivers.map((name) => [name, defaults.driverLimits])),
      checkTypes: flags.typeCheck !== false && defaults.typeCheck !== false,
      driverCheck: flags.driverCheck !== false && defaults.driverCheck !== false,
    };

    const root = flags.root ?? this.project?.root;
    const fromShell = (given: string): string => locate(given) ?? given;
    const includeDirs = [...(flags.includeDir ?? []).map(fromShell), ...(defaults.includeDirs ?? [])];
    this.sourceOptions = {
      ...surroundings,
      root,
      encoding,
      includeDirs: includeDirs.length > 0 ? includeDirs : undefined,
      defines: { ...defaults.defines, ...definesOf(flags) },
      autoInclude: flags.autoInclude === undefined ? defaults.autoInclude : fromShell(flags.autoInclude),
      autoInherit: flags.autoInherit === undefined ? defaults.autoInherit : fromShell(flags.autoInherit),
      aliases: defaults.aliases,
      efuns: defaults.efuns,
    };
  }

  /** The directory from which programs and their source files are named. */
  get root(): string | undefined {
    const { root } = this.sourceOptions;
    if (root !== undefined) return path.resolve(root);
    return this.flags.program && rootOfProgram(path.resolve(this.flags.program), this.sourceOptions.workingDirectory);
  }

  /** A program named on the command line. */
  load(file: string, dialect: DialectName = this.options.dialect ?? DEFAULT_DIALECT): Program {
    const key = `${dialect} ${file}`;
    const program = this.programs.get(key) ?? loadProgram(locate(file) ?? file, { ...this.sourceOptions, dialect });
    this.programs.set(key, program);
    return program;
  }

  /** The program that a savefile belongs to, if that is known. `dialect` is the driver that compiles it. */
  programFor(
    { path: file, source }: { path: string | undefined; source: Source },
    dialect = source.header.dialect,
  ): Program | undefined {
    const { flags, project } = this;
    if (flags.program !== undefined) return this.load(flags.program, dialect);
    if (!project?.settings.programs || !file) return undefined;
    const inHeader = source.header.header && source.dialect.programIn?.(source.header.header);
    const original = project.nameOf(this.originalOf(file, project.root));
    const mapped = project.programFor(original);
    // No pattern is about a file from outside, such as git's copy, so only its header can tell.
    const isOutside = mapped === undefined && !isWithin(project.root, path.resolve(project.root, original));
    const isInUse = (name: string | null): boolean =>
      name === FROM_HEADER || `/${name}` === inHeader || name === inHeader;
    const name =
      mapped === FROM_HEADER || (isOutside && Object.values(project.settings.programs).some(isInUse))
        ? inHeader
        : mapped;
    if (!name) return undefined;
    return this.programNamed(name, dialect) ?? fail("declaration", `its program ${name} does not exist`);
  }

  /** The options for one savefile. They lead to its shape, which is only read if a command asks for it. */
  optionsFor(file: string | undefined): MudlibSettings["options"] {
    const { project } = this;
    if (!project || file === undefined) return this.options;
    const shapeOf = (bound: Pick<BoundFile, "source" | "program">): Shape | undefined => {
      this.shapes ??= readShapes(project.root);
      if (this.shapes instanceof SavefileError) throw this.shapes;
      return this.shapes.size > 0 ? this.shapes.get(this.groupOf(bound, file)) : undefined;
    };
    return { ...this.options, shapeOf };
  }

  groupOf(bound: Pick<BoundFile, "source" | "program">, file: string): string {
    const root = this.project?.root ?? ".";
    const original = bound.program ? file : this.originalOf(file, root);
    return groupOf(bound, this.project?.nameOf(original) ?? slashed(root, original));
  }

  /** By its path from the mudlib's root. */
  programNamed(name: string, dialect: DialectName): Program | undefined {
    const { root = "." } = this.sourceOptions;
    const mudlib = this.mudlibs.get(dialect) ?? sourceTreeAt(root, { ...this.sourceOptions, dialect });
    this.mudlibs.set(dialect, mudlib);
    return mudlib.load(name);
  }
}
