// This is CommonJS so that `require` can load it past Vitest, which leaves its `import` to Node.
const fs = require("node:fs");

let imports = 0;

/** Runs a module anew, as a new process would. The modules that it imports in turn stay cached. */
module.exports = (url) => {
  if (fs.existsSync(new URL(url))) delete require.cache[fs.realpathSync(new URL(url))];
  return import(`${url}?${++imports}`);
};
