import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import { DIALECT_NAMES } from "../dialects/table.js";
import { messageOf, SavefileError } from "../issues/error.js";
import { withinEngineLimits } from "../issues/limits.js";
import { showInvisible } from "../issues/quote.js";
import { FORMS } from "../tools/convert.js";
import { check } from "./commands/check.js";
import { compat } from "./commands/compat.js";
import { convert } from "./commands/convert.js";
import { diff } from "./commands/diff.js";
import { edit } from "./commands/edit.js";
import { find, replace } from "./commands/find.js";
import { get } from "./commands/get.js";
import { init } from "./commands/init.js";
import { learn } from "./commands/learn.js";
import { lsp } from "./commands/lsp.js";
import { merge } from "./commands/merge.js";
import { migrate } from "./commands/migrate.js";
import { repair } from "./commands/repair.js";
import { salvage } from "./commands/salvage.js";
import { script } from "./commands/script.js";
import { add, copy, set, takeNegativeNumbers, unset } from "./commands/set.js";
import { show } from "./commands/show.js";
import { table } from "./commands/table.js";
import { textconv } from "./commands/textconv.js";
import { types } from "./commands/types.js";
import { undo } from "./commands/undo.js";
import { helpAfter, JOBS } from "./help.js";
import { REPORTED } from "./input.js";
import { Interrupted } from "./interruption.js";
import type { Invocation } from "./invocation.js";
import { printIssues } from "./messages.js";
import type { Flags } from "./settings.js";
import { print, printError, say } from "./terminal.js";
import { operandsOf } from "./wildcards.js";

/** Put in by the build. */
declare const VERSION: string;

const [FINE, INPUT_AT_FAULT, WRONG_USAGE] = [0, 1, 2];

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

function positive(text: string): number {
  if (!(Number(text) > 0 && Number.isFinite(Number(text))))
    throw new InvalidArgumentError("It must be a positive number.");
  return Number(text);
}

function levels(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("It must be a whole number, from 1.");
  return Number(text);
}

function format(text: string): number {
  if (!/^[0-3]$/.test(text)) throw new InvalidArgumentError("The formats are 0, 1, 2 and 3.");
  return Number(text);
}

const ACCEPT_LOSS = ["--accept-loss", "write even what the dialect would lose"] as const;
const FORMAT = ["--format <n>", "the format, 0 to 3; by default the file's own", format] as const;
const NO_TYPE_CHECK = ["--no-type-check", "match by name, but let any value into any slot"] as const;
const QUIET = ["--quiet", "print the summary alone"] as const;
const WHERE = [
  "--where <condition>",
  "only files where this holds, as in 'level >= 60'; may be repeated",
  collect,
] as const;
const WRITE = ["--write", "replace each file that changes, and keep a backup"] as const;
const STRICT = ["--strict", "let warnings fail"] as const;

