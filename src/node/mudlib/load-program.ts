import fs from "node:fs";
import path from "node:path";
import { sourceNames } from "../../dialects/source-rules.js";
import { dialectNamed } from "../../dialects/table.js";
import { fail, leniently } from "../../issues/error.js";
import { Mudlib, type ParseProgramOptions, parseProgram, type SourceOptions } from "../../lpc/mudlib.js";
import type { Program, State } from "../../schema/program.js";
import { encodeLosslessly, isAscii, LATIN1 } from "../../text/source/codec.js";
import { getCodec } from "../codecs.js";
import { onDisk, spell } from "../file-names.js";
import { LetterCase } from "../letter-case.js";
import { readLimited } from "../read-file.js";
import { ioError } from "../system-errors.js";
import { isWithin } from "../walk.js";

export interface LoadProgramOptions extends Omit<SourceOptions, "codec"> {
  /** The mudlib's directory. By default the working directory, or the program's own if it lies elsewhere. */
  root?: string;
  /** The encoding of source that is not UTF-8. */
  encoding?: string;
  /** Told of each path at which source is looked for, be it there or not. @internal */
  onLook?(file: string): void;
  /** Stands in for the process's, as the default root. @internal */
  workingDirectory?: string;
}

/** A pipe or a device that some source names would never end. */
export function isFile(file: string): boolean {
  return !file.includes("\0") && fs.existsSync(onDisk(file)) && fs.statSync(onDisk(file)).isFile();
}

export function readSource(file: string): Uint8Array | undefined {
  if (!isFile(file)) return undefined;
  try {
    return readLimited(file);
  } catch (error) {
    throw ioError("read the source", file, error);
  }
}

/** A path may be given from the mudlib's root, as LPC would, or from the working directory, as a shell would. */
export function locate(given: string, ...bases: string[]): string | undefined {
  return [...bases.map((base) => path.join(base, given)), path.resolve(given)].find((candidate) =>
    fs.existsSync(onDisk(candidate)),
  );
}

function parseOptionsFor(root: string, options: LoadProgramOptions): ParseProgramOptions {
  const fromRoot = (given: string): string | undefined => {
    const found = locate(given, root);
    return found && new LetterCase().from(root, found);
  };
  const { includeDirs, autoInclude, autoInherit, encoding } = options;
  const autoIncluded = autoInclude && fromRoot(autoInclude);
  const codec = encoding === undefined ? undefined : getCodec(encoding);
  const read = (name: string): Uint8Array | undefined => {
    options.onLook?.(path.join(root, name));
    return readSource(path.join(root, name));
  };
  // Source and headers name a file in the MUD's encoding, and so may the disk.
  const readEncoded = (name: string): Uint8Array | undefined => {
    const bytes = isAscii(name) ? undefined : leniently(() => encodeLosslessly(name, codec ?? LATIN1));
    return bytes && read(spell(Buffer.from(bytes)));
  };
  return {
    ...options,
    includeDirs: includeDirs?.map((directory) => fromRoot(directory) ?? directory),
    autoInclude: autoIncluded ? `/${autoIncluded}` : autoInclude,
    autoInherit: autoInherit && (fromRoot(autoInherit) ?? autoInherit),
    codec,
    readFile: (name) => read(name) ?? readEncoded(name),
  };
}

/** For many programs of one mudlib, which then share their bases. */
export function sourceTreeAt(root: string, options: LoadProgramOptions): Mudlib {
  return new Mudlib(parseOptionsFor(path.resolve(root), options));
}

/** Where no root is given. */
export function rootOfProgram(file: string, workingDirectory = process.cwd()): string {
  return isWithin(workingDirectory, file) ? workingDirectory : path.dirname(file);
}

/** The declarations of a program in a mudlib, with all that it includes and inherits. Nothing is executed. */
export function loadProgram<S extends object = State>(file: string, options: LoadProgramOptions = {}): Program<S> {
  const bases = options.root === undefined ? [] : [path.resolve(options.root)];
  const names = [file, ...sourceNames(file, dialectNamed(options.dialect).source)];
  for (const name of names)
    for (const at of [...bases.map((base) => path.join(base, name)), path.resolve(name)]) options.onLook?.(at);
  const found = names.map((name) => locate(name, ...bases)).find((name) => name && isFile(name));
  const source = found === undefined ? undefined : readSource(found);
  if (!found || !source) return fail("io", "cannot read the program: there is no such file", { file });
  const root = bases[0] ?? rootOfProgram(found, options.workingDirectory);
  // A copy outside the mudlib, such as an older version, is read as if it stood at the root.
  const fromRoot = new LetterCase().from(root, found);
  const name = isWithin(root, path.resolve(root, fromRoot)) ? fromRoot : path.basename(fromRoot);
  return parseProgram<S>(source, { ...parseOptionsFor(root, options), name });
}
