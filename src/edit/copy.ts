// A value of one file, made fit for another.

import { fail } from "../issues/error.js";
import { tellWarnings } from "../issues/guard.js";
import { withinEngineLimits } from "../issues/limits.js";
import { formatValue, readSavefile, writeSavefile } from "../persist/savefile.js";
import type { StructType } from "../schema/struct-type.js";
import { isAscii, LATIN1 } from "../text/source/codec.js";
import { guessEncoding } from "../text/source/guess-encoding.js";
import { deepCopy } from "../values/clone.js";
import { isInert, NIL } from "../values/inert.js";
import { NUMBER } from "../values/kind.js";
import { cellsOf } from "../values/mapping.js";
import { isBytes, isMap } from "../values/realm.js";
import { parseStructHeader, readProperty, StructShape, shapeOf } from "../values/struct.js";
import type { LpcStruct, LpcValue } from "../values/value.js";
import { Document, type PathOptions } from "./document.js";
import { nameMembers } from "./name-members.js";
import { type Supply, valueAt } from "./paths.js";

/** Reads the value at once, so that what is wrong with its own file is not laid to the other. */
export function copied(input: string | Uint8Array, path: string, options: PathOptions): Supply {
  return withinEngineLimits(() => {
    const from = new Document(input, path, options);
    const found = from.finder.find();
    const original = valueAt(from, found, path) ?? from.finder.missing(found);
    const isOmittedNil =
      !found.node && from.source.dialect.hasNil && !(found.type.kind !== "mixed" && found.type.accepts & NUMBER);
    return (to, type) => {
      if (isOmittedNil && to.source.dialect.hasNil) return { value: NIL };
      refuseGarbling(original, from, to);
      const value = asDeclared(original, from, to);
      const mustNarrow = to.isReadable && to.source.dialect !== from.source.dialect;
      return { value: mustNarrow ? nameMembers(throughDriverForm(value, to), type) : value };
    };
  });
}

function lose({ options }: Document, message: string): void {
  if (!options.acceptLoss) fail("loss", `${message}; --accept-loss copies it all the same`);
  tellWarnings([{ code: "loss", message }], options);
}

/** Text that was read as Latin-1 and does not look like it keeps its bytes only in a file that is read in the same way. */
function refuseGarbling(value: LpcValue, { file, source }: Document, to: Document): void {
  const isInDoubt =
    !file.codec && file.warnings.some(({ code }) => code === "encoding") && guessEncoding(source.text) !== LATIN1.name;
  if (!isInDoubt || (to.file.driverEncoding === file.driverEncoding && !to.file.codec)) return;
  if (!isAscii(formatValue(value, { oneLine: true, limits: source.limits })))
    lose(to, "the value's text may be garbled, since the encoding of its file is not known: name it with --encoding");
}

/** The members that the receiving side gives a struct: by its program, or else by a `#struct` line. */
function layoutsOf({ options, tree, source }: Document): (shape: StructShape) => StructShape | undefined {
  const lines = source.dialect.byPosition ? [...tree.structs.values()] : [];
  const listed = new Map(
    lines.flatMap((header) => parseStructHeader(header) ?? []).map((shape) => [shape.name, shape]),
  );
  const declared = new Map<StructType, StructShape>();
  return ({ name, program }) => {
    const struct = options.program?.findStruct(name, program);
    if (!struct) return listed.get(name);
    const members = struct.members.map((member) => member.name);
    if (!declared.has(struct)) declared.set(struct, new StructShape(struct.name, struct.program, members));
    return declared.get(struct);
  };
}

/** Where either side goes by position, there is no header to take along, and the receiving side's layout counts. */
function asDeclared(value: LpcValue, from: Document, to: Document): LpcValue {
  if (!from.source.dialect.byPosition && !to.source.dialect.byPosition) return value;
  const layoutOf = layoutsOf(to);
  const substitutes = new Map<object, object>();
  const [dropped, unordered] = [new Set<string>(), new Set<string>()];
  const reached = new Set<unknown>([value]);
  for (const inner of reached) {
    if (typeof inner !== "object" || inner === null || isBytes(inner)) continue;
    const shape = shapeOf(inner);
    const parts = isMap(inner) ? cellsOf(inner) : isInert(inner) ? inner.parts : Object.values(inner);
    for (const part of parts) if (typeof part === "object") reached.add(part);
    if (!shape?.members) continue;
    const layout = layoutOf(shape);
    if (!layout?.members) {
      if (!from.source.dialect.byPosition) unordered.add(`${shape.name} (${shape.members.join(", ")})`);
      continue;
    }
    const known = new Set(layout.members);
    for (const member of shape.members) if (!known.has(member)) dropped.add(`${shape.name}.${member}`);
    substitutes.set(inner, layout.make(layout.members.map((member) => readProperty(inner as LpcStruct, member) ?? 0)));
  }
  if (dropped.size > 0)
    lose(to, `${to.options.program?.name ?? "the file"} does not declare ${[...dropped].join(", ")}`);
  if (unordered.size > 0) {
    const message = `this driver stores members by position, and no declaration is known for ${[...unordered].join(", ")}; they were written in that order`;
    tellWarnings([{ code: "unknown-struct", message }], to.options);
  }
  return deepCopy(value, { substitutes }) as LpcValue;
}

/** The readable form can spell more than its dialect holds, so the driver form's writer says what is lost. */
function throughDriverForm(value: LpcValue, { file, finder, options }: Document): LpcValue {
  const { limits, acceptLoss, onWarning, codec } = options;
  // As an element, since some dialects leave out a variable that is empty.
  const variables = [{ name: finder.variableName, value: [value] }];
  const bytes = writeSavefile(
    { ...file, variables },
    { style: "driver", limits, acceptLoss, onWarning, driverCheck: false },
  );
  const written = readSavefile(bytes, { limits, codec, dialect: file.dialect }).variables;
  return written.flatMap((variable) => variable.value)[0] as LpcValue;
}
