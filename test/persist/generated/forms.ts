// The forms in which a state can reach a restore.
import { readSavefile, savefileFromJson, savefileToJson, writeSavefile } from "../../../src/index.ts";

/** `options` are the save's, `carry` is what happens to its text on the way, and `allowed` lists warnings. */
export const EXACT_FORMS = [
  { name: "format 3" },
  { name: "format 3 as bytes", carry: (text) => new TextEncoder().encode(text) },
  // Only the grammar reads an irregular text.
  { name: "format 3 with a blank line", carry: (text) => text.replace("\n", "\n\n") },
  { name: "format 2", options: { format: 2 } },
  { name: "the readable form", options: { style: "readable" } },
  { name: "JSON", carry: (text) => writeSavefile(savefileFromJson(savefileToJson(readSavefile(text)))) },
];

/** These warn of a float as a key, which the driver cannot read back. */
export const OLD_FORMS = [0, 1].map((format) => ({ name: `format ${format}`, options: { format }, allowed: ["loss"] }));
export const NOT_IN_OLD_FORMS = ["fineFloats"];

// With zeros left out, a restore cannot know that the one line of two namesakes is the first one's, and says so.
const FLUFFOS = { options: { dialect: "fluffos" }, allowed: ["loss", "duplicate"], asTree: true };
export const FLUFFOS_FORMS = [
  { ...FLUFFOS, name: "FluffOS" },
  { ...FLUFFOS, name: "FluffOS as bytes", carry: EXACT_FORMS[1].carry },
  { ...FLUFFOS, name: "FluffOS with a blank line", carry: EXACT_FORMS[2].carry },
];
/** A class has no name, so only a slot that declares exactly one struct can tell what it is. */
export const NOT_IN_FLUFFOS = ["fineFloats", "bytes", "symbols", "cycles", "derived", "structInMixed", "structChoices"];
