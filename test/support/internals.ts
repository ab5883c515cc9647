// The only file of the tests that knows where src/ keeps what it does not export.

export { BoundFile } from "../../src/edit/bound-file.ts";
export { migrateSavefile } from "../../src/index.ts";
export { unpack } from "../../src/node/read-file.ts";
export { openSource } from "../../src/savefile/open.ts";
export { readByGrammar, readFast } from "../../src/savefile/read.ts";
export { keyIdentity } from "../../src/values/mapping.ts";
