// What the flags and the project file add up to.

import fs from "node:fs";
import path from "node:path";
import { DEFAULT_DIALECT, type DialectName } from "../dialects/table.js";
import { fail, SavefileError } from "../issues/error.js";
import { quote } from "../issues/quote.js";
import type { Mudlib } from "../lpc/mudlib.js";
import { getCodec } from "../node/codecs.js";
import { onDisk, realPath } from "../node/file-names.js";
import { type LoadProgramOptions, loadProgram, locate, openMudlib } from "../node/mudlib/load-program.js";
import {
  FROM_HEADER,
  findProject,
  PROJECT_FILE,
  type Project,
  type ProjectSettings,
  projectRootOf,
  readProject,
} from "../node/mudlib/project.js";
import { isDirectory } from "../node/mudlib/savefiles.js";
import { slashed } from "../node/walk.js";
import type { RestoreOptions } from "../persist/restore/restore.js";
import type { Program } from "../schema/program.js";
import { decodeText } from "../text/source/decode.js";
import type { Format } from "../text/source/source.js";
import { Backups } from "./backups.js";
import { Input, REPORTED } from "./input.js";
import { printIssues } from "./messages.js";

export interface Flags {
  program?: string;
  root?: string;
  includeDir?: string[];
  define?: string[];
  autoInclude?: string;
  autoInherit?: string;
  dialect?: DialectName;
  encoding?: string;
  backupDir?: string;
  json?: boolean;
  maxSize?: number;
  maxDepth?: number;
  typeCheck?: boolean;
  driverCheck?: boolean;
  from?: string;
  script?: string;
  strict?: boolean;
  quiet?: boolean;
  write?: boolean;
  format?: Format;
  acceptLoss?: boolean;
}

export function definesOf(flags: Flags): Record<string, string> {
  const defines = (flags.define ?? []).map((definition) => {
    const [, name, value = "1"] = /^([A-Za-z_]\w*(?:\([\w, ]*\))?)(?:=(.*))?$/s.exec(definition) ?? [];
    return [name ?? fail("bad-option", `-D needs NAME or NAME=VALUE, not ${quote(definition)}`), value];
  });
  return Object.fromEntries(defines);
}

export class Settings {
  readonly project: Project | undefined;
  readonly backups: Backups | undefined;
  readonly options: RestoreOptions & { driverCheck: boolean };
  private readonly sourceOptions: LoadProgramOptions;
  private readonly programs = new Map<string, Program>();
  private readonly mudlibs = new Map<DialectName, Mudlib>();
  private readonly otherRoots = new Map<string, string | undefined>();

  /** `near` is the first file named, above which the project file is looked for. `otherwise` stands in for that. */
  constructor(
    readonly flags: Flags,
    near = ".",
    otherwise: ProjectSettings = {},
  ) {
    if (flags.root !== undefined && !isDirectory(flags.root)) {
      fail("bad-option", `the root ${quote(flags.root)} is no directory`);
    }
    // A shell variable that is not set must not scatter backups over the working directory.
    if (flags.backupDir === "") fail("bad-option", "--backup-dir needs the name of a directory");
    this.project =
      flags.root === undefined ? findProject(near === "-" ? "." : near) : readProject(path.resolve(flags.root));
    this.backups = Backups.of(flags.backupDir, this.project);
    const defaults = this.project?.settings ?? otherwise;
    const { encoding = defaults.encoding, dialect = defaults.dialect } = flags;
    const limits = { size: flags.maxSize && flags.maxSize * 2 ** 20, depth: flags.maxDepth };
    this.options = {
      dialect,
      headerDecides: flags.dialect === undefined,
      codec: encoding === undefined ? undefined : getCodec(encoding),
      limits,
      checkTypes: flags.typeCheck !== false && defaults.typeCheck !== false,
      driverCheck: flags.driverCheck !== false && defaults.driverCheck !== false,
    };

    const root = flags.root ?? this.project?.root;
    const fromShell = (given: string): string => locate(given) ?? given;
    const includeDirs = [...(flags.includeDir ?? []).map(fromShell), ...(defaults.includeDirs ?? [])];
    this.sourceOptions = {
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

  input(file: string): Input {
    return new Input(file, this.options, this.backups?.keep);
  }

  /** Another mudlib's file would be read in this one's encoding, and checked against none of its own programs. */
  refuseOtherProject({ path: file }: Input): void {
    if (this.flags.root !== undefined || file === "-") return;
    const { otherRoots, project } = this;
    const directory = path.dirname(file);
    if (!otherRoots.has(directory)) {
      const root = projectRootOf(directory);
      otherRoots.set(directory, root && project && realPath(root) === realPath(project.root) ? undefined : root);
    }
    const other = otherRoots.get(directory);
    if (other === undefined) return;
    const name = path.relative(".", path.join(other, PROJECT_FILE));
    fail("io", `the file lies under ${name}, which this run does not use; give that mudlib a run of its own`);
  }

  /** A program named on the command line. Nothing can go on without it, so its errors end the run. */
  load(file: string, dialect: DialectName = this.options.dialect ?? DEFAULT_DIALECT): Program {
    const key = `${dialect} ${file}`;
    try {
      const program = this.programs.get(key) ?? loadProgram(locate(file) ?? file, { ...this.sourceOptions, dialect });
      this.programs.set(key, program);
      return program;
    } catch (error) {
      if (!(error instanceof SavefileError)) throw error;
      const name = error.issues[0]?.file ?? file;
      printIssues("error", error.issues, { name, text: () => this.sourceText(name, file) });
      throw REPORTED;
    }
  }

  /** The text of a file that an error in `program` names, for its excerpt. */
  private sourceText(name: string, program: string): { text: string; stringCodec: undefined } | undefined {
    const found = locate(name, this.sourceOptions.root ?? ".", path.dirname(program));
    const isFile = found !== undefined && fs.statSync(onDisk(found)).isFile();
    return isFile ? { text: decodeText(fs.readFileSync(onDisk(found))).text, stringCodec: undefined } : undefined;
  }

  /** The program that a savefile belongs to, if that is known. */
  programFor(input: Input): Program | undefined {
    const { flags, project } = this;
    const { dialect, header } = input.source.header;
    if (flags.program !== undefined) return this.load(flags.program, dialect);
    const mapped = project?.settings.programs && project.programFor(slashed(project.root, input.path));
    const name = mapped === FROM_HEADER ? header && input.source.dialect.programIn?.(header) : mapped;
    if (!project || !name) return undefined;
    return this.programNamed(name, dialect) ?? fail("declaration", `its program ${name} does not exist`);
  }

  /** By its path from the mudlib's root. */
  programNamed(name: string, dialect: DialectName): Program | undefined {
    const { root = "." } = this.sourceOptions;
    const mudlib = this.mudlibs.get(dialect) ?? openMudlib(root, { ...this.sourceOptions, dialect });
    this.mudlibs.set(dialect, mudlib);
    return mudlib.load(name);
  }
}
