// Keeps the `prepare` script out of a tarball, which is built already. npm would call it an install script, and warn or refuse.
// `hide` runs before packing and `restore` after it. If packing fails in between, the next `npm pack` restores the script.
import fs from "node:fs";

const MANIFEST = new URL("../package.json", import.meta.url);
const [SHOWN, HIDDEN] = ['"prepare":', '"prepare:hidden":'];

const [from, to] = process.argv[2] === "hide" ? [SHOWN, HIDDEN] : [HIDDEN, SHOWN];
const { atime, mtime } = fs.statSync(MANIFEST);
fs.writeFileSync(MANIFEST, fs.readFileSync(MANIFEST, "utf8").replace(from, to));
// A newer manifest would make the build stale.
fs.utimesSync(MANIFEST, atime, mtime);
