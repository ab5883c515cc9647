// Takes a name's entries out of their directory.
import fs from "node:fs";
import path from "node:path";
import { entryAt, isThere, onDisk } from "../file-names.js";
import { syncDirectory } from "../write/atomic.js";
import { patiently, type Steps } from "../write/steps.js";
import { backupNumbersOf, backupOf } from "./backups.js";
import type { GuardedFile } from "./guarded-file.js";
import type { Entries } from "./root.js";
import type { Turn } from "./write-queue.js";

export function unlink(file: string): Steps {
  return patiently(() => {
    if (isThere(file)) fs.unlinkSync(onDisk(file));
  });
}

/** `file` is the entry in use. Of a symbolic link only the link goes, so there is nothing to keep. */
export function* removal(
  { plain, packed }: Entries,
  file: GuardedFile,
  { sync, withBackups }: { sync: boolean; withBackups: boolean },
  turn: Turn,
): Steps {
  // The plain file that an `.o.gz` hides goes first, or it might come back to life.
  if (file.path === packed) yield* unlink(plain);
  if (entryAt(file.path)?.isSymbolicLink()) yield* unlink(file.path);
  else yield* patiently(() => file.remove(!withBackups));
  turn.landed();
  for (const entry of withBackups ? [plain, packed] : [])
    for (const number of backupNumbersOf(entry)) yield* unlink(backupOf(entry, number));
  if (sync && isThere(path.dirname(plain))) yield* syncDirectory(path.dirname(plain));
}
