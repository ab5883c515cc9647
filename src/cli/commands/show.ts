import { savefileToJson, writeSavefile } from "../../persist/savefile.js";
import { type Flags, Settings } from "../settings.js";
import { print, printSavefile } from "../terminal.js";

export function show(path: string, flags: Flags): number {
  const input = new Settings(flags, path).input(path);
  const { limits } = input.options;
  input.reporting(() => {
    const { savefile } = input.named();
    if (flags.json) print(savefileToJson(savefile, { limits }));
    else printSavefile(writeSavefile(savefile, { style: "readable", limits }));
  });
  return 0;
}
