// An editor, as far as the built command can tell.
import { spawn } from "node:child_process";
import { pathToFileURL } from "node:url";
import { onTestFinished } from "vitest";
import { createMessageConnection } from "vscode-languageserver/node";
import { inProject } from "./repository.ts";
import { scratch } from "./scratch.ts";

const LINE_BREAK = /\r\n?|\n/g;

export function positionAt(text, offset) {
  const lines = text.slice(0, offset).split(LINE_BREAK);
  return { line: lines.length - 1, character: lines.at(-1).length };
}

export function offsetAt(text, { line, character }) {
  return [0, ...Array.from(text.matchAll(LINE_BREAK), (found) => found.index + found[0].length)][line] + character;
}

export function applyEdits(text, edits) {
  return edits
    .map(({ range, newText }) => [offsetAt(text, range.start), offsetAt(text, range.end), newText])
    .sort(([a], [b]) => b - a)
    .reduce((result, [start, end, newText]) => result.slice(0, start) + newText + result.slice(end), text);
}

/** What an editor says if it takes code actions that hold their own edits. */
export const LITERALS = { codeActionLiteralSupport: { codeActionKind: { valueSet: ["quickfix", "refactor"] } } };

/** Starts `lpcsave lsp` in a scratch directory with these files. It ends with the test. */
export async function startServer(
  files = {},
  {
    args = ["--stdio"],
    capabilities = { textDocument: { codeAction: LITERALS } },
    clientInfo,
    initializes = true,
  } = {},
) {
  const folder = scratch(files);
  const child = spawn(process.execPath, [inProject("dist/lpcsave.cjs"), "lsp", ...args], {
    cwd: folder.directory,
    stdio: ["pipe", "pipe", "inherit"],
  });
  const exited = new Promise((resolve) => child.on("exit", resolve));
  const connection = createMessageConnection(child.stdout, child.stdin);
  const sent = [];
  onTestFinished(async () => {
    // A notification that is still on its way would meet a closed pipe.
    await Promise.allSettled(sent);
    connection.dispose();
    child.kill();
  });
  const published = [];
  let waiting = [];
  connection.onNotification("textDocument/publishDiagnostics", (params) => {
    published.push(params);
    waiting = waiting.filter((isServed) => !isServed());
  });
  connection.listen();
  const request = (method, ...params) => connection.sendRequest(method, ...params);
  const notify = (method, ...params) => {
    sent.push(connection.sendNotification(method, ...params));
    return sent.at(-1);
  };
  async function initialize() {
    const result = await request("initialize", { processId: null, rootUri: null, capabilities, clientInfo });
    await notify("initialized", {});
    return result;
  }
  const initialized = initializes ? await initialize() : {};
  const uriOf = (name) => (/^\w+:/.test(name) ? name : pathToFileURL(name[0] === "/" ? name : folder.at(name)).href);

  /** `name` is a path or a URI. */
  function open(name, text = folder.read(name)) {
    const uri = uriOf(name);
    const change = (contentChange, next) => {
      document.text = next;
      const textDocument = { uri, version: ++document.version };
      notify("textDocument/didChange", { textDocument, contentChanges: [contentChange] });
    };
    const document = {
      uri,
      text,
      version: 1,
      /** The position of the first `needle`, or so many characters into it. */
      positionOf(needle, into = 0) {
        if (!document.text.includes(needle)) throw new Error(`the text has no ${needle}`);
        return positionAt(document.text, document.text.indexOf(needle) + into);
      },
      textIn: ({ start, end }) => document.text.slice(offsetAt(document.text, start), offsetAt(document.text, end)),
      /** As an incremental change. */
      replace(needle, newText) {
        const range = { start: document.positionOf(needle), end: document.positionOf(needle, needle.length) };
        change({ range, text: newText }, applyEdits(document.text, [{ range, newText }]));
      },
      splice(start, end, newText) {
        const { text } = document;
        const range = { start: positionAt(text, start), end: positionAt(text, end) };
        change({ range, text: newText }, text.slice(0, start) + newText + text.slice(end));
      },
      setText: (next) => change({ text: next }, next),
      /** Such as `request("hover", { position })`. */
      request: (method, params) => request(`textDocument/${method}`, { textDocument: { uri }, ...params }),
      /** The latest of this version, once they are as awaited. */
      diagnostics: (areAwaited = () => true) =>
        new Promise((resolve) => {
          const isServed = () => {
            const last = published.findLast((params) => params.uri === uri);
            if (last?.version !== document.version || !areAwaited(last.diagnostics)) return false;
            resolve(last.diagnostics);
            return true;
          };
          if (!isServed()) waiting.push(isServed);
        }),
      close: () => notify("textDocument/didClose", { textDocument: { uri } }),
    };
    notify("textDocument/didOpen", { textDocument: { uri, languageId: "lpcsave", version: 1, text } });
    return document;
  }

  return {
    ...folder,
    capabilities: initialized.capabilities,
    initialize,
    connection,
    open,
    uriOf,
    request,
    notify,
    published,
    exited,
    child,
  };
}
