// CommonJS, since only `require` both waits until it is called and is followed by bundlers.
exports.loadIconv = () => require("iconv-lite");
