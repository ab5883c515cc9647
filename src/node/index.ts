// What needs Node: files, gzip, and encodings by name.
export { getCodec } from "./codecs.js";
export type { KeptAside } from "./guarded-file.js";
export { type LoadProgramOptions, loadProgram } from "./load-program.js";
export { openStore, type Saved, type Store, type StoreOptions, type StoreRestoreOptions } from "./store.js";
