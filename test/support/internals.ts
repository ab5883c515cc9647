// The only file of the tests that knows where src/ keeps what it does not export.

export { openSource } from "../../src/dialects/open.ts";
export { readByGrammar, readFast } from "../../src/dialects/read.ts";
export { unpack } from "../../src/node/read-file.ts";
export { keyIdentity } from "../../src/values/mapping.ts";
