import { BoundFile } from "../../edit/bound-file.js";
import { counted } from "../../issues/error.js";
import { withCodec } from "../../node/codecs.js";
import { savefileToJson } from "../../persist/savefile.js";
import { withoutPlace } from "../../savefile/verdict.js";
import { inOtherForm } from "../../tools/convert.js";
import { salvage as salvageText } from "../../tools/salvage.js";
import { printIssues } from "../messages.js";
import { type Flags, Settings } from "../settings.js";
import { print, printSavefile, say } from "../terminal.js";

export function salvage(path: string, flags: Flags): number {
  const input = new Settings(flags, path).input(path);
  const { options } = input;
  return input.reporting(() => {
    const damage = input.unpackWhatRemains();
    const { file, lost, repairs } = salvageText(input.bytes, options);
    const errors = damage ? [damage.issue, ...lost] : lost;
    printIssues("error", errors, input);
    for (const done of repairs) say(`${input.name}: ${done}`);
    input.warn(repairs.length > 0 ? file.reading.warnings.map(withoutPlace) : file.reading.warnings);
    if (flags.json) print(savefileToJson(file.savefile, options));
    else {
      const rescued = inOtherForm(
        new BoundFile(file.input, options, file.source, file.reading, withCodec(file.savefile)),
        {},
        true,
      );
      input.warn(rescued.warnings);
      printSavefile(rescued.file.bytes);
    }
    if (damage && damage.kind !== "cut off")
      say(
        `${input.name}: took what could be unpacked; damage can change a value and leave it readable, so look them over`,
      );
    const isWhole = damage?.kind === "checksum";
    const names = new Set(
      (isWhole ? lost : errors).map(({ path, line }) => path ?? (line ? `line ${line}` : "the end of the file")),
    );
    const losses = [...names].join(", ") || (isWhole ? "nothing that shows" : "nothing");
    say(`${input.name}: salvaged ${counted(file.lines.length, "variable")}; lost: ${losses}`);
    return errors.length > 0 ? 1 : 0;
  });
}
