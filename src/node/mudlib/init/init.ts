// Looks at a mudlib, and writes its project file.
import fs from "node:fs";
import path from "node:path";
import { DIALECTS } from "../../../dialects/table.js";
import { BoundFile } from "../../../edit/bound-file.js";
import { fail, leniently } from "../../../issues/error.js";
import { withinEngineLimits } from "../../../issues/limits.js";
import { quote } from "../../../issues/quote.js";
import { UTF8 } from "../../../text/source/codec.js";
import { groupBy, sampleOf, votesFor } from "../../../tools/init/names.js";
import { type Owned, patternsApart, type Rule, rulesFor } from "../../../tools/init/patterns.js";
import { getCodec } from "../../codecs.js";
import { isThere, onDisk } from "../../file-names.js";
import { unpack } from "../../read-file.js";
import { rewriteFile } from "../../rewrite.js";
import { withIoErrors } from "../../system-errors.js";
import { isWithin } from "../../walk.js";
import { FROM_HEADER, findProject, PROJECT_FILE, type Project, type ProjectSettings, readProject } from "../project.js";
import { savefileTest } from "../savefiles.js";
import { type DriverSetup, findRoot, readMaster } from "./driver.js";
import { guessEncodingOf } from "./encoding.js";
import { type Placement, Placer } from "./place.js";
import { groupsOf, type InitReport, unplacedOf } from "./report.js";
import { readSavefiles, type Survey } from "./savefiles.js";
import { includeDirsFromRoot, lackedEfuns, sourceSettings } from "./source-settings.js";
import { INNER_BACKUP_DIR, type Progress, Tree } from "./tree.js";
import { KeptPatterns, withFlags } from "./update.js";

const TYPE_SAMPLE = 1000;
const TYPE_SAMPLE_PER_PROGRAM = 5;

const shown = (file: string): string => path.relative(".", file) || ".";

