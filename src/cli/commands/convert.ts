import { DIALECT_NAMES, isDialectName } from "../../dialects/table.js";
import { fail, type Issue, leniently, SavefileError } from "../../issues/error.js";
import { getCodec, withCodec } from "../../node/codecs.js";
import { PROJECT_FILE } from "../../node/mudlib/project.js";
import { savefileFromJson, savefileToJson, type WriteOptions, writeSavefile } from "../../persist/savefile.js";
import { hasComments } from "../../text/grammar/parse.js";
import { isJson } from "../../text/json/decode.js";
import { sameBytes, UTF8 } from "../../text/source/codec.js";
import { moveSource } from "../../tools/migrate/move.js";
import { COMMENTS_LOST } from "../../tools/migrate/rewrite.js";
import { seemsTranscoded, transcode } from "../../tools/transcode.js";
import { backupBefore } from "../backups.js";
import { Batch, isOneFile, type Rewrite } from "../batch.js";
import type { Input } from "../input.js";
import { type ActiveRun, changeFile } from "../run.js";
import { type Flags, Settings } from "../settings.js";
import { printSavefile, say } from "../terminal.js";
import { readNamed } from "./show.js";

export const FORMS = ["readable", "driver", "json", ...DIALECT_NAMES] as const;
type ConvertFlags = Flags & { to?: (typeof FORMS)[number]; toEncoding?: string };
type Warn = (warnings: readonly Issue[]) => void;

const NO_DRIVER_READS: Issue = { code: "loss", message: "no driver reads this form; --to driver turns it back" };

function converted(
  input: Input,
  settings: Settings,
  { to, format, acceptLoss, toEncoding }: ConvertFlags,
  losses: Issue[],
  warn: Warn,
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

  if (toEncoding === undefined) return rewritten(input, settings, to, output, losses, warn);
  const isOnlyTranscoded = to === undefined && format === undefined && !isJson(input.bytes);
  const bytes = isOnlyTranscoded
    ? input.bytes
    : rewritten(input, settings, to, { ...output, driverCheck: false }, losses, warn);
  const from = { ...options, dialect: dialect ?? options.dialect };
  const result = transcode(bytes, from, getCodec(toEncoding), { ...output, dialect: undefined, format: undefined });
  if (isOnlyTranscoded && !sameBytes(result, bytes) && hasComments(input.source)) losses.push(COMMENTS_LOST);
  return result;
}

