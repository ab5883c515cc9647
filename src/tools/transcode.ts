// Moves a file's strings to another encoding. Their escapes are undone first, as half a character can be a backslash.
import { dialectNamed } from "../dialects/table.js";
import { SavefileError } from "../issues/error.js";
import { type Savefile, type WriteOptions, writeSavefile } from "../persist/savefile.js";
import { type Codec, UTF8 } from "../text/source/codec.js";

export function transcode(file: Savefile, codec: Codec, options: WriteOptions): Uint8Array {
  const doubt = file.warnings.find(({ code }) => code === "encoding");
  if (doubt && !file.codec) throw new SavefileError([doubt]);
  if (doubt && !options.acceptLoss) {
    throw new SavefileError([{ ...doubt, code: "loss", message: `some bytes are not ${file.encoding}` }]);
  }
  const { escapesUnicode, formats } = dialectNamed(file.dialect);
  const isDriversOwn = codec.name === UTF8.name && (!escapesUnicode || file.format === formats.at(-1));
  const decoded = { ...file, codec: undefined, driverEncoding: undefined };
  return writeSavefile(decoded, { ...options, style: "driver", codec: isDriversOwn ? undefined : codec });
}
