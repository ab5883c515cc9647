// What needs Node: files, gzip, and encodings by name.
export type { Refreshed } from "../tools/merge/refresh.js";
export { getCodec } from "./codecs.js";
export { type LoadProgramOptions, loadProgram } from "./mudlib/load-program.js";
export { type Mudlib, openMudlib } from "./mudlib/open-mudlib.js";
export type { KeptAside, Saved, SavedAll, SaveEntry, StoreOptions, StoreRestoreOptions } from "./store/options.js";
export { openStore, type Store } from "./store/store.js";
