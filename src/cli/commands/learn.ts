import path from "node:path";
import { Learner } from "../../edit/shapes/learn.js";
import { describeShape, type Shape } from "../../edit/shapes/shape.js";
import { unusualIn } from "../../edit/shapes/unusual.js";
import { counted, fail, leniently, SavefileError } from "../../issues/error.js";
import { formatPath } from "../../issues/path.js";
import { PROJECT_FILE } from "../../node/mudlib/project.js";
import { readShapes, SHAPES_FILE } from "../../node/mudlib/shapes.js";
import { withIoErrors } from "../../node/system-errors.js";
import { replaceFile } from "../../node/write/atomic.js";
import { runBlocking } from "../../node/write/steps.js";
import { UTF8 } from "../../text/source/codec.js";
import { formatShapes, keepAccepted, type Shapes } from "../../tools/shapes-file.js";
import { Batch } from "../batch.js";
import { NameFilter } from "../name-filter.js";
import { type Flags, Settings } from "../settings.js";

const MOST_PLACES = 12;

/** A line for each mapping, and for what an array or a mapping of data holds. */
function* describe(shape: Shape, at: string): Generator<string> {
  const { keys, each, kinds } = shape;
  if (at && keys?.size && !kinds.has("struct"))
    yield `${at}: ${counted(keys.size, "usual key")}; ${describeShape(shape)}`;
  else if (at && each && kinds.has("mapping")) yield `${at}: its keys are data; ${describeShape(shape)}`;
  for (const [name, inner] of [...(keys ?? [])].sort(([, a], [, b]) => b.files - a.files))
    yield* describe(inner, at ? at + formatPath([{ kind: "member", name }]) : name);
  if (each) yield* describe(each, `${at}[*]`);
}

export function learn(paths: string[], flags: Flags): number {
  const settings = new Settings(flags, paths[0]);
  const root = settings.project?.root;
  if (flags.write && !root)
    fail("bad-option", `${SHAPES_FILE} goes beside ${PROJECT_FILE}; run \`lpcsave init\` first`);
  const old = root ? readShapes(root) : new Map<string, Shape>();
  if (old instanceof SavefileError) throw old;

  // The second pass reports the damaged files, so this one is silent.
  const [learners, names] = [new Map<string, Learner>(), new NameFilter()];
  new Batch(settings, paths, true).run((input) => {
    leniently(() => {
      settings.refuseOtherProject(input);
      const file = input.bind({ program: leniently(() => input.program()) });
      const group = settings.groupOf(file, input.path);
      learners.set(group, learners.get(group) ?? new Learner());
      learners.get(group)?.add(file);
      names.add(path.basename(input.path).replace(/\..*/, ""));
    });
    return {};
  });
  const isData = (key: string): boolean => key.includes("/") || names.mayHave(key.toLowerCase());
  const shapes: Shapes = new Map();
  for (const [group, learner] of [...learners].sort(([, a], [, b]) => b.files - a.files)) {
    const shape = learner.usual(isData);
    keepAccepted(old.get(group), shape);
    if (shape) shapes.set(group, shape);
  }

  const batch = new Batch(settings, paths);
  for (const [group, shape] of shapes) {
    const lines = [...describe(shape, "")];
    batch.tell(`${group}: ${counted(shape.files, "file")}`);
    for (const line of lines.slice(0, MOST_PLACES)) batch.tell(`  ${line}`);
    if (lines.length > MOST_PLACES) batch.tell(`  and ${counted(lines.length - MOST_PLACES, "more place")}`);
  }
  batch.run((input) => {
    settings.refuseOtherProject(input);
    const file = input.bind({ program: leniently(() => input.program()) });
    const shape = shapes.get(settings.groupOf(file, input.path));
    return { warnings: shape && file.place(unusualIn(file, shape)) };
  });
  if (flags.write && root) {
    const file = path.join(root, SHAPES_FILE);
    // A run on a part of the mudlib leaves the shapes of the rest.
    const bytes = UTF8.encode(formatShapes(paths.length > 0 ? new Map([...old, ...shapes]) : shapes));
    const replacement = replaceFile(file, bytes, { sync: true, commit: (rename) => rename() });
    withIoErrors("write the file", SHAPES_FILE, () => runBlocking(replacement));
  }
  const status = batch.finish("learned from");
  batch.tell(flags.write ? `Wrote ${SHAPES_FILE}.` : `Nothing was written. Add --write to store ${SHAPES_FILE}.`);
  return status;
}
