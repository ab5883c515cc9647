// Looks at a mudlib, and writes its project file.
import fs from "node:fs";
import path from "node:path";
import { DIALECTS } from "../../../dialects/table.js";
import { BoundFile } from "../../../edit/bound-file.js";
import { fail, leniently } from "../../../issues/error.js";
import { withinEngineLimits } from "../../../issues/limits.js";
import { quote } from "../../../issues/quote.js";
import { groupBy, sampleOf, votesFor } from "../../../tools/init/names.js";
import { type Owned, patternsApart, rulesFor } from "../../../tools/init/patterns.js";
import { getCodec } from "../../codecs.js";
import { isThere, onDisk } from "../../file-names.js";
import { unpack } from "../../read-file.js";
import { withIoErrors } from "../../system-errors.js";
import { FROM_HEADER, PROJECT_FILE, type ProjectSettings } from "../project.js";
import { findRoot, readMaster } from "./driver.js";
import { type Placement, Placer } from "./place.js";
import { groupsOf, type InitReport, unplacedOf } from "./report.js";
import { readSavefiles } from "./savefiles.js";
import { lackedEfuns, sourceSettings } from "./source-settings.js";
import { INNER_BACKUP_DIR, type Progress, Tree } from "./tree.js";

const TYPE_SAMPLE = 1000;
const TYPE_SAMPLE_PER_PROGRAM = 5;

const shown = (file: string): string => path.relative(".", file) || ".";

function refuseExisting(root: string): void {
  const file = path.join(root, PROJECT_FILE);
  if (isThere(file))
    fail("io", "there is a project file already, and init overwrites none; move it away to start afresh", {
      file: shown(file),
    });
}

/** Outside the live tree, wizards cannot read the backups. */
function backupDirFor(root: string): string {
  try {
    fs.accessSync(onDisk(path.dirname(root)), fs.constants.W_OK);
    if (path.dirname(root) !== root) return `../${path.basename(root)}-backups`;
  } catch {
    // The parent is not ours.
  }
  return INNER_BACKUP_DIR;
}

/** One or two such files are slips, for `check` to find. More show that the code itself stores what it likes. */
function tryTypes(tree: Tree, placer: Placer, placed: Placement[], settings: ProjectSettings): InitReport["types"] {
  const codec = settings.encoding === undefined ? undefined : getCodec(settings.encoding);
  const ofEach = [...groupBy(placed, ({ match }) => match?.program).values()];
  const sample = [
    ...new Set([...sampleOf(placed, TYPE_SAMPLE), ...ofEach.flatMap((all) => sampleOf(all, TYPE_SAMPLE_PER_PROGRAM))]),
  ];
  const isIllTyped = ({ file, match }: Placement): boolean => {
    const program = match && placer.load(match.program, placer.dialectOf(file));
    if (typeof program !== "object") return false;
    const options = { dialect: settings.dialect, headerDecides: true, codec, program };
    const { errors } = new BoundFile(unpack(tree.bytes(file.path) ?? new Uint8Array()), options).findings();
    return errors.some(({ issue }) => issue.code === "type-mismatch");
  };
  const verdicts = tree.each("trying types", sample, (one) =>
    leniently(() => withinEngineLimits(() => isIllTyped(one))),
  );
  return { tried: sample.length, illTyped: verdicts.filter(Boolean).length };
}

function ownedBy({ file, match, isByHeader }: Placement, goesByHeaders: boolean): Owned {
  const { path, program, names } = file;
  if (isByHeader) return { path, owner: FROM_HEADER };
  // Where the driver writes headers, later files will have theirs.
  if (match && goesByHeaders) return { path, owner: match.program, isSingular: true };
  if (match) return { path, owner: match.program, isSingular: match.isSingular, base: match.base };
  return { path, owner: (names === "" || goesByHeaders) && program === undefined ? undefined : null };
}

/** Fails if the file has appeared meanwhile, and leaves no half of one. */
function writeNew(file: string, text: string): void {
  const descriptor = fs.openSync(onDisk(file), "wx");
  try {
    fs.writeFileSync(descriptor, text);
  } catch (error) {
    fs.rmSync(onDisk(file));
    throw error;
  } finally {
    fs.closeSync(descriptor);
  }
}

/** `start` is the mudlib or a directory above it. What is `given` is taken as it is. */
export function initProject(start: string, given: ProjectSettings, progress: Progress): InitReport {
  if (!fs.existsSync(onDisk(start)) || !fs.statSync(onDisk(start)).isDirectory())
    fail("bad-option", `the root ${quote(start)} is no directory`);
  if (given.encoding !== undefined) getCodec(given.encoding);
  refuseExisting(start);
  const whole = Tree.list(path.resolve(start), progress);
  const found = findRoot(whole);
  const tree = whole.below(found.root);
  refuseExisting(tree.root);
  const { savefiles, foreign, encoding } = readSavefiles(tree);
  if (savefiles.length + tree.programs.length === 0)
    fail("io", "there are no programs and no savefiles here; name the mudlib's directory", { file: start });

  // A mudlib that was ported keeps files of its former driver, and a header outweighs only a setup that none bears out.
  const headers = votesFor(savefiles.flatMap((file) => file.dialect ?? []));
  const setups = [found.setup, readMaster(tree)];
  const borneOut = setups.find((one) => one && headers.has(one.dialect));
  const setup = borneOut ?? setups.find(Boolean);
  const { dialect: named, encoding: namedEncoding, ...rest } = given;
  const settings = sourceSettings(tree, setup, {
    dialect: named ?? (borneOut ?? found.setup)?.dialect ?? headers.winner() ?? setup?.dialect,
    encoding: namedEncoding ?? encoding,
    ...rest,
  });
  if (settings.dialect === found.setup?.dialect) settings.driverLimits ??= found.setup?.driverLimits;
  settings.efuns = lackedEfuns(tree, settings, savefiles);
  const placer = new Placer(tree, settings);
  const placements = placer.place(savefiles);
  const placed = placements.filter(({ match }) => match);
  const types = tryTypes(tree, placer, placed, settings);
  const hasHeaders = settings.dialect !== undefined && DIALECTS[settings.dialect].programIn !== undefined;
  const goesByHeaders = savefiles.filter(({ program }) => program !== undefined).length > savefiles.length / 2;
  const owned = placements.map((placement) => ownedBy(placement, goesByHeaders));
  const rules = rulesFor(owned, tree.programs, hasHeaders ? FROM_HEADER : null);

  if (types.illTyped >= Math.max(3, types.tried / 50)) settings.typeCheck = false;
  settings.backupDir ??= backupDirFor(tree.root);
  if (foreign.length > 0)
    settings.ignore = patternsApart(
      foreign,
      savefiles.map((file) => file.path),
    );
  settings.programs = Object.fromEntries(rules.map(({ pattern, owner }) => [pattern, owner]));
  const file = path.join(tree.root, PROJECT_FILE);
  const text = `${JSON.stringify(settings, undefined, 2)}\n`;
  withIoErrors("write the project file", shown(file), () => writeNew(file, text));
  return {
    file: shown(file),
    root: shown(tree.root),
    setupFrom: setup && shown(setup.file),
    settings: JSON.parse(text),
    programs: tree.programs.length,
    savefiles: savefiles.length,
    placed: placed.length,
    foreign: foreign.length,
    outside: whole.savefiles.length - tree.savefiles.length,
    types,
    groups: groupsOf(rules, placements),
    unplaced: unplacedOf(placements),
    warnings: tree.problems,
  };
}
