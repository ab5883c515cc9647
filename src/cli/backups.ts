// The backup directory, as the flag or the project names it.
import fs from "node:fs";
import path from "node:path";
import { leniently } from "../issues/error.js";
import { onDisk, realPath } from "../node/file-names.js";
import { findProject, type Project } from "../node/mudlib/project.js";
import { lastBackupOf } from "../node/rewrite.js";
import { History } from "../node/undo/history.js";
import { shellWord } from "./shell.js";

function directoryOf(project: Project | undefined): string | undefined {
  return project?.settings.backupDir && path.resolve(project.root, project.settings.backupDir);
}

function identityOf(directory: string): string | undefined {
  return fs.existsSync(onDisk(directory)) ? realPath(directory) : undefined;
}

export class Backups {
  readonly history: History;

  private constructor(
    readonly directory: string,
    root: string | undefined,
  ) {
    this.history = new History(directory, root);
  }

  /** Undefined if neither the flag nor the project names a directory. */
  static of(flag: string | undefined, project: Project | undefined): Backups | undefined {
    const directory = flag === undefined ? directoryOf(project) : path.resolve(flag);
    return directory === undefined ? undefined : new Backups(directory, project?.root);
  }

  isAt(directory: string): boolean {
    const [ours, other] = [this.directory, directory].map(identityOf);
    return ours !== undefined && ours === other;
  }

  /** The command that undoes a run, as it is typed in the working directory. */
  undoCommand(run: number): string {
    const { directory } = this;
    const isKnownHere = directoryOf(leniently(() => findProject("."))) === directory;
    const flag = isKnownHere ? "" : ` --backup-dir ${shellWord(path.relative(".", directory) || ".")}`;
    return `lpcsave undo ${run} --write${flag}`;
  }
}

/** The file as it was before the last run with this flag, if that was kept. */
export function backupBefore(flag: string, file: string, backups: Backups | undefined): string | undefined {
  if (file === "-") return undefined;
  return backups?.history.backupOf(file, flag) ?? lastBackupOf(file);
}
