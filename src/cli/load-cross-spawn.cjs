// CommonJS, since only `require` both waits until it is called and is followed by bundlers.
exports.loadCrossSpawn = () => require("cross-spawn");
