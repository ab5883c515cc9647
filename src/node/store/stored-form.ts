// How a file that stands in a store's directory was written.

import { DEFAULT_DIALECT } from "../../dialects/table.js";
import { leniently } from "../../issues/error.js";
import { withinEngineLimits } from "../../issues/limits.js";
import { inEncodingOf, type Savefile, savefileOf } from "../../persist/savefile.js";
import { type Target, targetOf } from "../../savefile/form.js";
import { openSource, type ReadOptions, type Source } from "../../savefile/open.js";
import { read } from "../../savefile/read.js";
import type { UseBytes } from "../../savefile/write.js";
import { isGzip } from "../../text/source/decode.js";
import { unpack } from "../read-file.js";

/** All that a save needs to write a file as it came. */
export interface StoredForm {
  target: Target;
  encode: UseBytes<Uint8Array>;
  isCompressed: boolean;
}

interface Description {
  /** Without its variables. */
  file: Savefile;
  /** It has no header, and its text was read by a guess, or is not what its dialect's driver writes. */
  isDoubtful: boolean;
}

function isUnlikeItsDialect({ dialect, text }: Source): boolean {
  return !dialect.recognises?.(text) && dialect.mayHaveWritten?.(text) === false;
}

/** Undefined if it is no savefile. `isSettled`: it is known to read in the dialect that the options name. */
function describe(stored: Uint8Array, options: ReadOptions, isSettled = false): Description | undefined {
  const attempt = (choice: ReadOptions): Description | undefined =>
    leniently(() =>
      withinEngineLimits(() => {
        const source = openSource(unpack(stored, options.limits), { ...choice, headerDecides: true });
        const { bodyStart, format } = source.header;
        // Without a header, only the text can show that it is a savefile.
        const body = bodyStart === 0 && !isSettled ? read(source) : undefined;
        if (body?.variables.length === 0) return undefined;
        const isGuessed = body?.warnings.some(({ code }) => code === "ambiguous-string") ?? false;
        return {
          file: savefileOf(source, { variables: [], format, warnings: [] }, options.codec),
          isDoubtful: isGuessed || (bodyStart === 0 && isUnlikeItsDialect(source)),
        };
      }),
    );
  return attempt(options) ?? (options.dialect && attempt({ ...options, dialect: undefined }));
}

export function storedFormOf(stored: Uint8Array, options: ReadOptions): StoredForm | undefined {
  const file = describe(stored, options)?.file;
  if (!file) return undefined;
  const target = targetOf(file, {});
  return { target, encode: inEncodingOf(file, target, {}), isCompressed: isGzip(stored) };
}

/** A file without a header counts as the store's own, unless its text says otherwise or had to be read by a guess. */
export function isOtherDialect(
  stored: Uint8Array,
  snapshot: Uint8Array,
  options: ReadOptions,
  wasRestored: boolean,
): boolean {
  if (haveOneHeader(stored, snapshot)) return false;
  const found = describe(stored, options, wasRestored && options.dialect !== undefined);
  return found !== undefined && (found.isDoubtful || found.file.dialect !== (options.dialect ?? DEFAULT_DIALECT));
}

function haveOneHeader(stored: Uint8Array, snapshot: Uint8Array): boolean {
  if (snapshot[0] !== "#".charCodeAt(0)) return false;
  const header = snapshot.subarray(0, snapshot.indexOf(10) + 1);
  return header.every((byte, at) => stored[at] === byte);
}
