import path from "node:path";
import type { Checked } from "../../edit/bound-file.js";
import { namingOptions } from "../../issues/advice.js";
import { fail, leniently } from "../../issues/error.js";
import { withinEngineLimits } from "../../issues/limits.js";
import { quote } from "../../issues/quote.js";
import type { Savefile } from "../../persist/savefile.js";
import { asChecked } from "../../tools/check.js";
import { ioError, withIoErrors } from "../system-errors.js";
import { slashed } from "../walk.js";
import { MudlibFile } from "./file.js";
import { isDirectory, savefilesAt } from "./savefiles.js";
import { MudlibSettings } from "./settings.js";

/** A directory's savefiles, under the nearest `lpcsave.json`. Names are relative to the directory, with `/` between their parts. */
export interface Mudlib {
  /** Every savefile that is not ignored, and is no backup. */
  files(): Iterable<string>;
  /** Classes have the names of their members, where the file's program loads. It throws if the file does not read. */
  read(file: string): Savefile;
  /** As `checkSavefile`, with the file's program. */
  check(file: string): Checked;
}

export function openMudlib(directory: string): Mudlib {
  if (!isDirectory(directory)) fail("io", `${quote(directory)} is no directory`);
  const root = path.resolve(directory);
  const settings = namingOptions(() => new MudlibSettings({}, root));
  const { project } = settings;
  const backups = project?.settings.backupDir && path.resolve(project.root, project.settings.backupDir);
  const open = (file: string): MudlibFile => new MudlibFile(path.resolve(root, file), settings);
  return {
    *files() {
      const onError = (inner: string, error: unknown): never => {
        throw ioError("read the directory", inner, error);
      };
      for (const file of savefilesAt([root], {
        project,
        isExcluded: (inner) => inner === backups,
        onError,
        onSkip() {},
      }))
        yield slashed(root, file);
    },
    read: (name) =>
      withIoErrors("read the file", name, () =>
        namingOptions(() =>
          withinEngineLimits(() => {
            const file = open(name);
            return file.bind({ program: leniently(() => file.program()) }).named().savefile;
          }),
        ),
      ),
    check: (name) => asChecked(() => open(name).check()),
  };
}
