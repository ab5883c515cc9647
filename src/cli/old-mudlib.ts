// What --from names: a program as it was, or a whole mudlib.
import fs from "node:fs";
import path from "node:path";
import type { DialectName } from "../dialects/table.js";
import { fail, leniently } from "../issues/error.js";
import { quote } from "../issues/quote.js";
import { onDisk } from "../node/file-names.js";
import { LetterCase } from "../node/letter-case.js";
import { locate } from "../node/mudlib/load-program.js";
import { FROM_HEADER, findProject } from "../node/mudlib/project.js";
import { isDirectory } from "../node/mudlib/savefiles.js";
import { isWithin } from "../node/walk.js";
import type { Program } from "../schema/program.js";
import { classChangeOf } from "../tools/migrate/class-change.js";
import type { Input } from "./input.js";
import { printIssues } from "./messages.js";
import { Settings } from "./settings.js";

export class OldMudlib {
  private readonly isWhole: boolean;
  /** Undefined for a program that is in no mudlib of its own. */
  readonly own: Settings | undefined;
  private readonly lone = new Map<string, Program>();
  private readonly letterCase = new LetterCase();
  /** Of today's mudlib. */
  private readonly root: string;

  constructor(
    private readonly from: string,
    private readonly present: Settings,
  ) {
    const { flags, project } = present;
    this.root = path.resolve(flags.root ?? project?.root ?? ".");
    this.isWhole = isDirectory(from);
    const exists = fs.existsSync(onDisk(from));
    if (!exists && !locate(from, this.root)) fail("bad-option", `--from names ${quote(from)}, which does not exist`);
    const root = this.isWhole ? path.resolve(from) : exists ? findProject(from)?.root : undefined;
    this.own = root === undefined || root === this.root ? undefined : this.settingsAt(root);
  }

  private settingsAt(root: string): Settings {
    const { flags, project } = this.present;
    // A flag that names a part of today's mudlib means the same part of the old one.
    const inOld = (given: string): string => {
      const found = locate(given);
      const isOurs = found !== undefined && isWithin(this.root, found) && !isWithin(root, found);
      const counterpart = isOurs ? path.join(root, path.relative(this.root, found)) : given;
      return fs.existsSync(onDisk(counterpart)) ? counterpart : given;
    };
    const includes = {
      includeDir: flags.includeDir?.map(inOld),
      autoInclude: flags.autoInclude && inOld(flags.autoInclude),
    };
    return new Settings({ ...flags, ...includes, root }, root, project?.settings);
  }

  /** The old version of a savefile's program. */
  programFor(input: Input, program: Program): Program {
    const { from, own: settings = this.present } = this;
    const { dialect } = input.source.header;
    if (!this.isWhole) {
      const key = `${dialect} ${program.name}`;
      const older = this.own?.load(from, dialect) ?? this.lone.get(key) ?? this.loadLone(program, dialect);
      this.lone.set(key, older);
      return older;
    }
    const mapped = settings.project?.programFor(this.letterCase.from(this.root, input.path));
    const name = mapped === undefined || mapped === FROM_HEADER ? program.name : mapped;
    return settings.programNamed(name, dialect) ?? fail("declaration", `its program ${name} does not exist in ${from}`);
  }

  /** From the tree that it lies in, if it has the same place there. Else it needs today's includes and bases. */
  private loadLone(program: Program, dialect: DialectName): Program {
    const file = path.resolve(this.from);
    const root = path.resolve(file.slice(0, -program.name.length));
    const hasItsPlace = path.join(root, program.name) === file && root !== this.root;
    const inTree = hasItsPlace && leniently(() => this.settingsAt(root).programNamed(program.name, dialect));
    if (inTree) return inTree;
    const older = this.present.load(this.from, dialect);
    const ownText = fs.readFileSync(onDisk(locate(this.from) ?? locate(this.from, this.root) ?? file), "latin1");
    const isBorrowed = ({ name }: { name: string }): boolean =>
      !ownText.match(/(?<=\b(?:class|struct)\s+)\w+(?=\s*[{(])/g)?.includes(name);
    if (
      older.structs.some(isBorrowed) &&
      older.structs.every((struct) => classChangeOf(struct, program).staysInPlace)
    ) {
      const message = `no class differs from today's; if one changed in a header or a base, give --from the old mudlib's directory`;
      printIssues("warning", [{ code: "declaration", message, file: this.from }]);
    }
    return older;
  }
}
