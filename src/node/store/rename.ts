// Moves a name's entries and their backups. The system's rename would replace whatever stands in its way, so each file
// first gets its new name as a second one, which fails if that is taken. A crash leaves it under one name or both.
import fs from "node:fs";
import path from "node:path";
import { fail } from "../../issues/error.js";
import { entryAt, folded, isThere, onDisk, spell } from "../file-names.js";
import { errorCode } from "../system-errors.js";
import { syncDirectory } from "../write/atomic.js";
import { freeName, preserve } from "../write/preserve.js";
import { patiently, type Steps } from "../write/steps.js";
import { removeQuietly } from "../write/temporary.js";
import { backupNumbersOf, backupOf, keptAsideEnding } from "./backups.js";
import type { Settings } from "./options.js";
import { unlink } from "./remove.js";
import type { Entries } from "./root.js";

type Move = [from: string, to: string];

export function mayBeOneName(a: string, b: string): boolean {
  return folded(a) === folded(b);
}

function isOneEntry(a: string, b: string): boolean {
  if (!mayBeOneName(a, b) || !isThere(b)) return false;
  if (a === b) return true;
  const [first, second] = [a, b].map((file) => fs.statSync(onDisk(path.dirname(file)), { bigint: true }).ino);
  if (first !== second) return false;
  // Their inodes would not tell two spellings from two hard links.
  const names = new Set([path.basename(a), path.basename(b)]);
  return fs.readdirSync(onDisk(path.dirname(a)), "buffer").filter((name) => names.has(spell(name))).length < 2;
}

function refuseTaken(file: string): never {
  return fail("bad-name", "cannot rename the savefile: the new name is taken", { file });
}

/** A symbolic link goes on leading where it did. */
function giveSecondName([from, to]: Move): void {
  try {
    if (entryAt(from)?.isSymbolicLink()) {
      const target = spell(fs.readlinkSync(onDisk(from), "buffer"));
      const way = path.relative(path.dirname(to), path.dirname(from));
      fs.symlinkSync(onDisk(way && !path.isAbsolute(target) ? way + path.sep + target : target), onDisk(to));
    } else preserve(from, to);
  } catch (error) {
    if (errorCode(error) === "EEXIST") refuseTaken(to);
    throw error;
  }
}

/** The file in use comes first, and before the plain one that it may hide. */
function movesOf(from: Entries, to: Entries): { files: Move[]; backups: Move[] } {
  const twins: Move[] = [
    [from.packed, to.packed],
    [from.plain, to.plain],
  ];
  return {
    files: twins.filter(([old]) => isThere(old)),
    backups: twins.flatMap(([old, next]) =>
      backupNumbersOf(old).map((number): Move => [backupOf(old, number), backupOf(next, number)]),
    ),
  };
}

/** Backups that outlived the name's last file must neither be replaced nor pass for those of its next. */
function* setOrphansAside({ plain, packed }: Entries, settings: Settings): Steps {
  const reason = "orphaned";
  for (const entry of [plain, packed]) {
    for (const file of backupNumbersOf(entry).map((number) => backupOf(entry, number))) {
      const keptAs = freeName(file, keptAsideEnding(reason));
      yield* patiently(() => fs.renameSync(onDisk(file), onDisk(keptAs)));
      settings.onKeptAside?.({ file, keptAs, reason });
    }
  }
}

/** Calls `onMoved` once the file is no longer under its old name. A failure before that leaves it where it was. */
export function* renaming(from: Entries, to: Entries, settings: Settings, onMoved: () => void): Steps {
  const { files, backups } = movesOf(from, to);
  const sync = function* ({ plain }: Entries): Steps {
    if (settings.sync) yield* syncDirectory(path.dirname(plain));
  };
  if (files.every((move) => isOneEntry(...move))) {
    for (const [old, next] of [...files, ...backups]) yield* patiently(() => fs.renameSync(onDisk(old), onDisk(next)));
    onMoved();
    return yield* sync(to);
  }

  const made: string[] = [];
  const claim = function* (moves: Move[]): Steps {
    for (const move of moves) {
      yield* patiently(() => giveSecondName(move));
      made.push(move[1]);
    }
  };
  const checkTwins = (): void => {
    for (const twin of [to.plain, to.packed]) if (!made.includes(twin) && isThere(twin)) refuseTaken(twin);
  };
  try {
    checkTwins();
    yield* claim(files);
    // Again, for a writer that came in between.
    checkTwins();
    yield* setOrphansAside(to, settings);
    yield* claim(backups);
    yield* sync(to);
    for (const [old] of files.toReversed()) yield* unlink(old);
  } catch (error) {
    // A new name is taken back only while the old one still stands.
    for (const [old, next] of [...backups, ...files.toReversed()])
      if (made.includes(next) && isThere(old)) removeQuietly(next);
    throw error;
  }
  onMoved();
  for (const [old] of backups) yield* unlink(old);
  yield* sync(from);
}
