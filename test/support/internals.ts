// The only file of the tests that knows where src/ keeps what it does not export.

export { readByGrammar, readFast } from "../../src/dialects/read.ts";
export { unpack } from "../../src/node/read-file.ts";
export { openSource } from "../../src/text/source/source.ts";
export { keyIdentity } from "../../src/values/mapping.ts";
