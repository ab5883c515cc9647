import type { Command } from "commander";
import type { BoundFile } from "../../edit/bound-file.js";
import { changePlaces } from "../../edit/change-places.js";
import { copied } from "../../edit/copy.js";
import { adding, type Operation, removing, setting, unsetting } from "../../edit/operations.js";
import { finderFor } from "../../edit/paths.js";
import { parseTypedValue, plainText, type Supply, typed } from "../../edit/typed-value.js";
import { fail, SavefileError } from "../../issues/error.js";
import { isDirectory } from "../../node/mudlib/savefiles.js";
import { differenceLines } from "../differences.js";
import { changeFile } from "../run.js";
import { asUsage, Selection } from "../selection.js";
import { type Flags, Settings } from "../settings.js";
import { printError, printSavefile, say } from "../terminal.js";

const LONGEST_VALUE = 1000;

type ChangeFlags = Flags & { string?: boolean; value?: string };

function change(
  name: string,
  path: string,
  flags: Flags,
  operationFor: (file: BoundFile) => Operation,
  refusesDoubts = true,
): Promise<number> {
  asUsage("the path", path, finderFor);
  const selection = new Selection([name], flags);
  const input = selection.settings.input(name);
  return changeFile(selection.settings, input, (run) => {
    const old = input.bind();
    input.warn(old.reading.warnings);
    const finder = finderFor(path, refusesDoubts);
    const isChosen = selection.chooses(old, input);
    const places = isChosen ? finder.find(old) : [];
    if (isChosen && places.length === 0) fail("bad-path", `nothing matches ${path}`, { path });
    const { file, warnings, differences } = changePlaces(old, places, operationFor(old), flags);
    input.warn(warnings);
    const display = { limits: input.options.limits, descriptor: 2, longestValue: LONGEST_VALUE } as const;
    const lines = differenceLines(differences(), display);
    if (input.path === "-") printSavefile(file.bytes);
    else if (file !== old) run.replace(input, file.bytes, { keepsBackup: false });
    if (!flags.quiet) for (const line of lines) printError(`${line}\n`);
    if (file === old) say(`${input.name}: unchanged${isChosen ? "" : ", since --where does not hold"}`);
    return 0;
  });
}

/** The same change in each file that has the place for it. `makesValues`: the place may be empty as yet. */
function changeEach(
  directory: string,
  path: string,
  flags: Flags,
  operation: Operation,
  makesValues: boolean,
): Promise<number> {
  const selection = new Selection([directory], flags);
  const probe = selection.probe("the path", path, makesValues);
  return selection.change((file, input) => {
    const places = probe.placesIn(file, input, makesValues);
    try {
      return places.length > 0 ? changePlaces(file, places, operation, { ...flags, keepsEqual: true }) : undefined;
    } catch (error) {
      if (error instanceof SavefileError && error.issues[0]?.code === "bad-path" && !makesValues) return undefined;
      throw error;
    }
  });
}

function changeAll(
  name: string,
  path: string,
  flags: ChangeFlags,
  value: string | undefined,
  operationOf: (supply: Supply) => Operation,
): Promise<number> {
  const makesValues = operationOf !== removing;
  const operation = value === undefined ? unsetting : operationOf(flags.string ? plainText(value) : typed(value, true));
  if (!isDirectory(name)) return change(name, path, flags, () => operation, makesValues);
  if (value !== undefined && !flags.string) asUsage("the value", value, parseTypedValue);
  return changeEach(name, path, flags, operation, makesValues);
}

export function set(file: string, path: string, value: string, flags: ChangeFlags): Promise<number> {
  return changeAll(file, path, flags, value, setting);
}

export function unset(file: string, path: string, flags: ChangeFlags): Promise<number> {
  return changeAll(file, path, flags, flags.value, removing);
}

export function add(file: string, path: string, value: string, flags: ChangeFlags): Promise<number> {
  return changeAll(file, path, flags, value, adding);
}

export function copy(file: string, path: string, toFile: string, toPath: string, flags: Flags): Promise<number> {
  for (const one of [path, toPath]) asUsage("the path", one, finderFor);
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