/** Runs one command line, and gives its exit status. That is 128 and a signal's number if the signal stopped a run. */
export async function main(args: readonly string[]): Promise<number> {
  let status = FINE;
  const cli = new Command("lpcsave")
    .description("Read, check, edit and migrate LPC savefiles. A file named - is standard input.")
    .version(VERSION)
    .optionsGroup("Common options:")
    .option("--program <file>", "the LPC program that the savefiles belong to")
    .option("--root <mudlib>", "the mudlib's directory, for includes and inherits")
    .option("-I, --include-dir <dir>", "where #include looks; may be repeated", collect)
    .option("-D, --define <name[=value]>", "define a macro; may be repeated", collect)
    .option("--auto-include <file>", "a file that every program includes first")
    .option("--auto-inherit <program>", "the auto object, which every program inherits")
    .addOption(new Option("--dialect <name>", "by default the header tells").choices(DIALECT_NAMES))
    .option("--encoding <name>", "the MUD's encoding, such as gbk, big5 or windows-1252")
    .option("--no-driver-check", "do not warn of text that the driver would reject or misread")
    .option("--backup-dir <dir>", "keep the old files of each run there, for undo")
    .option("--json", "print JSON")
    .option("--max-size <mib>", "the size limit, 64 by default", positive)
    .option("--max-depth <levels>", "the depth limit, 1000 by default", positive)
    .addHelpText("after", "\nExit status: 0 fine, 1 the input is at fault or differs, 2 wrong usage.")
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({
      writeOut: print,
      writeErr: (text) => printError(text.split("\n").map(showInvisible).join("\n")),
    })
    .showHelpAfterError("(lpcsave --help lists the commands and their options)")
    .exitOverride();

  function command(usage: string, description: string, run: (...args: never[]) => number | Promise<number>): Command {
    const added = cli.command(usage).description(description).addHelpText("after", helpAfter(usage));
    return added.action(async () => {
      const options = added.optsWithGlobals();
      const operands = operandsOf(added);
      const invocation: Invocation = { words: args, name: added.name(), operands, options };
      const given = added.registeredArguments.map(({ variadic }, at) => (variadic ? operands.slice(at) : operands[at]));
      try {
        status = await run(...([...given, { ...options, invocation }] as never[]));
      } catch (error) {
        // The engine's limits may be met after an `await`, where no wrapper around the call would see them.
        withinEngineLimits(() => {
          throw error;
        });
      }
    });
  }

  command("init [root]", "look at a mudlib, and write its lpcsave.json", init)
    .option("--update", "place new files, and keep the settings that exist")
    .option("--git", "set up git's diff and merge for savefiles");
  command("learn [paths...]", "find which keys and kinds of value are usual, so that slips get a warning", learn)
    .option("--write", "store them in lpcsave.shapes.json")
    .option(...QUIET);
  command("show <file>", "print the readable form", show)
    .option("--depth <levels>", "show only the upper levels; the variables are the first", levels)
    .option("--paths", "print one line for each value, with its path")
    .option("--unfold", "show saved strings as values, as on a terminal");
  command("check [paths...]", "check syntax, and types when a program is known", check)
    .option(...STRICT)
    .option(...QUIET)
    .option(...NO_TYPE_CHECK);
  command("migrate [paths...]", "bring files up to today's declarations, and change only what must change", migrate)
    .option(...WRITE)
    .option("--from <old>", "the program, or the mudlib, as it was; it names the values of classes")
    .option("--script <file>", "run a JavaScript module's default export on each file's variables")
    .option("--strict", "let a file with a warning fail, and leave it alone")
    .option(...QUIET)
    .option(...FORMAT)
    .option(...ACCEPT_LOSS)
    .option(...NO_TYPE_CHECK);
  command("convert <paths...>", "convert between forms, formats and drivers; also reads its own JSON", convert)
    .addOption(new Option("--to <form>", "what to convert to").choices(FORMS))
    .option("--to-encoding <name>", "the encoding that its strings go into; --encoding names the one they have")
    .option(...FORMAT)
    .option("--write", "replace each file, and keep a backup")
    .option(...QUIET)
    .option(...ACCEPT_LOSS)
    .option(...NO_TYPE_CHECK);
  // The path comes last, and Commander can only repeat the last argument.
  const getFromAll = (_file: string, _path: string, flags: Flags & { invocation: Invocation }): number => {
    const { operands } = flags.invocation;
    return get(operands.slice(0, -1), operands.at(-1) as string, flags);
  };
  command("get <file> <path>", "print a value, of one file or of each in a directory", getFromAll)
    .usage("[options] <file or directory>... <path>")
    .allowExcessArguments()
    .option("--raw", "print a string as plain text")
    .option(...WHERE)
    .option(...QUIET);
  const searching = (added: Command): Command =>
    added
      .option("--whole", "match only a whole string or key")
      .option("--regex", "the text is a regular expression")
      .option("--under <path>", "look only at this value")
      .option(...WHERE)
      .option(...QUIET);
  searching(command("find <text> [paths...]", "list the keys and strings that contain a text", find));
  command("table [paths...]", "print a row of values for each file", table)
    .option("-c, --column <path>", "a column; may be repeated", collect)
    .option("--sort <path>", "sort the rows by this value")
    .option("--reverse", "put the last row first")
    .option("--csv", "print CSV")
    .option(...WHERE);
  const editing = (...parts: Parameters<typeof command>): Command =>
    command(...parts)
      .option(...ACCEPT_LOSS)
      .option(...NO_TYPE_CHECK);
  const inBulk = (...parts: Parameters<typeof command>): Command =>
    editing(...parts)
      .option("--string", "the value is plain text, and not LPC")
      .option("--write", "change the files of a directory; without it, that is a dry run")
      .option(...WHERE)
      .option(...QUIET);
  takeNegativeNumbers(
    inBulk("set <file> <path> <value>", "change a value, in one file or in each of a directory; the value is LPC", set),
    inBulk("add <file> <path> <value>", "append a value to an array", add),
  );
  inBulk("unset <file> <path>", "remove a variable, an element or a key", unset).option(
    "--value <value>",
    "remove the elements that equal this value",
  );
  editing("copy <file> <path> <to-file> <to-path>", "copy one value, with its structs", copy);
  searching(editing("replace <old> <new> [paths...]", "replace text in strings and keys", replace)).option(...WRITE);
  editing("script <module> [paths...]", "run a JavaScript module's default export on each file's variables", script)
    .option(...WRITE)
    .option(...WHERE)
    .option(...QUIET);
  command("edit <file>", "edit the readable form in $VISUAL or $EDITOR, checked before it is saved", edit)
    .option("--resume", "apply the kept edit to the file as it is now, and reopen it")
    .option(...STRICT)
    .option(...ACCEPT_LOSS)
    .option(...NO_TYPE_CHECK);
  command("undo [run]", "put back the files of the last run, or of a numbered one, but for those changed since", undo)
    .option("--write", "replace the files; this too can be undone")
    .option(...QUIET)
    .option("--merge", "take the run's changes back from files that have changed since, too")
    .option(...ACCEPT_LOSS)
    .option("--list", "list the runs, without their values");
  editing("merge <base> <ours> <theirs>", "join the changes that two files made to a third", merge)
    .option("--write", "replace ours, and keep a backup")
    .addOption(new Option("--ours", "let our side win each conflict").conflicts("theirs"))
    .option("--theirs", "let their side win each conflict")
    .addOption(new Option("--git <file>").conflicts("write").hideHelp());
  cli.command("textconv <file>", { hidden: true }).action((file: string) => void textconv(file, cli.opts()));
  command("diff <a> <b>", "list what differs in meaning, in two files or two directories", diff);
  command("repair [paths...]", "mend damage that has only one reading; a dry run until --write", repair)
    .option(...WRITE)
    .option(...QUIET);
  command("salvage <file>", "print every variable of a damaged file that still reads", salvage);
  command("compat <old> <new>", "say what a change of a program, or of a mudlib, does to old savefiles", compat).option(
    "--allow-drops",
    "exit with 0 if the change only drops data",
  );
  command("types <program.c>", "print TypeScript types for a program's state", types);
  command("lsp", "run the language server, for an editor", lsp)
    .option("--stdio", "speak on standard input and output, as it does anyway")
    .option(...NO_TYPE_CHECK)
    // Some editors add this, and the protocol's library reads it.
    .addOption(new Option("--clientProcessId <pid>").hideHelp());

  // Commander lists the commands, and their headings, in the order of this array.
  const order = Object.values(JOBS).flat();
  (cli.commands as Command[]).sort((a, b) => order.indexOf(a.name()) - order.indexOf(b.name()));
  for (const [heading, names] of Object.entries(JOBS))
    for (const one of cli.commands) if (names.includes(one.name())) one.helpGroup(heading);

  try {
    await cli.parseAsync(args, { from: "user" });
    return status;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? FINE : WRONG_USAGE;
    if (error instanceof Interrupted) return error.status;
    if (error instanceof SavefileError) {
      printIssues("error", error.issues);
      return error.issues[0]?.code === "bad-option" ? WRONG_USAGE : INPUT_AT_FAULT;
    }
    if (error !== REPORTED) say(`lpcsave: error: ${messageOf(error)}`);
    return INPUT_AT_FAULT;
  }
}
