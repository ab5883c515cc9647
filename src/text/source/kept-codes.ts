// Some characters have two codes. A file that is written anew keeps the ones that its strings had.
import type { Issue } from "../../issues/error.js";
import { type Codec, sameBytes } from "./codec.js";

/** The bytes of each string that the codec would write otherwise. */
export type KeptCodes = Map<string, Uint8Array>;

/** Reads as `codec` does, and fills `kept`. A string that also occurs with the usual codes is left out. */
export function recordingCodes(codec: Codec, kept: KeptCodes): Codec {
  const usual = new Set<string>();
  return {
    ...codec,
    decode(bytes) {
      const text = codec.decode(bytes);
      if (usual.has(text) || /[\ufffd\p{Surrogate}]/u.test(text)) return text;
      if (sameBytes(codec.encode(text), bytes)) {
        usual.add(text);
        kept.delete(text);
      } else kept.set(text, Uint8Array.from(bytes));
      return text;
    },
  };
}

export function withKeptCodes(codec: Codec, kept: KeptCodes): Codec {
  const encode = (text: string): Uint8Array => {
    const bytes = kept.get(text);
    return bytes && codec.decode(bytes) === text ? bytes : codec.encode(text);
  };
  return { name: codec.name, decode: (bytes) => codec.decode(bytes), encode };
}

/** Ends the message about two keys that read as one. The driver compares bytes, so both of their values are live. */
export const TWIN_KEY =
  "occurs with two codes for one character; the driver keeps both, but only the last is read here";

export function twinKeysIn(warnings: readonly Issue[]): Issue[] {
  return warnings.filter(({ code, message }) => code === "duplicate" && message.endsWith(TWIN_KEY));
}
