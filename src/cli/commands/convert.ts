import { DIALECT_NAMES, isDialectName } from "../../dialects/table.js";
import { fail, type Issue, SavefileError } from "../../issues/error.js";
import { getCodec, withCodec } from "../../node/codecs.js";
import { savefileFromJson, savefileToJson, type WriteOptions, writeSavefile } from "../../persist/savefile.js";
import { hasComments } from "../../text/grammar/parse.js";
import { isJson } from "../../text/json/decode.js";
import { sameBytes, UTF8 } from "../../text/source/codec.js";
import { moveSource } from "../../tools/migrate/move.js";
import { COMMENTS_LOST } from "../../tools/migrate/rewrite.js";
import { transcode } from "../../tools/transcode.js";
import type { Input } from "../input.js";
import { type Flags, Settings } from "../settings.js";
import { printSavefile, say } from "../terminal.js";
import { readNamed } from "./show.js";

export const FORMS = ["readable", "driver", "json", ...DIALECT_NAMES] as const;
type ConvertFlags = Flags & { to?: (typeof FORMS)[number]; toEncoding?: string };

function converted(
  input: Input,
  settings: Settings,
  { to, format, acceptLoss, toEncoding }: ConvertFlags,
  losses: Issue[],
): Uint8Array {
  const { options } = settings;
  const dialect = isDialectName(to) ? to : undefined;
  const style = to === "readable" ? to : to && "driver";
  const output: WriteOptions = {
    style,
    dialect,
    format,
    acceptLoss,
    limits: options.limits,
    driverCheck: options.driverCheck,
    onWarning: (loss) => losses.push(loss),
  };

  if (toEncoding === undefined) return rewritten(input, settings, to, output, losses);
  const isOnlyTranscoded = to === undefined && format === undefined && !isJson(input.bytes);
  const bytes = isOnlyTranscoded
    ? input.bytes
    : rewritten(input, settings, to, { ...output, driverCheck: false }, losses);
  if (isOnlyTranscoded && hasComments(input.source)) losses.push(COMMENTS_LOST);
  const from = { ...options, dialect: dialect ?? options.dialect };
  return transcode(bytes, from, getCodec(toEncoding), { ...output, dialect: undefined, format: undefined });
}

function rewritten(
  input: Input,
  settings: Settings,
  to: ConvertFlags["to"],
  output: WriteOptions,
  losses: Issue[],
): Uint8Array {
  const { options } = settings;
  const { dialect, format } = output;
  const isFromJson = isJson(input.bytes);
  const program =
    !isFromJson && dialect && dialect !== input.source.header.dialect ? settings.programFor(input) : undefined;
  if (program) {
    const { bytes, warnings } = moveSource(input.source, program, options, output);
    input.warn(warnings);
    return bytes;
  }
  const file = isFromJson ? savefileFromJson(input.bytes, options) : readNamed(input, settings);
  if (isFromJson) input.warn(file.warnings);
  else if (hasComments(input.source)) losses.push(COMMENTS_LOST);
  if (to === "json" && format !== undefined) fail("bad-option", "--format goes with a savefile, not with JSON");
  return to === "json" ? UTF8.encode(savefileToJson(file, options)) : writeSavefile(withCodec(file), output);
}

function adviseOnLoss(error: unknown): never {
  if (!(error instanceof SavefileError) || !error.issues.some(({ code }) => code === "loss")) throw error;
  throw new SavefileError([
    ...error.issues,
    { code: "loss", message: "nothing was converted; --accept-loss converts it all the same" },
  ]);
}

export function convert(path: string, flags: ConvertFlags): number {
  const to = flags.to ?? (flags.json ? "json" : undefined);
  if (to === undefined && flags.format === undefined && flags.toEncoding === undefined)
    fail("bad-option", `convert needs --to ${FORMS.join("|")}, --format or --to-encoding`);
  if (flags.toEncoding !== undefined && (to === "readable" || to === "json"))
    fail("bad-option", `--to-encoding goes with the driver form; the form ${to} is UTF-8`);
  const settings = new Settings(flags, path);
  const input = settings.input(path);
  input.reporting(() => {
    const losses: Issue[] = [];
    let bytes: Uint8Array;
    try {
      bytes = converted(input, settings, { ...flags, to }, losses);
    } catch (error) {
      adviseOnLoss(error);
    }
    if (flags.write && (to === "readable" || to === "json"))
      losses.push({ code: "loss", message: "no driver reads this form; --to driver turns it back" });
    input.warn(losses);
    if (!flags.write) printSavefile(bytes);
    else if (sameBytes(bytes, input.bytes)) say(`${input.name}: unchanged`);
    else say(`${input.name}: converted; the old file is ${input.replace(bytes, true)}`);
  });
  return 0;
}
