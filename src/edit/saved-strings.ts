// Several mudlibs keep an item as a string that holds the output of save_variable, save_value or save_object.
import { leniently } from "../issues/error.js";
import { writeSavefile } from "../persist/savefile.js";
import { headerTag } from "../savefile/header.js";
import { openSource } from "../savefile/open.js";
import { read, readFast } from "../savefile/read.js";
import type { SavedContent } from "../text/readable/writer.js";
import { type Codec, decodeLosslessly, encodeLosslessly } from "../text/source/codec.js";
import { findRepeats } from "../values/repeats.js";
import { BoundFile } from "./bound-file.js";

const SAVED_START = /^(?:\([{[/<]|<\d+>=|#\d+:\d+[\r\n]|#\/.*\n)/;
/** A header, or the comma that only a driver puts behind the last element. */
const DRIVER_WRITTEN = /^#|,[}\]/>]\)$/;

/** A driver escapes bytes, and the second byte of a character may be a backslash. So the inner text is read as bytes too. */
function codecOf({ options, savefile }: BoundFile): Codec | undefined {
  return savefile.driverEncoding === undefined ? undefined : options.codec;
}

/**
 * The file that a string of `outer` holds, if it holds one. With `isStrict` it must look as a driver writes it,
 * since a player's text may look like LPC too.
 */
export function unfold(outer: BoundFile, text: unknown, isStrict = false): BoundFile | undefined {
  if (typeof text !== "string" || !SAVED_START.test(text)) return undefined;
  const codec = codecOf(outer);
  const { limits, limitsByDialect, driverCheck } = outer.options;
  const open = (dialect?: BoundFile["options"]["dialect"]): BoundFile | undefined =>
    leniently(() => {
      const input = codec ? encodeLosslessly(text, codec) : text;
      const options = { limits, limitsByDialect, driverCheck, codec, dialect };
      const source = openSource(input, options);
      // The fast reader is not enough: where a CR was saved bare, an inner string's line breaks come back unescaped.
      const reading = readFast(source) ?? (isStrict && !DRIVER_WRITTEN.test(text) ? undefined : read(source));
      return reading && new BoundFile(input, options, source, reading);
    });
  // A value without a header does not say whose escapes it has. It is the outer file's, unless that driver objects.
  const own = text.startsWith("#") ? undefined : open(outer.source.header.dialect);
  return own?.objections().every(({ isAdvisory, limit }) => isAdvisory || limit) ? own : (open() ?? own);
}

export function fold({ input, options }: BoundFile): string {
  return typeof input === "string" ? input : decodeLosslessly(input, options.codec as Codec);
}

/** Tells the readable form which strings to spell `saved(…)`: those that read back from that spelling as they are. */
export function unfolderFor(outer: BoundFile): (text: string) => SavedContent | undefined {
  const { savefile, options, source } = outer;
  const known = new Map<string, SavedContent | undefined>();
  // A file that holds one value is told by how that value starts.
  if (source.header.isSingle) known.set(outer.lines[0]?.value as string, undefined);

  function contentOf(text: string): SavedContent | undefined {
    const inner = unfold(outer, text, true);
    if (!inner) return undefined;
    const { lines, dialect } = inner;
    const tag = headerTag(inner.savefile);
    const isBare = inner.source.header.isSingle && dialect.savesBareValues && dialect === outer.dialect;
    const header = isBare || tag === headerTag(savefile) ? undefined : tag;
    const content = { header, lines, repeats: findRepeats(lines, source.limits.depth) };
    const spelt = writeSavefile(
      { ...savefile, variables: [{ name: "text", value: text }] },
      { style: "readable", limits: options.limits, view: { unfold: (one) => (one === text ? content : undefined) } },
    );
    const { variables, warnings } = read(openSource(spelt, options));
    return variables[0]?.value === text && warnings.length === 0 ? content : undefined;
  }

  return (text) => {
    if (!SAVED_START.test(text)) return undefined;
    if (!known.has(text))
      known.set(
        text,
        leniently(() => contentOf(text)),
      );
    return known.get(text);
  };
}

/** The header of a saved object may name its program, so with another header it is another thing. */
export function haveOneHeader({ source: a }: BoundFile, { source: b }: BoundFile): boolean {
  return a.header.header === b.header.header && a.header.isSingle === b.header.isSingle;
}
