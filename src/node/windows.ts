// What Windows allows in the name of a file.
import { hasLoneSurrogate } from "../text/source/codec.js";

/** An ending does not help: `nul.o` is the device too. */
const DEVICE = /^(?:con|prn|aux|nul|conin\$|conout\$|(?:com|lpt)[1-9¹²³]) *(?:\.|$)/i;

export function isWindows(): boolean {
  return process.platform === "win32";
}

/** Why Windows cannot have a file or a directory of this name. Undefined if it can. */
export function faultOnWindows(name: string): string | undefined {
  if (/[<>:"|?*]/.test(name)) return 'Windows allows none of < > : " | ? * in a name';
  if (DEVICE.test(name)) return `Windows keeps the name ${name.split(".")[0]} for a device`;
  if (name !== "." && /[. ]$/.test(name)) return "Windows allows no dot or space at the end of a directory's name";
  return hasLoneSurrogate(name) ? "Windows allows only Unicode in a name" : undefined;
}
