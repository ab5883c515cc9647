// What --from names: a program as it was, or a whole mudlib.
import fs from "node:fs";
import path from "node:path";
import { fail } from "../issues/error.js";
import { quote } from "../issues/quote.js";
import { locate } from "../node/mudlib/load-program.js";
import { FROM_HEADER, findProject } from "../node/mudlib/project.js";
import { isWithin, slashed } from "../node/walk.js";
import type { Program } from "../schema/program.js";
import { isDirectory } from "./batch.js";
import type { Input } from "./input.js";
import { Settings } from "./settings.js";

export class OldMudlib {
  private readonly isWhole: boolean;
  private readonly settings: Settings;
  /** Of today's mudlib. */
  private readonly root: string;

  constructor(
    private readonly from: string,
    present: Settings,
  ) {
    const { flags, project } = present;
    this.root = path.resolve(flags.root ?? project?.root ?? ".");
    this.isWhole = isDirectory(from);
    const exists = fs.existsSync(from);
    if (!exists && !locate(from, this.root)) fail("bad-option", `--from names ${quote(from)}, which does not exist`);
    const root = this.isWhole ? path.resolve(from) : exists ? findProject(from)?.root : undefined;
    if (root === undefined || root === this.root) {
      this.settings = present;
      return;
    }
    // A flag that names a part of today's mudlib means the same part of the old one.
    const inOld = (given: string): string => {
      const found = locate(given);
      const isOurs = found !== undefined && isWithin(this.root, found) && !isWithin(root, found);
      const counterpart = isOurs ? path.join(root, path.relative(this.root, found)) : given;
      return fs.existsSync(counterpart) ? counterpart : given;
    };
    const includes = {
      includeDir: flags.includeDir?.map(inOld),
      autoInclude: flags.autoInclude && inOld(flags.autoInclude),
    };
    this.settings = new Settings({ ...flags, ...includes, root }, root, project?.settings);
  }

  /** The old version of a savefile's program. */
  programFor(input: Input, program: Program): Program {
    const { from, settings } = this;
    const { dialect } = input.source.header;
    if (!this.isWhole) return settings.load(from, dialect);
    const mapped = settings.project?.programFor(slashed(this.root, input.path));
    const name = mapped === undefined || mapped === FROM_HEADER ? program.name : mapped;
    return settings.programNamed(name, dialect) ?? fail("declaration", `its program ${name} does not exist in ${from}`);
  }
}
