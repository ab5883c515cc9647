import { getValue } from "../../edit/paths.js";
import { formatValue, valueToJson } from "../../persist/savefile.js";
import { printJson } from "../../text/json/encode.js";
import { type Flags, Settings } from "../settings.js";
import { print } from "../terminal.js";

export function get(file: string, path: string, flags: Flags): number {
  const settings = new Settings(flags, file);
  const input = settings.input(file);
  const { options } = settings;
  input.reporting(() => {
    const { onWarning } = input;
    const value = getValue(input.bytes, path, { ...options, program: settings.programFor(input), onWarning });
    print(`${flags.json ? printJson(valueToJson(value, options.limits)) : formatValue(value, options)}\n`);
  });
  return 0;
}
