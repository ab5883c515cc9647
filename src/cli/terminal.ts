// Standard output and standard error. Writes block, so a long run never piles its output up in memory.

import fs from "node:fs";
import util from "node:util";
import { showInvisible } from "../issues/quote.js";
import { onDemand } from "../node/on-demand.js";
import { pause, readSome } from "../node/read-file.js";
import { errorCode, hasCode } from "../node/system-errors.js";
import { isWindows } from "../node/windows.js";
import { encodeLosslessly, UTF8 } from "../text/source/codec.js";
import { decodeText } from "../text/source/decode.js";
import { showCommand } from "./shell.js";

const [STDIN, STDOUT, STDERR] = [0, 1, 2];

/** The second is what Windows may answer. */
const CLOSED_PIPE = ["EPIPE", "EOF"];

let isOutputClosed = false;

/** Whether the reader of standard output has gone. */
export function outputIsClosed(): boolean {
  return isOutputClosed;
}

function isatty(descriptor: number): boolean {
  // `fstat` spares most runs the loading of the module, but on Windows it fails for some handles.
  return (isWindows() || fs.fstatSync(descriptor).isCharacterDevice()) && onDemand("node:tty").isatty(descriptor);
}

const BLOCK = 2 ** 14;
/** What `print` holds back. Undefined while it prints at once. */
let held: string | undefined;

function flush(): void {
  const text = held;
  held &&= "";
  if (text) writeAll(STDOUT, text);
}

/** A write for each of many short lines costs more than making them, so a pipe or a file gets them in blocks. */
export function inBlocks(work: () => void): void {
  held = isatty(STDOUT) ? undefined : "";
  try {
    work();
  } finally {
    flush();
    held = undefined;
  }
}

function writeAll(descriptor: number, content: string | Uint8Array): void {
  flush();
  // A Windows console reads plain bytes in its own code page. Node's stream gives it Unicode, and writes at once.
  if (isWindows() && isatty(descriptor)) {
    (descriptor === STDOUT ? process.stdout : process.stderr).write(content);
    return;
  }
  const bytes = typeof content === "string" ? Buffer.from(content) : content;
  for (let offset = 0; offset < bytes.length; ) {
    try {
      offset += fs.writeSync(descriptor, bytes, offset);
    } catch (error) {
      // The reader has had enough, as `head` does. The work goes on, since it may be changing files.
      isOutputClosed ||= descriptor === STDOUT && hasCode(error, CLOSED_PIPE);
      if (hasCode(error, CLOSED_PIPE)) return;
      if (errorCode(error) !== "EAGAIN") throw error;
      pause();
    }
  }
}

/** For text in which all that came from a file is already escaped. */
export function print(text: string): void {
  if (held !== undefined && held.length < BLOCK) held += text;
  else writeAll(STDOUT, text);
}

export function printLine(line: string): void {
  print(`${showInvisible(line)}\n`);
}

/** A savefile's exact bytes, or on a terminal its text with the control characters escaped. */
export function printSavefile(bytes: Uint8Array): void {
  writeAll(STDOUT, isatty(STDOUT) ? decodeText(bytes).text.split("\n").map(showInvisible).join("\n") : bytes);
}

/** Text from a file as it is, or on a terminal with its control characters escaped. */
export function printRaw(text: string): void {
  printSavefile(encodeLosslessly(text, UTF8));
}

export function printError(text: string): void {
  writeAll(STDERR, text);
}

/** A remark to the user that is no issue. */
export function say(line: string): void {
  printError(`${showInvisible(line)}\n`);
}

/** A remark with a command in it, which the user may paste into a shell. */
export function sayCommand(line: string): void {
  printError(`${showCommand(line)}\n`);
}

/** What a keeper's script logs must not end up in the savefile or the JSON that we print. */
export function divertConsole(): void {
  globalThis.console = Object.assign(new console.Console(process.stderr), { Console: console.Console });
}

export function stderrIsTerminal(): boolean {
  return isatty(STDERR);
}

export function stdoutIsTerminal(): boolean {
  return isatty(STDOUT);
}

export type Colour = "red" | "yellow" | "green" | "cyan" | "blue" | "magenta" | "dim";

export function colour(name: Colour, text: string, descriptor = STDERR): string {
  return painterFor(descriptor)(name, text);
}

/** Like `colour`, but asks only once whether colours are wanted. */
export function painterFor(descriptor: number): (name: Colour, text: string) => string {
  const isWanted = !process.env.NO_COLOR && process.env.TERM !== "dumb" && isatty(descriptor);
  // Node has had it since 20.12.
  const styleText: ((format: Colour, text: string, options: object) => string) | undefined = util.styleText;
  return (name, text) => (isWanted && styleText ? styleText(name, text, { validateStream: false }) : text);
}

/** One line of standard input, or undefined at its end. It reads no further, so the rest is left for an editor. */
export function ask(question: string): string | undefined {
  printError(question);
  const byte = new Uint8Array(1);
  let line = "";
  while (readSome(STDIN, byte, 0) > 0) {
    if (byte[0] === 10) return line.trim();
    line += String.fromCharCode(byte[0] as number);
  }
  printError("\n");
  return line.trim() || undefined;
}
