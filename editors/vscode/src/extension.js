const path = require("node:path");
const { commands, window, workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");
const { findCommand, serverOptions } = require("./command.js");
const { damageOnSave } = require("./damage.js");

const LANGUAGE = "lpcsave";
const SETTING = "lpcsave.path";

let client;
let lastRestart = Promise.resolve();
const inspected = new WeakSet();
const locked = new WeakSet();

async function reportMissing(setting) {
  const what = setting ? `"${setting}", which ${SETTING} names,` : "The lpcsave command";
  const message = `${what} was not found or cannot be run, so savefiles get colours only. Install lpc-save, or set ${SETTING}.`;
  if (await window.showErrorMessage(message, "Open Settings")) {
    await commands.executeCommand("workbench.action.openSettings", SETTING);
  }
}

async function stop() {
  if (client?.isRunning()) await client.dispose();
  client = undefined;
}

async function start() {
  const setting = workspace.getConfiguration().get(SETTING) ?? "";
  const trustedFolders = (workspace.isTrusted && workspace.workspaceFolders) || [];
  const command = findCommand(
    setting,
    trustedFolders.map(({ uri }) => uri.fsPath),
  );
  if (!command) return void reportMissing(setting);
  const documentSelector = ["file", "untitled"].map((scheme) => ({ language: LANGUAGE, scheme }));
  client = new LanguageClient(LANGUAGE, "LPC savefiles", serverOptions(command), { documentSelector });
  await client.start();
}

function restart() {
  // The client shows its own failures.
  lastRestart = lastRestart.then(stop).then(start, start).catch(console.error);
}

/** Locks a file that a save would damage, once, so that its owner can still unlock it. */
async function protectActiveFile() {
  const document = window.activeTextEditor?.document;
  if (document?.languageId !== LANGUAGE || document.uri.scheme !== "file" || locked.has(document)) return;
  const bytes = await workspace.fs.readFile(document.uri).then(Buffer.from, () => undefined);
  if (!bytes || window.activeTextEditor?.document !== document || locked.has(document)) return;
  // What has been typed since the last look did not come from the file.
  if (document.isDirty && inspected.has(document)) return;
  inspected.add(document);
  const damage = damageOnSave(bytes, document.getText());
  if (!damage) return;
  locked.add(document);
  await commands.executeCommand("workbench.action.files.setActiveEditorReadonlyInSession");
  const name = path.basename(document.fileName);
  // lpcsave edit passes a broken file on as it is.
  const advice = name.endsWith(".lpcsave") ? "Mend it in Vim or Neovim" : "Use lpcsave edit";
  window.showWarningMessage(`${name} is opened read-only: on saving, VS Code would ${damage}. ${advice}.`);
}

function activate({ subscriptions }) {
  subscriptions.push(
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration(SETTING) && restart()),
    workspace.onDidGrantWorkspaceTrust(restart),
    window.onDidChangeActiveTextEditor(protectActiveFile),
    // A change of language closes the document and opens it again.
    workspace.onDidOpenTextDocument(protectActiveFile),
    // The driver may save while the file is open, and VS Code then reads it again.
    workspace.onDidChangeTextDocument(({ document }) => {
      if (document === window.activeTextEditor?.document && !document.isDirty) protectActiveFile();
    }),
  );
  restart();
  protectActiveFile();
}

module.exports = { activate, deactivate: () => lastRestart.then(stop) };
