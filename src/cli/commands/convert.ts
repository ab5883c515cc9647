import { type Issue, leniently, SavefileError } from "../../issues/error.js";
import { getCodec } from "../../node/codecs.js";
import { detectEncodings, passagesOf } from "../../node/mudlib/detect-encoding.js";
import { PROJECT_FILE } from "../../node/mudlib/project.js";
import { sameBytes } from "../../text/source/codec.js";
import { type Conversion, type Converted, checkConversion, convertSavefile } from "../../tools/convert.js";
import { backupBefore } from "../backups.js";
import { Batch, isOneFile } from "../batch.js";
import type { Input } from "../input.js";
import { type ActiveRun, changeFile } from "../run.js";
import { type Flags, Settings } from "../settings.js";
import { printSavefile, say } from "../terminal.js";

const NO_DRIVER_READS: Issue = { code: "loss", message: "no driver reads this form; --to driver turns it back" };

export async function convert(
  paths: string[],
  flags: Flags & Pick<Conversion, "to"> & { toEncoding?: string },
): Promise<number> {
  const { format, acceptLoss, toEncoding } = flags;
  // For several files, --json is about the report.
  const to = flags.to ?? (flags.json && isOneFile(paths) ? "json" : undefined);
  const conversion = { to, format, acceptLoss, toCodec: toEncoding === undefined ? undefined : getCodec(toEncoding) };
  checkConversion(conversion);
  const settings = new Settings(flags, paths[0]);
  const isForWriting = flags.write || !isOneFile(paths);
  const converted = (input: Input): Converted => {
    const { bytes, warnings } = convertSavefile(input.bytes, input.options, conversion, {
      program: (dialect) => input.program(dialect),
      codecNamed: getCodec,
      detectEncodings: (latin1) => detectEncodings(passagesOf(latin1)),
      backup() {
        const backup = backupBefore("--to-encoding", input.path, settings.backups);
        return backup === undefined ? undefined : settings.input(backup).bytes;
      },
      isOneOfMany: !isOneFile(paths),
    });
    return {
      bytes,
      warnings: isForWriting && (to === "readable" || to === "json") ? [...warnings, NO_DRIVER_READS] : warnings,
    };
  };
  const status = await (isOneFile(paths)
    ? convertOne(settings.input(paths[0]), settings, converted)
    : convertEach(paths, settings, converted));
  if (conversion.toCodec && isForWriting) remindOfSetting(settings, conversion.toCodec.name);
  return status;
}

function remindOfSetting({ project }: Settings, target: string | undefined): void {
  const named = project?.settings.encoding;
  if (named && leniently(() => getCodec(named).name) !== target)
    say(
      `${PROJECT_FILE} still says "encoding": "${named}". Once the files are converted, make it "${target}", or they will be misread.`,
    );
}

function adviseOnLoss(error: unknown): never {
  if (!(error instanceof SavefileError) || !error.issues.some(({ code }) => code === "loss")) throw error;
  throw new SavefileError([
    ...error.issues,
    { code: "loss", message: "nothing was converted; --accept-loss converts it all the same" },
  ]);
}

function convertOne(
  input: Input,
  settings: Settings,
  converted: (input: Input) => Converted,
): Promise<number> | number {
  const work = (run?: ActiveRun): number => {
    let result: Converted;
    try {
      result = converted(input);
    } catch (error) {
      adviseOnLoss(error);
    }
    const { bytes, warnings } = result;
    if (!settings.flags.quiet) input.warn(warnings);
    if (!run) printSavefile(bytes);
    else if (sameBytes(bytes, input.bytes)) say(`${input.name}: unchanged`);
    else say(`${input.name}: converted; the old file is ${run.replace(input, bytes)}`);
    return 0;
  };
  return settings.flags.write ? changeFile(settings, input, work) : input.reporting(work);
}

function convertEach(paths: string[], settings: Settings, converted: (input: Input) => Converted): Promise<number> {
  const batch = new Batch(settings, paths);
  const job = (input: Input): Converted => {
    settings.refuseOtherProject(input);
    return converted(input);
  };
  const isRefused = (): boolean =>
    batch.summary.causes.some(({ severity, code }) => severity === "error" && code === "loss");
  const advice = "Files that would lose something are left alone. --accept-loss converts them all the same.";
  return batch.rewrite("converted", job, { remark: () => (isRefused() ? advice : undefined) });
}
