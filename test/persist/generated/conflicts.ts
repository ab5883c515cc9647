// Adds to a world two variables that hold one container, and store it in different ways.
import { JSON_VALUE, MIXED, RECORD_KEY } from "./model/kinds.ts";
import { array, mapping, struct } from "./model/stored.ts";
import { variablesOf } from "./model/types.ts";
import { copyOf } from "./world.ts";

const [INT, STRING] = [{ kind: "int" }, { kind: "string" }];
const arrayOf = (element) => ({ kind: "array", element });

/** Containers of numbers: the type for a type of number, and the value for a list of them. */
const SHAPES = [
  { type: arrayOf, value: array },
  { type: (element) => ({ kind: "set", element }), value: array },
  { type: (element) => arrayOf(arrayOf(element)), value: (numbers) => array([array(numbers)]) },
  {
    type: (element) => ({ kind: "mapping", key: STRING, element }),
    value: (all) => mapping(all.map((n, at) => [`k${at}`, n])),
  },
  { type: (key) => ({ kind: "mapping", key, element: STRING }), value: (all) => mapping(all.map((n) => [n, "v"])) },
];

function plant(world, random, name, type, value) {
  const { variables } = random.pick(world.programs);
  const id = world.nextId++;
  const isNested = random.chance(0.3);
  variables.splice(random.between(0, variables.length), 0, {
    id,
    name,
    type: isNested ? arrayOf(type) : type,
    formerly: [],
  });
  world.values.set(id, isNested ? array([value]) : value);
  return isNested;
}

function drawNumbers(random) {
  const shape = random.pick(SHAPES);
  const numbers = random.shuffled([1, 2, 5, 30, 700]).slice(0, random.between(1, 3));
  const type = shape.type(INT);
  return { shape, numbers, type, plain: type.kind !== "set" && random.chance(0.4) ? MIXED : type };
}

/** One container in the state is two in the file: as it is, and in cents or with room for none. */
export function plantSaveConflict(world, { random }) {
  const { shape, numbers, plain } = drawNumbers(random);
  const value = shape.value(numbers);
  const isInCents = random.chance(0.7);
  const other = shape.value(numbers.map((number) => (isInCents ? number * 100 : number)));
  const type = shape.type(isInCents ? { kind: "cents" } : { ...INT, nones: ["null"] });
  plant(world, random, "plain", plain, value);
  plant(world, random, "converted", type, { ...other, sameInputAs: [value, plain] });
}

function drawRestoreConflict(world, random) {
  if (random.chance(0.2)) {
    const member = { id: world.nextId++, name: "n", type: INT, formerly: [] };
    const id = world.structs.push({ name: "both", formerly: [], members: [member] }) - 1;
    const type = { kind: "struct", struct: id };
    const value = struct(id, new Map([[member.id, 5]]));
    return { value, type, plain: random.pick([type, MIXED]), converted: { ...type, kind: "thing" } };
  }
  const { shape, numbers, type, plain } = drawNumbers(random);
  const ways = [shape.type({ kind: "cents" }), shape.type({ kind: "date" }), shape.type({ ...INT, nones: ["null"] })];
  if (type.key !== INT) ways.push(JSON_VALUE);
  if (type.key === STRING) ways.push({ ...type, kind: "record", key: RECORD_KEY, nonZero: true });
  if (type.kind === "array") ways.push({ ...type, kind: "set" }, { ...type, kind: "wrapper" });
  return { value: shape.value(numbers), type, plain, converted: random.pick(ways) };
}

/** One container in the file is two in the state. Gives the later world, in which one of its slots has another way. */
export function plantRestoreConflict(world, { random }) {
  const { value, type, plain, converted } = drawRestoreConflict(world, random);
  plant(world, random, "plain", plain, value);
  const isNested = plant(world, random, "converted", type, value);
  const later = copyOf(world);
  variablesOf(later).find(({ name }) => name === "converted").type = isNested ? arrayOf(converted) : converted;
  return later;
}
