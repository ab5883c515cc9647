// A run's settings: those of its mudlib, and where its backups go.

import fs from "node:fs";
import path from "node:path";
import type { DialectName } from "../dialects/table.js";
import { fail, SavefileError } from "../issues/error.js";
import { onDisk, realPath } from "../node/file-names.js";
import { locate } from "../node/mudlib/load-program.js";
import { PROJECT_FILE, type ProjectSettings, projectRootOf } from "../node/mudlib/project.js";
import { type MudlibFlags, MudlibSettings } from "../node/mudlib/settings.js";
import type { Program } from "../schema/program.js";
import { LATIN1 } from "../text/source/codec.js";
import { decodeText } from "../text/source/decode.js";
import type { Format } from "../text/source/source.js";
import { Backups } from "./backups.js";
import { Input, REPORTED } from "./input.js";
import type { Invocation } from "./invocation.js";
import { printIssues, type Subject } from "./messages.js";
import { commitWarner } from "./unfinished-commits.js";

export interface Flags extends MudlibFlags {
  invocation?: Invocation;
  backupDir?: string;
  json?: boolean;
  from?: string;
  script?: string;
  strict?: boolean;
  quiet?: boolean;
  write?: boolean;
  format?: Format;
  acceptLoss?: boolean;
  where?: string[];
}

export class Settings extends MudlibSettings {
  readonly backups: Backups | undefined;
  private readonly warningsOfCommits = commitWarner();
  private readonly otherRoots = new Map<string, string | undefined>();

  /** `near` is the first file named, above which the project file is looked for. `otherwise` stands in for that. */
  constructor(
    override readonly flags: Flags,
    near = ".",
    otherwise: ProjectSettings = {},
  ) {
    super(flags, near === "-" ? "." : near, { otherwise });
    // A shell variable that is not set must not scatter backups over the working directory.
    if (flags.backupDir === "") fail("bad-option", "--backup-dir needs the name of a directory");
    this.backups = Backups.of(flags.backupDir, this.project);
  }

  input(file: string, standsFor?: string): Input {
    return Object.assign(new Input(file, this, standsFor), { untold: this.warningsOfCommits(file) });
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

  /** Nothing can go on without a program named on the command line, so its errors end the run. */
  override load(file: string, dialect?: DialectName): Program {
    try {
      return super.load(file, dialect);
    } catch (error) {
      if (!(error instanceof SavefileError)) throw error;
      const name = error.issues[0]?.file ?? file;
      printIssues("error", error.issues, { name, text: () => this.sourceText(name, file) });
      throw REPORTED;
    }
  }

  /** The text of a file that an error in `program` names, for its excerpt. */
  private sourceText(name: string, program: string): ReturnType<Required<Subject>["text"]> {
    const found = locate(name, this.sourceOptions.root ?? ".", path.dirname(program));
    const isFile = found !== undefined && fs.statSync(onDisk(found)).isFile();
    if (!isFile) return undefined;
    const { text, encoding } = decodeText(fs.readFileSync(onDisk(found)));
    return { text, stringCodec: encoding === LATIN1.name ? this.options.codec : undefined };
  }
}