function rewritten(
  input: Input,
  settings: Settings,
  to: ConvertFlags["to"],
  output: WriteOptions,
  losses: Issue[],
  warn: Warn,
): Uint8Array {
  const { options } = settings;
  const { dialect, format } = output;
  const isFromJson = isJson(input.bytes);
  const program =
    !isFromJson && dialect && dialect !== input.source.header.dialect ? settings.programFor(input) : undefined;
  if (program) {
    const { bytes, warnings } = moveSource(input.source, program, options, output);
    warn(warnings);
    return bytes;
  }
  const file = isFromJson ? savefileFromJson(input.bytes, options) : readNamed(input, settings, warn);
  if (isFromJson) warn(file.warnings);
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

export async function convert(paths: string[], flags: ConvertFlags): Promise<number> {
  // For several files, --json is about the report.
  const to = flags.to ?? (flags.json && isOneFile(paths) ? "json" : undefined);
  if (to === undefined && flags.format === undefined && flags.toEncoding === undefined)
    fail("bad-option", `convert needs --to ${FORMS.join("|")}, --format or --to-encoding`);
  if (flags.toEncoding !== undefined && (to === "readable" || to === "json"))
    fail("bad-option", `--to-encoding goes with the driver form; the form ${to} is UTF-8`);
  const settings = new Settings(flags, paths[0]);
  const stale = staleEncoding(settings, flags);
  let status: number;
  if (isOneFile(paths)) {
    const input = settings.input(paths[0]);
    const work = (run?: ActiveRun): number => convertOne(input, settings, { ...flags, to }, run);
    status = flags.write ? await changeFile(settings, input, work) : work();
  } else status = await convertEach(paths, settings, flags);
  if (stale && (flags.write || !isOneFile(paths))) say(stale);
  return status;
}

function staleEncoding({ project }: Settings, { toEncoding }: ConvertFlags): string | undefined {
  const [named, target] = [
    project?.settings.encoding,
    toEncoding === undefined ? undefined : getCodec(toEncoding).name,
  ];
  if (!named || !target || named.toLowerCase() === target || leniently(() => getCodec(named).name) === target)
    return undefined;
  return `${PROJECT_FILE} still says "encoding": "${named}". Once the files are converted, make it "${target}", or they will be misread.`;
}

function lossesOfForm({ to, write }: ConvertFlags): Issue[] {
  return write && (to === "readable" || to === "json") ? [NO_DRIVER_READS] : [];
}

function convertOne(input: Input, settings: Settings, flags: ConvertFlags, run?: ActiveRun): number {
  const warn: Warn = (warnings) => input.warn(flags.quiet ? [] : warnings);
  input.reporting(() => {
    const losses: Issue[] = [];
    let bytes: Uint8Array;
    try {
      bytes = isTranscodedBackup(input, settings, flags)
        ? input.bytes
        : converted(input, settings, flags, losses, warn);
    } catch (error) {
      adviseOnLoss(error);
    }
    warn(losses.concat(lossesOfForm(flags)));
    if (!run) printSavefile(bytes);
    else if (sameBytes(bytes, input.bytes)) say(`${input.name}: unchanged`);
    else say(`${input.name}: converted; the old file is ${run.replace(input, bytes)}`);
  });
  return 0;
}

/** Whether the file is what this very change of encoding makes of its last backup. A second one would garble it. */
function isTranscodedBackup(input: Input, settings: Settings, flags: ConvertFlags): boolean {
  const backup =
    flags.toEncoding === undefined ? undefined : backupBefore("--to-encoding", input.path, settings.backups);
  const redo = (old: string): boolean =>
    sameBytes(
      converted(settings.input(old), settings, { ...flags, acceptLoss: true }, [], () => {}),
      input.bytes,
    );
  return backup !== undefined && leniently(() => redo(backup)) === true;
}

/** Undefined unless the strings are in the new encoding already, or seem to be, which is worth a warning. */
function transcodedBefore(input: Input, settings: Settings, flags: ConvertFlags): Issue[] | undefined {
  if (flags.toEncoding === undefined) return undefined;
  if (isTranscodedBackup(input, settings, flags)) return [];
  const codec = getCodec(flags.toEncoding);
  if (isJson(input.bytes) || input.source.header.style !== "driver") return undefined;
  if (!seemsTranscoded(input.bytes, settings.options, codec)) return undefined;
  const message = `the text reads as ${codec.name} already, so it is left alone; if it is not that, convert it by itself with --accept-loss`;
  return [{ code: "encoding", message }];
}

function convertEach(paths: string[], settings: Settings, flags: ConvertFlags): Promise<number> {
  const batch = new Batch(settings, paths);
  const job = (input: Input): Rewrite => {
    settings.refuseOtherProject(input);
    const doneBefore = transcodedBefore(input, settings, flags);
    const losses = lossesOfForm({ ...flags, write: true });
    let warnings = doneBefore ?? [];
    const warn: Warn = (more) => {
      warnings = warnings.concat(more);
    };
    const bytes = doneBefore ? input.bytes : converted(input, settings, flags, losses, warn);
    warn(losses);
    return { bytes, warnings };
  };
  const isRefused = (): boolean =>
    batch.summary.causes.some(({ severity, code }) => severity === "error" && code === "loss");
  const advice = "Files that would lose something are left alone. --accept-loss converts them all the same.";
  return batch.rewrite("converted", job, { remark: () => (isRefused() ? advice : undefined) });
}
