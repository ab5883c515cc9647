// Mends `npm install --global` from a git URL. npm clones into its cache, and runs a second npm there to install
// the build tools. That one inherits --global, so it puts a link to the clone where the package belongs.
// The first npm then unpacks through the link and deletes the clone, which leaves a dead command.
import fs from "node:fs";
import path from "node:path";
import { npm } from "./run.js";

const { npm_config_global, npm_config_location, npm_config_global_prefix, npm_package_name } = process.env;

function isLinkedToTemporaryClone() {
  if (npm_config_global !== "true" && npm_config_location !== "global") return false;
  const clone = fs.realpathSync(".");
  if (!/[\\/]_cacache[\\/]tmp[\\/]git-clone[^\\/]*$/.test(clone)) return false;
  const lib = process.platform === "win32" ? "" : "lib";
  const installed = path.join(npm_config_global_prefix, lib, "node_modules", npm_package_name);
  return fs.existsSync(installed) && fs.realpathSync(installed) === clone;
}

// Both npms run this script. Only the second has this variable, and it is not yet done with its link.
const isSecondNpm = process.env._PACOTE_NO_PREPARE_ !== undefined;
if (!isSecondNpm && isLinkedToTemporaryClone()) {
  npm("uninstall", "--global", npm_package_name);
  npm("install", "--global", "--install-links", ".");
}
