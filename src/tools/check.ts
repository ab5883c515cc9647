import { BoundFile, type Checked, type CheckOptions } from "../edit/bound-file.js";
import { namingOptions } from "../issues/advice.js";
import { SavefileError } from "../issues/error.js";
import { withinEngineLimits } from "../issues/limits.js";

/** What a restore would say of a file, and what the real driver would. Only a wrong option throws. */
export function checkSavefile(input: string | Uint8Array, options: CheckOptions = {}): Checked {
  return asChecked(() => new BoundFile(input, options).check());
}

/** A file that does not read has errors like any other. */
export function asChecked(check: () => Checked): Checked {
  try {
    return namingOptions(() => withinEngineLimits(check));
  } catch (error) {
    if (!(error instanceof SavefileError) || error.issues[0]?.code === "bad-option") throw error;
    return { errors: [...error.issues], warnings: [] };
  }
}
