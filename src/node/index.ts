// What needs Node: files, gzip, and encodings by name.
export { getCodec } from "./codecs.js";
export { type LoadProgramOptions, loadProgram } from "./mudlib/load-program.js";
export type { KeptAside } from "./store/guarded-file.js";
export { openStore, type Saved, type Store, type StoreOptions, type StoreRestoreOptions } from "./store/store.js";
