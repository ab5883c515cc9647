import fs from "node:fs";
import type { CheckOptions } from "../edit/bound-file.js";
import type { Issue } from "../issues/error.js";
import type { Source } from "../savefile/open.js";
import { mismatchOf } from "../savefile/verdict.js";
import { onDisk } from "./file-names.js";

/** A warning, if the driver would not get at this file's text. */
export function gzipMismatches(source: Source, file: string, isPacked: boolean, options: CheckOptions): Issue[] {
  if (options.driverCheck === false) return [];
  if (!source.dialect.readsGzip) {
    // A MUD that embeds us may compress. One that names its driver does not.
    return options.dialect && isPacked ? [mismatchOf(source, "does not read gzip", "gunzip mends it")] : [];
  }
  const packed = `${file}.gz`;
  if (!file.endsWith(".o") || !fs.existsSync(onDisk(packed))) return [];
  return [mismatchOf(source, `reads ${packed}, and not this file beside it`, "remove the one that is stale")];
}
