// The commands that we print for the user to paste: into cmd.exe on Windows, and into sh elsewhere.
import { showInvisible } from "../issues/quote.js";
import { isWindows } from "../node/windows.js";
import { encodeLosslessly, UTF8 } from "../text/source/codec.js";

/** Like `showInvisible`, but every kind of space stays, since cmd.exe has no escape for one. */
export function showCommand(line: string): string {
  return line.replace(/\P{Zs}+/gu, showInvisible);
}

function octal(character: string): string {
  return Array.from(encodeLosslessly(character, UTF8), (byte) => `\\${byte.toString(8).padStart(3, "0")}`).join("");
}

export function quoteForSh(word: string): string {
  if (/^[\w@%+=:,./-]+$/.test(word)) return word;
  if (showCommand(word) === word) return `'${word.replaceAll("'", "'\\''")}'`;
  // Some characters must not reach a terminal, and not every sh has $'...'.
  const isPlain = (character: string): boolean => !"%\\'".includes(character) && showCommand(character) === character;
  const format = Array.from(word, (character) => (isPlain(character) ? character : octal(character))).join("");
  // `printf` would take a first dash for an option.
  return `"$(printf '${format.replace(/^-/, octal)}')"`;
}

function quoteForCmd(word: string): string {
  if (/^[\w@+:./\\-]+$/.test(word)) return word;
  // A program takes backslashes for escapes only in front of a quote.
  const quoted = `"${word.replace(/\\+(?="|$)/g, "$&$&").replaceAll('"', '""')}"`;
  // cmd.exe expands %NAME% even between quotes. A caret stops that, but only if the quotes have carets too.
  return word.includes("%") ? quoted.replace(/["%&()<>^|]/g, "^$&") : quoted;
}

export function quoteForShell(word: string): string {
  return isWindows() ? quoteForCmd(word) : quoteForSh(word);
}

/** A path, spelt so that no command takes it for an option. */
export function shellWord(file: string): string {
  return quoteForShell(file.startsWith("-") ? `./${file}` : file);
}

/** Without `/d`, cmd.exe would stay on its drive. */
export function inDirectory(directory: string, command: string): string {
  return `cd ${isWindows() ? "/d " : ""}${shellWord(directory)} && ${command}`;
}
