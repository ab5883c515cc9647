// What git compares in the place of a savefile.
import path from "node:path";
import { writeSavefile } from "../../persist/savefile.js";
import { type Flags, Settings } from "../settings.js";
import { printSavefile } from "../terminal.js";

export function textconv(file: string, flags: Flags): number {
  const settings = new Settings(flags);
  // Git does not say where its temporary copy is from. So that both sides look alike, the working file counts as a copy too.
  const input = settings.input(file, path.resolve(settings.root ?? ".", "..", "copy"));
  printSavefile(writeSavefile(input.named().savefile, { style: "readable", limits: input.options.limits }));
  return 0;
}
