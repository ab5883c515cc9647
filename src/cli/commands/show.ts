import { unfolderFor } from "../../edit/saved-strings.js";
import { fail } from "../../issues/error.js";
import { showInvisible } from "../../issues/quote.js";
import { savefileToJson, writeSavefile } from "../../persist/savefile.js";
import { UTF8 } from "../../text/source/codec.js";
import { decodeText } from "../../text/source/decode.js";
import { highlightLine } from "../highlight.js";
import { overflowsTerminal, page } from "../pager.js";
import { pathLines } from "../path-list.js";
import { type Flags, Settings } from "../settings.js";
import { painterFor, print, printSavefile, stdoutIsTerminal } from "../terminal.js";

export function show(path: string, flags: Flags & { depth?: number; paths?: boolean; unfold?: boolean }): number {
  if (flags.json && (flags.depth || flags.paths || flags.unfold))
    fail("bad-option", "--json prints the whole file, so it does not go with --depth, --paths or --unfold");
  const input = new Settings(flags, path).input(path);
  const { limits } = input.options;
  input.reporting(() => {
    const file = input.named();
    if (flags.json) return print(savefileToJson(file.savefile, { limits }));
    const isTerminal = stdoutIsTerminal();
    const view = { depth: flags.depth, unfold: flags.unfold || isTerminal ? unfolderFor(file) : undefined };
    const bytes = flags.paths
      ? UTF8.encode(pathLines(file, view).reduce((text, line) => `${text}${line}\n`, ""))
      : writeSavefile(file.savefile, { style: "readable", limits, view });
    return isTerminal ? display(decodeText(bytes).text) : printSavefile(bytes);
  });
  return 0;
}

function display(text: string): void {
  const lines = text.split("\n").map(showInvisible);
  const paint = painterFor(1);
  const painted = lines.map((line) => highlightLine(line, paint)).join("\n");
  if (overflowsTerminal(lines.slice(0, -1))) page(painted);
  else print(painted);
}
