// What the driver is told of the mudlib, by its configuration file or by the master; and where the root is.
import fs from "node:fs";
import path from "node:path";
import type { Setup } from "../../../dialects/source-rules.js";
import { DIALECT_NAMES, DIALECTS, type DialectName } from "../../../dialects/table.js";
import { homeFinder, rootByPaths } from "../../../tools/init/includes.js";
import { baseNameOf, sampleOf } from "../../../tools/init/names.js";
import { withoutComments } from "../../../tools/init/skim.js";
import { onDisk } from "../../file-names.js";
import { filesBelow } from "../../walk.js";
import type { Tree } from "./tree.js";

export interface DriverSetup extends Setup {
  dialect: DialectName;
  /** The absolute path of the file that says so. */
  file: string;
}

const CONFIG_NAME = /conf|\.(?:cfg|cnf|ini|dgd)\b|mudos|fluffos/i;
const NO_CONFIG = /\.(?:c|cc|h|o|lpc|md|html|gz|exe|log)$/;
const CONFIG_HOMES = /^(?:bin|etc|conf|configs?|driver|run)$/;
const LARGEST_CONFIG = 1 << 17;
const SAMPLE = 600;
const depthOf = (file: string): number => file.split(/[\\/]/).length;

/** Those in the tree, and then those in the two directories above it, or in their `bin` and the like. */
function configFiles(tree: Tree): string[] {
  const inside = tree.files.filter((file) => depthOf(file) <= 4).sort((a, b) => depthOf(a) - depthOf(b));
  const outside = ["..", "../.."].flatMap((steps) => {
    const above = path.resolve(tree.root, steps);
    const enters = (directory: string, name: string): boolean =>
      path.dirname(directory) === above && CONFIG_HOMES.test(name);
    return [...filesBelow(above, { onError() {}, enters })];
  });
  return [...inside, ...outside]
    .filter((file) => CONFIG_NAME.test(path.basename(file)) && !NO_CONFIG.test(file))
    .map((file) => path.resolve(tree.root, file))
    .filter((file) => fs.existsSync(onDisk(file)) && fs.statSync(onDisk(file)).size <= LARGEST_CONFIG);
}

/** A configuration counts only if its master is in the tree, since its own path for the root is often another machine's. */
export function findRoot(tree: Tree): { root: string; setup?: DriverSetup } {
  const byPaths = rootByPaths(tree.skim(sampleOf(tree.programs, SAMPLE)), tree.sources);
  const homesOf = homeFinder(tree.programs);
  const found = configFiles(tree).flatMap((file) => {
    const text = tree.text(file);
    return DIALECT_NAMES.flatMap((dialect) => {
      const setup = DIALECTS[dialect].source.readConfig?.(text);
      const homes = setup?.master ? homesOf(setup.master) : [];
      const named = path.resolve(path.dirname(file), setup?.root ?? ".");
      const exact = homes.find((home) => path.join(tree.root, home) === named);
      const root = exact ?? homes.find((home) => home === byPaths) ?? (byPaths === "" ? homes[0] : undefined);
      if (root === undefined) return [];
      const rank = (root === byPaths ? 2 : 0) + (exact === undefined ? 0 : 1);
      return [{ root, setup: { ...setup, dialect, file }, rank }];
    });
  });
  return found.sort((a, b) => b.rank - a.rank)[0] ?? { root: byPaths };
}

export function readMaster(tree: Tree): DriverSetup | undefined {
  const isMaster = (file: string): boolean => /^master\.(?:c|lpc)$/.test(baseNameOf(file)) && depthOf(file) <= 4;
  const setups = tree.programs.filter(isMaster).flatMap((master) => {
    // A large master keeps its parts in a directory of its name.
    const parts = tree.files.filter((file) => file.startsWith(master.replace(/\.\w+$/, "/")));
    const text = [master, ...parts].map((file) => withoutComments(tree.text(file))).join("\n");
    // Of several, the one that sets hooks is the newer.
    const rank = (/\bset_driver_hook\b/.test(text) ? 0 : 0.5) + depthOf(master);
    return DIALECT_NAMES.flatMap((dialect) => {
      const setup = DIALECTS[dialect].source.readMaster?.(text);
      return setup ? [{ ...setup, dialect, file: path.join(tree.root, master), rank }] : [];
    });
  });
  return setups.sort((a, b) => a.rank - b.rank)[0];
}
