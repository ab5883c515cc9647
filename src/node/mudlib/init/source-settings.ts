// The settings with which a mudlib's programs load.
import { leniently, SavefileError } from "../../../issues/error.js";
import { quote } from "../../../issues/quote.js";
import { normalisePath } from "../../../lpc/mudlib.js";
import { aliasesFor, includeDirsFor } from "../../../tools/init/includes.js";
import { directoryOf, sampleOf, withoutEnding } from "../../../tools/init/names.js";
import { slashed } from "../../walk.js";
import { locate, sourceTreeAt } from "../load-program.js";
import type { ProjectSettings } from "../project.js";
import type { DriverSetup } from "./driver.js";
import type { Savefile } from "./savefiles.js";
import type { Tree } from "./tree.js";

const SKIMMED = 2000;
const TRIED = 40;
const MOST_EFUNS = 5;
const ASKS_FOR_EFUN = /efun_defined_*\s*\(\s*(\w+)/gi;
const GLOBAL_INCLUDE = /^(?:globals?|auto|auto_?include|std)\.h$/;

/** The directories of `-I` as paths from the root, which they may lie outside. */
export function includeDirsFromRoot(tree: Tree, given: readonly string[]): string[] {
  return given.flatMap((directory) => {
    const found = locate(directory, tree.root);
    if (found !== undefined) return slashed(tree.root, found) || ".";
    tree.problems.push({ code: "io", message: `-I ${quote(directory)} is left out, since there is no such directory` });
    return [];
  });
}

/** What is `given` stays as it is. */
export function sourceSettings(tree: Tree, setup: DriverSetup | undefined, given: ProjectSettings): ProjectSettings {
  const skims = tree.skim(sampleOf(tree.sources, SKIMMED));
  const present = new Set(tree.files);
  const directories = new Set(tree.files.map(directoryOf));
  for (const directory of directories) directories.add(directoryOf(directory));
  const configured = (setup?.includeDirs ?? []).map((path) => normalisePath(path.trim()));
  const existing = configured.filter((directory) => directory !== "" && directories.has(directory));
  const includeDirs = includeDirsFor(skims, tree.files, [...new Set([...(given.includeDirs ?? []), ...existing])]);
  const aliases = aliasesFor(skims, tree.sources);
  const findInclude = (name: string | undefined): string | undefined =>
    name && [...includeDirs, ""].map((home) => normalisePath(`${home}/${name}`)).find((file) => present.has(file));
  const auto = withoutEnding(normalisePath(setup?.autoInherit ?? ""));
  const settings: ProjectSettings = {
    ...given,
    includeDirs: includeDirs.length > 0 ? includeDirs : undefined,
    autoInclude: given.autoInclude ?? findInclude(setup?.autoInclude),
    autoInherit: given.autoInherit ?? tree.programs.find((program) => withoutEnding(program) === auto),
    aliases: Object.keys(aliases).length > 0 ? aliases : undefined,
  };
  if (settings.autoInclude !== undefined) return settings;

  // With nothing to say so, a header is the global one if programs do not load without it.
  const headers = includeDirs.flatMap((home) =>
    tree.sources.filter((file) => directoryOf(file) === home && GLOBAL_INCLUDE.test(file.slice(home.length + 1))),
  );
  if (headers.length === 0) return settings;
  const tried = sampleOf(tree.programs, TRIED);
  const trials = [undefined, ...headers].map((autoInclude) => {
    const mudlib = sourceTreeAt(tree.root, { ...settings, autoInclude });
    const loaded = tree.each("trying global includes", tried, (program) => leniently(() => mudlib.load(program)));
    return { autoInclude, loads: loaded.filter(Boolean).length + (autoInclude ? 0 : tried.length / 10) };
  });
  return { ...settings, autoInclude: trials.sort((a, b) => b.loads - a.loads)[0]?.autoInclude };
}

/** Source that asks whether the driver has an efun may compile only with the answer that its own driver gave. */
export function lackedEfuns(
  tree: Tree,
  settings: ProjectSettings,
  savefiles: readonly Savefile[],
): string[] | undefined {
  const programs = [...new Set(savefiles.flatMap(({ program }) => program ?? []))];
  /** The file at fault, for each of them that does not load. */
  const faultsWith = (efuns: string[]): string[] => {
    const mudlib = sourceTreeAt(tree.root, { ...settings, efuns });
    const faults = tree.each("loading the programs in headers", programs, (program) => {
      try {
        mudlib.load(program);
        return [];
      } catch (error) {
        if (!(error instanceof SavefileError)) throw error;
        return [error.issues[0]?.file ?? program];
      }
    });
    return faults.flat();
  };
  const faults = faultsWith([]);
  const texts = [...new Set(faults)].map((file) => tree.text(file));
  const asked = texts.flatMap((text) => Array.from(text.matchAll(ASKS_FOR_EFUN), ([, name]) => `-${name}`));
  const lacked = [...new Set(asked)].slice(0, MOST_EFUNS).filter((efun) => faultsWith([efun]).length < faults.length);
  return lacked.length > 0 ? lacked : undefined;
}
