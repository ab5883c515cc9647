// A mudlib's learned shapes, and which of them a savefile is judged by.
import fs from "node:fs";
import path from "node:path";
import type { BoundFile } from "../../edit/bound-file.js";
import { SavefileError } from "../../issues/error.js";
import { withinEngineLimits } from "../../issues/limits.js";
import { parseShapes, type Shapes } from "../../tools/shapes-file.js";
import { isThere, onDisk } from "../file-names.js";
import { withIoErrors } from "../system-errors.js";

export const SHAPES_FILE = "lpcsave.shapes.json";

/** Gives the error, if the file is damaged. */
export function readShapes(root: string): Shapes | SavefileError {
  const file = path.relative(".", path.join(root, SHAPES_FILE));
  try {
    if (!isThere(file)) return new Map();
    const bytes = withIoErrors("read the file", file, () => fs.readFileSync(onDisk(file)));
    return withinEngineLimits(() => parseShapes(bytes));
  } catch (error) {
    if (!(error instanceof SavefileError)) throw error;
    const advice = "mend it, or delete it and run `lpcsave learn --write`";
    return new SavefileError(
      error.issues.map((issue) => ({ ...issue, code: "declaration", file, message: `${issue.message}; ${advice}` })),
    );
  }
}

/** The file's program, or else the one in its header, or else its directory. Many MUDs have a folder for each first letter. */
export function groupOf({ program, source }: Pick<BoundFile, "source" | "program">, fromRoot: string): string {
  const name = program?.name ?? (source.header.header && source.dialect.programIn?.(source.header.header));
  if (name) return name.replace(/^\/+/, "");
  return `${path.posix.dirname(fromRoot).replace(/(?:\/[^/]){1,2}$/, "")}/`;
}
