// One pass over a mudlib's savefiles: their headers, their names and their encoding.
import { leniently } from "../../../issues/error.js";
import { decodeText } from "../../../text/source/decode.js";
import { type Glance, glance, isCompiled, isSource, looksSaved } from "../../../tools/init/glance.js";
import { cached, endingOf } from "../../../tools/init/names.js";
import { unpackWhatRemains } from "../../read-file.js";
import { EncodingCensus } from "./encoding.js";
import type { Tree } from "./tree.js";

export interface Savefile extends Glance {
  path: string;
  /** Neither its ending nor its text proves that it is one, so it counts only if some program's code saves there. */
  isDoubtful?: boolean;
}

export interface Survey {
  savefiles: Savefile[];
  /** The `.o` files that are compiled C or LPC source. */
  foreign: string[];
  /** The files with other endings that hold something else. */
  unrelated: string[];
  census: EncodingCensus;
}

const OTHER_ENDING = /^\.[a-z]\w{0,9}$/i;
/** Source, and the copies that people and programs set aside. */
const NO_SAVEFILE = /\.(?:c|h|lpc|bak|back|backup|bk|old|orig|te?mp)\d*$|\.o[._-][^/]*$/i;

/** `isRead` tells the files that the commands take for savefiles as it is. */
export function readSavefiles(tree: Tree, files: readonly string[], isRead: (file: string) => boolean): Survey {
  const survey: Survey = { savefiles: [], foreign: [], unrelated: [], census: new EncodingCensus() };
  const shared = cached((names: string) => names);
  const possible = files.filter(
    (file) => isRead(file) || (OTHER_ENDING.test(endingOf(file)) && !NO_SAVEFILE.test(file)),
  );
  tree.each("reading savefiles", possible, (path) => {
    const start = isRead(path) ? undefined : tree.start(path);
    if (start === "") return;
    const look = start === undefined ? "yes" : looksSaved(start);
    if (look === "no") return void survey.unrelated.push(path);
    const stored = tree.bytes(path) ?? new Uint8Array();
    const bytes = leniently(() => unpackWhatRemains(stored).text) ?? new Uint8Array();
    const { text = "" } = leniently(() => decodeText(bytes)) ?? {};
    const { names, ...header } = glance(text);
    if (isCompiled(stored) || (/^(?:inherit)?$/.test(names) && isSource(text)))
      return void (start === undefined ? survey.foreign : survey.unrelated).push(path);
    if (look === "yes") survey.census.add(path, bytes);
    survey.savefiles.push({ path, names: shared(names), ...header, isDoubtful: look === "perhaps" });
  });
  return survey;
}
