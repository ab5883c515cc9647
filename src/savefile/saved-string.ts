// Makes the string that `saved(…)` stands for in the readable form.
import { DIALECTS } from "../dialects/table.js";
import { type Issue, SavefileError } from "../issues/error.js";
import type { Limits } from "../issues/limits.js";
import { isIdentifier, quote } from "../issues/quote.js";
import { Fault } from "../text/grammar/fault.js";
import { type Codec, decodeLosslessly, UTF8 } from "../text/source/codec.js";
import type { Syntax } from "../text/source/source.js";
import { type Form, targetOf } from "./form.js";
import { parseHeader } from "./header.js";
import { copyBytes, writeStored } from "./write.js";

export function savedStringWriter(outer: Form, fileCodec: Codec | undefined, limits: Limits): Syntax["writeSaved"] {
  // A driver escapes bytes, so the inner text is written in the encoding of the file around it.
  const codec = outer.driverEncoding === undefined ? undefined : fileCodec;
  return (tag, lines, at) => {
    const form = tag === undefined ? outer : /^#.*$/.test(tag) && parseHeader(`${tag} readable`, at);
    if (!form) throw new Fault("bad-header", 'what comes first in saved(…) is a header, such as "#3:2"', at);
    const misnamed = lines.find(({ name }) => name !== "" && !isIdentifier(name));
    if (misnamed) throw new Fault("syntax", `${quote(misnamed.name)} cannot be the name of a variable`, at);
    const placed = ({ code, message }: Issue): Fault => new Fault(code, `in this saved string: ${message}`, at);
    try {
      const target = targetOf({ ...form, style: "driver", driverEncoding: undefined }, { codec });
      if (lines[0]?.name === "" && DIALECTS[target.dialect].savesBareValues) target.header = undefined;
      const { result, warnings } = writeStored({ lines, arePlain: false }, target, { limits }, copyBytes);
      return { text: decodeLosslessly(result, codec ?? UTF8), warnings: warnings.map(placed) };
    } catch (error) {
      throw error instanceof SavefileError && error.issues[0] ? placed(error.issues[0]) : error;
    }
  };
}
