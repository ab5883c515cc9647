// A value of one file, made fit for another.

import { fail, type Issue } from "../issues/error.js";
import { formatValue, readSavefile, writeSavefile } from "../persist/savefile.js";
import { isAscii, LATIN1 } from "../text/source/codec.js";
import { guessEncoding } from "../text/source/guess-encoding.js";
import { deepCopy } from "../values/clone.js";
import { NIL } from "../values/inert.js";
import { NUMBER } from "../values/kind.js";
import { parseStructHeader, readProperty, type StructShape, shapeOf } from "../values/struct.js";
import type { LpcStruct, LpcValue } from "../values/value.js";
import type { BoundFile } from "./bound-file.js";
import type { Location } from "./location.js";
import { placeAt } from "./paths.js";
import type { Supply } from "./typed-value.js";

/** Reads the value at once, so that what is wrong with its own file is not laid to the other. */
export function copied(outer: BoundFile, path: string, acceptLoss = false): Supply {
  const { file: from, at: found, value: original } = placeAt(outer, path);
  const isOmittedNil =
    found.value === undefined && from.dialect.hasNil && !(found.type.kind !== "mixed" && found.type.accepts & NUMBER);
  return (to, place) => {
    if (isOmittedNil && to.dialect.hasNil) return { value: NIL };
    const copy = place.holding(deepCopy(original));
    const { dropped, unordered } =
      from.dialect.byPosition || to.dialect.byPosition ? arrange(copy, to) : { dropped: [], unordered: [] };
    const losses = [
      ...(mayBeGarbled(original, outer, to)
        ? ["the value's text may be garbled, since the encoding of its file is not known: name it with --encoding"]
        : []),
      ...(dropped.length > 0 ? [`${to.program?.name ?? "the file"} does not declare ${dropped.join(", ")}`] : []),
    ];
    if (losses[0] && !acceptLoss) fail("loss", `${losses[0]}; --accept-loss copies it all the same`);
    const warnings = losses.map((message): Issue => ({ code: "loss", message }));
    if (unordered.length > 0 && !from.dialect.byPosition) {
      const message = `this driver stores members by position, and no declaration is known for ${unordered.join(", ")}; they were written in that order`;
      warnings.push({ code: "unknown-struct", message });
    }
    const mustNarrow = to.isReadable && to.dialect !== from.dialect;
    return { value: mustNarrow ? throughDriverForm(copy, to, acceptLoss, warnings) : copy.value, warnings };
  };
}

/** Text that was read as Latin-1 and does not look like it keeps its bytes only in a file that is read in the same way. */
function mayBeGarbled(value: unknown, { savefile, source }: BoundFile, to: BoundFile): boolean {
  const isInDoubt =
    !savefile.codec &&
    savefile.warnings.some(({ code }) => code === "encoding") &&
    guessEncoding(source.text) !== LATIN1.name;
  if (!isInDoubt || (to.savefile.driverEncoding === savefile.driverEncoding && !to.savefile.codec)) return false;
  return !isAscii(formatValue(value, { oneLine: true, limits: source.limits }));
}

/**
 * Where either side goes by position, there is no header to take along. Each struct gets the members that the receiving
 * side gives it: by its program, or else by a `#struct` line.
 */
function arrange(copy: Location, to: BoundFile): { dropped: string[]; unordered: string[] } {
  const headers = to.dialect.byPosition && to.isReadable ? [...to.parsed.tree.structs.values()] : [];
  const listed = new Map(
    headers.flatMap((header) => parseStructHeader(header) ?? []).map((shape) => [shape.name, shape]),
  );
  const layoutOf = ({ name, program }: StructShape): StructShape | undefined =>
    to.program?.findStruct(name, program)?.shape.stored ?? listed.get(name);
  const [dropped, unordered] = [new Set<string>(), new Set<string>()];
  to.visitor.walk([copy], undefined, ({ value }) => {
    const shape = shapeOf(Object(value));
    if (!shape?.members) return;
    const layout = layoutOf(shape);
    const members = layout?.members;
    if (!members) return void unordered.add(`${shape.name} (${shape.members.join(", ")})`);
    for (const member of shape.members) if (!members.includes(member)) dropped.add(`${shape.name}.${member}`);
    layout.adopt(
      value as object,
      members.map((member) => readProperty(value as LpcStruct, member) ?? 0),
    );
  });
  return { dropped: [...dropped], unordered: [...unordered] };
}

/** The readable form can spell more than its dialect holds, so the driver form's writer says what is lost. */
function throughDriverForm(copy: Location, to: BoundFile, acceptLoss: boolean, warnings: Issue[]): unknown {
  const { limits, limitsByDialect, codec } = to.options;
  // It goes as an element, since some dialects leave out a variable that is empty.
  const variables = [{ name: copy.chain()[0]?.path.replace(/#.*/, "") as string, value: [copy.value as LpcValue] }];
  const onWarning = (warning: Issue): void => void warnings.push(warning);
  const bytes = writeSavefile(
    { ...to.savefile, variables },
    { style: "driver", limits, limitsByDialect, acceptLoss, onWarning, driverCheck: false },
  );
  const written = readSavefile(bytes, { limits, codec, dialect: to.savefile.dialect }).variables;
  return to.namedValue(copy.holding(written.flatMap((variable) => variable.value)[0]));
}
