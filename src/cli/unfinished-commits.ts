// A store's commit of several files may have been interrupted. Until a store opens them again, some are old and some new.
import fs from "node:fs";
import path from "node:path";
import type { Issue } from "../issues/error.js";
import { onDisk, realPath } from "../node/file-names.js";
import { CommitRecord, directoriesAbove, isRecord } from "../node/store/commit-record.js";
import { cached } from "../tools/init/names.js";

/** A directory or a record that cannot be read must not keep a keeper from the savefile. */
function orNone<T>(look: () => T[]): T[] {
  try {
    return look();
  } catch {
    return [];
  }
}

/** The files of the unfinished commits that have their records in a directory. */
function committedFrom(directory: string): string[] {
  return orNone(() => fs.readdirSync(onDisk(directory)).filter(isRecord)).flatMap((name) =>
    orNone(() => {
      const record = CommitRecord.read(path.join(directory, name));
      return record?.waiting().length ? record.entries.map(({ file }) => file) : [];
    }),
  );
}

/** Each directory is looked at once. */
export function commitWarner(): (file: string) => Issue[] {
  const committed = cached(committedFrom);
  const namesIn = cached((directory: string) => {
    const [real] = orNone(() => [realPath(directory)]);
    const files = real ? [real, ...directoriesAbove(real)].flatMap(committed) : [];
    return new Set(files.filter((file) => path.dirname(file) === real).map((file) => path.basename(file)));
  });
  const message =
    "the file is part of an unfinished commit, so it may be older or newer than the others; open its store once to finish that before you change it";
  return (file) => (namesIn(path.dirname(file)).has(path.basename(file)) ? [{ code: "io", message }] : []);
}
