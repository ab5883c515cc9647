import type { PathOptions } from "../../edit/document.js";
import { setValue, unsetValue } from "../../edit/paths.js";
import { sameBytes } from "../../text/source/codec.js";
import { type Flags, Settings } from "../settings.js";
import { printSavefile } from "../terminal.js";

function change(file: string, flags: Flags, edit: (bytes: Uint8Array, options: PathOptions) => Uint8Array): number {
  const settings = new Settings(flags, file);
  const input = settings.input(file);
  input.reporting(() => {
    const program = settings.programFor(input);
    const bytes = edit(input.bytes, {
      ...settings.options,
      program,
      acceptLoss: flags.acceptLoss,
      onWarning: input.onWarning,
    });
    if (file === "-") printSavefile(bytes);
    else if (!sameBytes(bytes, input.bytes)) input.replace(bytes, false);
  });
  return 0;
}

export function set(file: string, path: string, value: string, flags: Flags): number {
  return change(file, flags, (bytes, options) => setValue(bytes, path, value, options));
}

export function unset(file: string, path: string, flags: Flags): number {
  return change(file, flags, (bytes, options) => unsetValue(bytes, path, options));
}
