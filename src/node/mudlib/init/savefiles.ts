// One pass over a mudlib's savefiles: their headers, their names and their encoding.
import { leniently } from "../../../issues/error.js";
import { isAscii, LATIN1 } from "../../../text/source/codec.js";
import { decodeText, isUtf8 } from "../../../text/source/decode.js";
import { guessEncoding } from "../../../text/source/guess-encoding.js";
import { type Glance, glance, isCompiled, isSource } from "../../../tools/init/glance.js";
import { cached, sampleOf } from "../../../tools/init/names.js";
import { unpackWhatRemains } from "../../read-file.js";
import type { Tree } from "./tree.js";

export interface Savefile extends Glance {
  path: string;
}

const SOURCE_SAMPLE = 300;
const SAMPLE_PER_FILE = 1000;

class EncodingCensus {
  utf8 = 0;
  other = 0;
  sample = "";

  add(bytes: Uint8Array, text: string): void {
    // Binary junk is in no encoding.
    if (isAscii(text) || text.includes("\0")) return;
    if (isUtf8(bytes)) this.utf8++;
    else {
      const start = Math.max(0, text.search(/[\x80-\xff]/) - 2);
      if (this.other++ < 1000) this.sample += `${text.slice(start, start + SAMPLE_PER_FILE)}\n`;
    }
  }
}

/** `foreign` are the files that only have the ending of a savefile. */
export function readSavefiles(tree: Tree): { savefiles: Savefile[]; foreign: string[]; encoding?: string } {
  const savefiles: Savefile[] = [];
  const foreign: string[] = [];
  const [saved, source] = [new EncodingCensus(), new EncodingCensus()];
  const shared = cached((names: string) => names);
  tree.each("reading savefiles", tree.savefiles, (path) => {
    const stored = tree.bytes(path) ?? new Uint8Array();

    const bytes = leniently(() => unpackWhatRemains(stored).text) ?? new Uint8Array();
    const { text = "" } = leniently(() => decodeText(bytes)) ?? {};
    const { names, ...header } = glance(text);
    if (isCompiled(stored) || (/^(?:inherit)?$/.test(names) && isSource(text))) return void foreign.push(path);
    saved.add(bytes, text);
    savefiles.push({ path, names: shared(names), ...header });
  });
  for (const file of sampleOf(tree.programs, SOURCE_SAMPLE)) {
    const bytes = tree.bytes(file) ?? new Uint8Array();
    source.add(bytes, LATIN1.decode(bytes));
  }
  const guess = guessEncoding(source.sample + saved.sample);
  const isInSource = source.other > Math.max(source.utf8, Math.min(tree.programs.length, SOURCE_SAMPLE) / 10);
  // A MUD's list of other MUDs may have a few words of any script.
  const isStray = saved.other < savefiles.length / 50 && !isInSource && !/^(?:latin1|windows-1252)$/.test(guess);
  const isOther = saved.utf8 + saved.other > 0 ? saved.other > saved.utf8 && !isStray : isInSource;
  return { savefiles, foreign, encoding: isOther ? guess : undefined };
}
