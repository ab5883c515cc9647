// The only file of the tests that knows where src/ keeps what it does not export.

export { unpack } from "../../src/node/read-file.ts";
export { openSource } from "../../src/savefile/open.ts";
export { readByGrammar, readFast } from "../../src/savefile/read.ts";
export { checkFile } from "../../src/tools/check.ts";
export { migrateSource } from "../../src/tools/migrate/migrate.ts";
export { keyIdentity } from "../../src/values/mapping.ts";
