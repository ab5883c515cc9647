import type { Command } from "commander";
import type { BoundFile } from "../../edit/bound-file.js";
import { copied } from "../../edit/copy.js";
import { adding, type Operation, setting, unsetting } from "../../edit/operations.js";
import { changeAt, finderFor } from "../../edit/paths.js";
import { typed } from "../../edit/typed-value.js";
import { differenceLines } from "../differences.js";
import { changeFile } from "../run.js";
import { type Flags, Settings } from "../settings.js";
import { printError, printSavefile, say } from "../terminal.js";

const LONGEST_VALUE = 1000;

function change(
  name: string,
  path: string,
  flags: Flags,
  operationFor: (file: BoundFile) => Operation,
  refusesDoubts = true,
): Promise<number> {
  const settings = new Settings(flags, name);
  const input = settings.input(name);
  return changeFile(settings, input, (run) => {
    const old = input.bind();
    input.warn(old.reading.warnings);
    const { file, warnings, difference } = changeAt(
      finderFor(old, path, refusesDoubts),
      operationFor(old),
      flags.acceptLoss,
    );
    input.warn(warnings);
    const display = { limits: input.options.limits, descriptor: 2, longestValue: LONGEST_VALUE } as const;
    const [line] = file === old ? [] : differenceLines([difference()], display);
    if (input.path === "-") printSavefile(file.bytes);
    else if (file !== old) run.replace(input, file.bytes, { keepsBackup: false });
    if (line) printError(`${line}\n`);
    else say(`${input.name}: unchanged`);
    return 0;
  });
}

export function set(file: string, path: string, value: string, flags: Flags): Promise<number> {
  return change(file, path, flags, () => setting(typed(value, true)));
}

export function unset(file: string, path: string, flags: Flags): Promise<number> {
  return change(file, path, flags, () => unsetting, false);
}

export function add(file: string, path: string, value: string, flags: Flags): Promise<number> {
  return change(file, path, flags, () => adding(typed(value, true)));
}

export function copy(file: string, path: string, toFile: string, toPath: string, flags: Flags): Promise<number> {
  // Within one file, it is read once and its warnings are given once.
  if (toFile === file) return change(file, toPath, flags, (own) => setting(copied(own, path, flags.acceptLoss)));
  const input = new Settings(flags, file).input(file);
  const value = input.reporting(() => {
    const from = input.bind();
    input.warn(from.reading.warnings);
    return copied(from, path, flags.acceptLoss);
  });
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
