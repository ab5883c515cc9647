const { isUtf8 } = require("node:buffer");

/** What VS Code lost when it read `bytes` as `text`, and would lose from the file at a save. No setting prevents it. */
function damageOnSave(bytes, text) {
  // In UTF-16 a NUL stands between the two halves of a CRLF.
  if (/\r(?!\0?\n)/.test(bytes.toString("latin1"))) return "turn the bare CRs in its strings into line ends";
  if (text.includes("\ufffd") && !isUtf8(bytes)) return "replace the bytes that it could not decode";
  return undefined;
}

module.exports = { damageOnSave };
