import { counted } from "../../issues/error.js";
import { withCodec } from "../../node/codecs.js";
import { savefileToJson, writeSavefile } from "../../persist/savefile.js";
import { salvageSavefile } from "../../tools/salvage.js";
import { printIssues } from "../messages.js";
import { type Flags, Settings } from "../settings.js";
import { print, printSavefile, say } from "../terminal.js";

export function salvage(path: string, flags: Flags): number {
  const settings = new Settings(flags, path);
  const input = settings.input(path);
  const { options } = settings;
  return input.reporting(() => {
    const damage = input.unpackWhatRemains();
    const { file, lost } = salvageSavefile(input.bytes, options);
    const errors = [...damage, ...lost];
    printIssues("error", errors, input);
    input.warn(file.warnings);
    if (flags.json) print(savefileToJson(file, options));
    else
      printSavefile(
        writeSavefile(withCodec(file), {
          limits: options.limits,
          driverCheck: options.driverCheck,
          acceptLoss: true,
          onWarning: input.onWarning,
        }),
      );
    // A checksum fails only when all has been unpacked, and does not tell where the damage is.
    const isWhole = damage.some(({ message }) => /incorrect (?:data|length) check/.test(message));
    if (damage.some(({ message }) => !/unexpected end/.test(message)))
      say(
        `${input.name}: took what could be unpacked; damage can change a value and leave it readable, so look them over`,
      );
    const names = new Set(
      (isWhole ? lost : errors).map(({ path, line }) => path ?? (line ? `line ${line}` : "the end of the file")),
    );
    say(
      `${input.name}: salvaged ${counted(file.variables.length, "variable")}; lost: ${[...names].join(", ") || (isWhole ? "nothing that shows" : "nothing")}`,
    );
    return errors.length > 0 ? 1 : 0;
  });
}
