import type { Command } from "commander";
import { copied } from "../../edit/copy.js";
import type { EditOptions } from "../../edit/document.js";
import { adding, edit, type Operation, setting, typed, unsetting } from "../../edit/paths.js";
import { sameBytes } from "../../text/source/codec.js";
import type { Difference } from "../../tools/diff.js";
import { differenceLines } from "../differences.js";
import type { Input } from "../input.js";
import { type Flags, Settings } from "../settings.js";
import { printError, printSavefile, say } from "../terminal.js";

const LONGEST_VALUE = 1000;

interface Opened {
  input: Input;
  options: EditOptions;
}

function open(file: string, flags: Flags): Opened {
  const settings = new Settings(flags, file);
  const input = settings.input(file);
  const program = input.reporting(() => settings.programFor(input));
  const { acceptLoss } = flags;
  return { input, options: { ...settings.options, program, acceptLoss, onWarning: input.onWarning } };
}

function change({ input, options }: Opened, path: string, operation: Operation, refusesDoubts = true): number {
  input.reporting(() => {
    const { result, change } = edit(input.bytes, path, { ...options, refusesDoubts }, operation);
    const isSame = sameBytes(result, input.bytes);
    const display = { limits: options.limits, descriptor: 2, longestValue: LONGEST_VALUE } as const;
    const [line] = isSame ? [] : differenceLines([change() as Difference], display);
    if (input.path === "-") printSavefile(result);
    else if (!isSame) input.replace(result, false);
    if (line) printError(`${line}\n`);
    else say(`${input.name}: unchanged`);
  });
  return 0;
}

export function set(file: string, path: string, value: string, flags: Flags): number {
  return change(open(file, flags), path, setting(typed(value)));
}

export function unset(file: string, path: string, flags: Flags): number {
  return change(open(file, flags), path, unsetting, false);
}

export function add(file: string, path: string, value: string, flags: Flags): number {
  return change(open(file, flags), path, adding(typed(value)));
}

export function copy(file: string, path: string, toFile: string, toPath: string, flags: Flags): number {
  const from = open(file, flags);
  // Within one file, it is read once and its warnings are given once.
  const isWithin = toFile === file;
  const options = isWithin ? { ...from.options, onWarning: undefined } : from.options;
  const value = from.input.reporting(() => copied(from.input.bytes, path, options));
  return change(isWithin ? from : open(toFile, flags), toPath, setting(value));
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
