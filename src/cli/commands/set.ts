import type { Command } from "commander";
import { copied } from "../../edit/copy.js";
import type { EditOptions } from "../../edit/document.js";
import { adding, edit, type Operation, setting, typed, unsetting } from "../../edit/paths.js";
import { sameBytes } from "../../text/source/codec.js";
import type { Difference } from "../../tools/diff.js";
import { differenceLines } from "../differences.js";
import type { Input } from "../input.js";
import { changeFile } from "../run.js";
import { type Flags, Settings } from "../settings.js";
import { printError, printSavefile, say } from "../terminal.js";

const LONGEST_VALUE = 1000;

function optionsFor(input: Input, settings: Settings): EditOptions {
  const { acceptLoss } = settings.flags;
  return { ...settings.options, program: settings.programFor(input), acceptLoss, onWarning: input.onWarning };
}

function change(
  file: string,
  path: string,
  flags: Flags,
  operationFor: (input: Input, options: EditOptions) => Operation,
  refusesDoubts = true,
): Promise<number> {
  const settings = new Settings(flags, file);
  const input = settings.input(file);
  return changeFile(settings, input, (run) => {
    const options = optionsFor(input, settings);
    const { result, change } = edit(input.bytes, path, { ...options, refusesDoubts }, operationFor(input, options));
    const isSame = sameBytes(result, input.bytes);
    const display = { limits: options.limits, descriptor: 2, longestValue: LONGEST_VALUE } as const;
    const [line] = isSame ? [] : differenceLines([change() as Difference], display);
    if (input.path === "-") printSavefile(result);
    else if (!isSame) run.replace(input, result, { keepsBackup: false });
    if (line) printError(`${line}\n`);
    else say(`${input.name}: unchanged`);
    return 0;
  });
}

export function set(file: string, path: string, value: string, flags: Flags): Promise<number> {
  const operation = setting(typed(value));
  return change(file, path, flags, () => operation);
}

export function unset(file: string, path: string, flags: Flags): Promise<number> {
  return change(file, path, flags, () => unsetting, false);
}

export function add(file: string, path: string, value: string, flags: Flags): Promise<number> {
  const operation = adding(typed(value));
  return change(file, path, flags, () => operation);
}

export function copy(file: string, path: string, toFile: string, toPath: string, flags: Flags): Promise<number> {
  // Within one file, it is read once and its warnings are given once.
  if (toFile === file)
    return change(file, toPath, flags, ({ bytes }, options) =>
      setting(copied(bytes, path, { ...options, onWarning: undefined })),
    );
  const settings = new Settings(flags, file);
  const from = settings.input(file);
  const value = from.reporting(() => copied(from.bytes, path, optionsFor(from, settings)));
  return change(toFile, toPath, flags, () => setting(value));
}

/** Commander takes only plain decimals for numbers, and `-0x1F` for an option. */
export function takeNegativeNumbers(...commands: Command[]): void {
  for (const command of commands) {
    const parseOptions = command.parseOptions.bind(command);
    command.parseOptions = (args) => {
      const parsed = parseOptions(args);
      const [first = "", ...others] = parsed.unknown;
      if (!/^-[\d.]/.test(first)) return parsed;
      const { operands, unknown } = command.parseOptions(others);
      return { operands: [...parsed.operands, first, ...operands], unknown };
    };
  }
}
