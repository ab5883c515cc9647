// Finds the lpcsave command. The system's own search will not do: on Windows it starts in the working directory, which
// may be an untrusted workspace.
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");

function isRunnable(file) {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}

/** The command's absolute path, or undefined. A relative `setting` starts from one of `trustedFolders`. */
function findCommand(setting, trustedFolders, { platform, env } = process) {
  const name = setting.replace(/^~(?=[\\/])/, os.homedir) || "lpcsave";
  const searched = [
    ...trustedFolders.map((folder) => path.join(folder, "node_modules", ".bin")),
    ...(env.PATH ?? "").split(path.delimiter).filter((folder) => path.isAbsolute(folder)),
  ];
  const folders = path.basename(name) === name ? searched : trustedFolders;
  const files = path.isAbsolute(name) ? [name] : folders.map((folder) => path.join(folder, name));
  // Beside its .cmd, npm leaves a shell script with no ending, which Windows cannot run.
  const endings = platform === "win32" && !/\.(?:exe|cmd|bat)$/i.test(name) ? [".exe", ".cmd", ".bat"] : [""];
  return files.flatMap((file) => endings.map((ending) => file + ending)).find(isRunnable);
}

/** How to start the server, as vscode-languageclient takes it. */
function serverOptions(file, { platform, env } = process) {
  const args = ["lsp", "--stdio"];
  // A .cmd looks for node in the working directory first.
  const cwd = os.homedir();
  if (platform !== "win32" || /\.exe$/i.test(file)) return { command: file, args, options: { cwd } };
  // Only the shell runs a .cmd. It expands a variable once, so a % or an & in the path stays text.
  return {
    command: '"%LPCSAVE_COMMAND%"',
    args,
    options: { cwd, shell: true, env: { ...env, LPCSAVE_COMMAND: file } },
  };
}

module.exports = { findCommand, serverOptions };
