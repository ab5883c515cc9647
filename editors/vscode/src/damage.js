const { isUtf8 } = require("node:buffer");

const UTF16_BY_MARK = { fffe: "utf-16le", feff: "utf-16be" };

const replacementsIn = (text) => text.split("\ufffd").length - 1;

/** What VS Code lost when it read `bytes` as `text`, and would lose from the file at a save. No setting prevents it. */
function damageOnSave(bytes, text) {
  const encoding = UTF16_BY_MARK[bytes.toString("hex", 0, 2)] ?? (isUtf8(bytes) ? "utf-8" : "latin1");
  const stored = new TextDecoder(encoding).decode(bytes);
  if (/\r(?!\n)/.test(stored)) return "turn the bare CRs in its strings into line ends";
  // With files.encoding set to the MUD's own, it is UTF-8 that does not decode.
  if (replacementsIn(text) > replacementsIn(stored)) return "replace the bytes that it could not decode";
  return undefined;
}

module.exports = { damageOnSave };
