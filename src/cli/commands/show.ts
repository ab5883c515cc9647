import { nameAllMembers } from "../../edit/name-members.js";
import { readSavefile, type Savefile, savefileToJson, writeSavefile } from "../../persist/savefile.js";
import type { Input } from "../input.js";
import { type Flags, Settings } from "../settings.js";
import { print, printSavefile } from "../terminal.js";

/** Reads a file to be looked at: its warnings are printed, and its classes get their names where they are known. */
export function readNamed(input: Input, settings: Settings, warn = input.warn.bind(input)): Savefile {
  const file = readSavefile(input.bytes, settings.options);
  warn(file.warnings);
  const { dialect } = input.source;
  const program = dialect.byPosition ? settings.programFor(input) : undefined;
  return program ? { ...file, variables: nameAllMembers(file.variables, dialect.savedVariables(program)) } : file;
}

export function show(path: string, flags: Flags): number {
  const settings = new Settings(flags, path);
  const input = settings.input(path);
  const { limits } = settings.options;
  input.reporting(() => {
    const file = readNamed(input, settings);
    if (flags.json) print(savefileToJson(file, { limits }));
    else printSavefile(writeSavefile(file, { style: "readable", limits }));
  });
  return 0;
}