function refuseExisting(root: string): void {
  const file = path.join(root, PROJECT_FILE);
  if (isThere(file))
    fail("io", "there is a project file already, and init overwrites none; --update adds the new files to it", {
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
    fs.unlinkSync(onDisk(file));
    throw error;
  } finally {
    fs.closeSync(descriptor);
  }
}

interface Patterns {
  rules: Rule[];
  programs: NonNullable<ProjectSettings["programs"]>;
}

/** A doubtful file counts if a program's code saves it, or if a wildcard would give it its neighbours' program. */
function settle(
  all: readonly Placement[],
  patternsFor: (placements: Placement[]) => Patterns,
): Patterns & { placements: Placement[] } {
  const counted = new Set(all.filter(({ file, match }) => !file.isDoubtful || match?.confidence === "certain"));
  for (;;) {
    const placements = all.filter((one) => counted.has(one));
    const patterns = patternsFor(placements);
    const isRead = savefileTest(patterns.programs);
    for (const one of all) if (isRead(one.file.path)) counted.add(one);
    if (counted.size === placements.length) return { ...patterns, placements };
  }
}

function ownersOf(placements: readonly Placement[], all: Survey["savefiles"]): Owned[] {
  const goesByHeaders = all.filter(({ program }) => program !== undefined).length > all.length / 2;
  return placements.map((placement) => ownedBy(placement, goesByHeaders));
}

/** Patterns for the files that hold something else, and would be read all the same. */
function patternsToIgnore({ foreign, savefiles }: Survey, strangers: readonly string[]): string[] {
  return patternsApart(
    [...foreign, ...strangers],
    savefiles.map((file) => file.path),
  );
}

/** What both ways of running find. */
type Findings = Pick<
  InitReport,
  "settings" | "setupFrom" | "guessedEncoding" | "types" | "foreign" | "strangers" | "updated"
> & {
  placements: Placement[];
  rules: Rule[];
};

function create(tree: Tree, configured: DriverSetup | undefined, given: ProjectSettings): Findings {
  refuseExisting(tree.root);
  const survey = readSavefiles(tree, tree.files, savefileTest({}));
  const savefiles = survey.savefiles.filter(({ isDoubtful }) => !isDoubtful);
  if (savefiles.length + tree.programs.length === 0)
    fail("io", "there are no programs and no savefiles here; name the mudlib's directory", { file: shown(tree.root) });

  // A mudlib that was ported keeps files of its former driver, and a header outweighs only a setup that none bears out.
  const headers = votesFor(savefiles.flatMap((file) => file.dialect ?? []));
  const setups = [configured, readMaster(tree)];
  const borneOut = setups.find((one) => one && headers.has(one.dialect));
  const setup = borneOut ?? setups.find(Boolean);
  const { dialect: named, encoding: namedEncoding, ...rest } = given;
  const guessedEncoding = namedEncoding ? undefined : guessEncodingOf(tree, survey.census, savefiles.length);
  const settings = sourceSettings(tree, setup, {
    dialect: named ?? (borneOut ?? configured)?.dialect ?? headers.winner() ?? setup?.dialect,
    encoding: namedEncoding ?? guessedEncoding?.name,
    ...rest,
  });
  if (settings.dialect === setup?.dialect) settings.driverLimits ??= setup?.driverLimits;
  settings.efuns = lackedEfuns(tree, settings, savefiles);
  const placer = new Placer(tree, settings);
  const hasHeaders = settings.dialect !== undefined && DIALECTS[settings.dialect].programIn !== undefined;
  const { placements, rules, programs } = settle(placer.place(survey.savefiles), (counted) => {
    const rules = rulesFor(ownersOf(counted, savefiles), tree.programs, hasHeaders ? FROM_HEADER : null);
    return { rules, programs: Object.fromEntries(rules.map(({ pattern, owner }) => [pattern, owner])) };
  });
  const placed = placements.filter(({ match }) => match);
  const types = tryTypes(tree, placer, placed, settings);

  if (types.illTyped >= Math.max(3, types.tried / 50)) settings.typeCheck = false;
  settings.backupDir ??= backupDirFor(tree.root);
  const strangers = survey.unrelated.filter(savefileTest(programs));
  const ignore = patternsToIgnore(survey, strangers);
  if (ignore.length > 0) settings.ignore = ignore;
  settings.programs = programs;
  const file = path.join(tree.root, PROJECT_FILE);
  withIoErrors("write the project file", shown(file), () =>
    writeNew(file, `${JSON.stringify(settings, undefined, 2)}\n`),
  );
  const setupFrom = setup && shown(setup.file);
  return { settings, setupFrom, guessedEncoding, types, foreign: survey.foreign.length, strangers, placements, rules };
}

/** It guesses no setting again, since the keeper may have taken one out. */
function update(tree: Tree, project: Project, given: ProjectSettings): Findings {
  const file = path.join(tree.root, PROJECT_FILE);
  const stored = tree.bytes(PROJECT_FILE) ?? new Uint8Array();
  const settings = withFlags(project.settings, given);
  const backups = path.resolve(tree.root, settings.backupDir ?? INNER_BACKUP_DIR);
  const isBackup = (name: string): boolean =>
    !isWithin(backups, tree.root) && isWithin(backups, path.join(tree.root, name));
  const files = tree.files.filter((name) => !project.ignores(name) && !isBackup(name));
  const survey = readSavefiles(tree, files, savefileTest(settings.programs));
  const kept = new KeptPatterns(project);
  const fresh = survey.savefiles.filter((savefile) => kept.isNew(savefile));
  const { placements, rules, programs } = settle(new Placer(tree, settings).place(fresh), (counted) =>
    kept.extend(ownersOf(counted, survey.savefiles), survey.savefiles, tree.programs),
  );
  const strangers = survey.unrelated.filter(savefileTest(programs));
  if (rules.length > 0) settings.programs = programs;
  // The last match counts, so the keeper's own patterns stay behind the new ones.
  const ignore = patternsToIgnore(survey, strangers).filter((pattern) => !settings.ignore?.includes(pattern));
  if (ignore.length > 0) settings.ignore = [...ignore, ...(settings.ignore ?? [])];

  const changed = JSON.stringify(settings) !== JSON.stringify(project.settings);
  if (changed) {
    const indent = /^[ \t]+/m.exec(UTF8.decode(stored))?.[0] ?? 2;
    const next = UTF8.encode(`${JSON.stringify(settings, undefined, indent)}\n`);
    tree.problems.push(...rewriteFile(shown(file), stored, next).warnings);
  }
  const updated = { changed, known: survey.savefiles.length - fresh.length };
  const types = { tried: 0, illTyped: 0 };
  return { settings, updated, types, foreign: survey.foreign.length, strangers, placements, rules };
}

/** `start` is the mudlib or a directory above it. What is `given` is taken as it is. */
export function initProject(
  start: string,
  options: { given: ProjectSettings; update?: boolean },
  progress: Progress,
): InitReport {
  if (!fs.existsSync(onDisk(start)) || !fs.statSync(onDisk(start)).isDirectory())
    fail("bad-option", `the root ${quote(start)} is no directory`);
  const { encoding, includeDirs } = options.given;
  if (encoding !== undefined) getCodec(encoding);
  if (!options.update) refuseExisting(start);
  const above = options.update ? findProject(start) : undefined;
  const whole = Tree.list(above?.root ?? path.resolve(start), progress);
  const found = above ? undefined : findRoot(whole);
  const tree = whole.below(found?.root ?? "");
  const project = above ?? (options.update ? readProject(tree.root) : undefined);
  const given = { ...options.given, includeDirs: includeDirs && includeDirsFromRoot(tree, includeDirs) };
  const { placements, rules, settings, ...findings } = project
    ? update(tree, project, given)
    : create(tree, found?.setup, given);
  return {
    file: shown(path.join(tree.root, PROJECT_FILE)),
    root: shown(tree.root),
    settings: JSON.parse(JSON.stringify(settings)),
    programs: tree.programs.length,
    savefiles: placements.length,
    placed: placements.filter(({ match }) => match).length,
    outside: whole.savefiles.length - tree.savefiles.length,
    ...findings,
    groups: groupsOf(rules, placements),
    unplaced: unplacedOf(placements),
    warnings: tree.problems,
  };
}
