import fc from "fast-check";
import * as lpc from "../../src/index.ts";
import { keyIdentity } from "./internals.ts";

export const SEEDED = { seed: Number(process.env.SEED ?? 20261221), numRuns: 300 * Number(process.env.RUNS ?? 1) };

export const STRUCTS =
  "struct pair { mixed left; mixed right; }; struct triple (pair) { mixed extra; }; struct none { };";
export const program = lpc.parseProgram(`${STRUCTS} mixed v;`, { name: "random.c" });

const troublesome = fc.constantFrom(...'"\\\n\r\t\0\x1b\x7f\x85\xa0\u2028\ufeff,:;()<>{}#/*+$0u');
export const strings = fc.oneof(
  fc.string({ unit: fc.oneof(troublesome, fc.string({ unit: "binary", minLength: 1, maxLength: 1 })), maxLength: 12 }),
  fc.string({ maxLength: 60, size: "max" }),
  fc.array(fc.lorem(), { maxLength: 6 }).map((lines) => lines.join("\n")),
  fc.constantFrom("__proto__", "constructor", "0", "12", "$id", "$ref"),
);

const plainScalars = fc.oneof(
  fc.integer(),
  fc
    .bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n })
    .map((int) => (Number.isSafeInteger(Number(int)) ? Number(int) : int)),
  fc
    .oneof(
      fc.double({ noNaN: true, noDefaultInfinity: true }),
      fc.integer().map((int) => int / 8),
    )
    .map((float) => (Number.isSafeInteger(float) ? new lpc.LpcFloat(float) : float)),
  strings,
  fc.uint8Array({ maxLength: 6 }),
  strings.map((name) => new lpc.LpcSymbol(name)),
);

const inertScalars = fc.oneof(
  fc
    .constantFrom("sizeof", ",", "[", "[,]", "[..", "[<..<]", "({", "([", "(<", ">", "/", "*", "->")
    .map((name) => new lpc.LpcClosure("efun", name)),
  fc.constantFrom("greet", "greet|std/thing").map((name) => new lpc.LpcClosure("lfun", name)),
  fc.constantFrom("int", "<int|string>*", 'object "/a.c"').map((type) => new lpc.LpcTypeValue(type)),
);

/** Containers are described first and built afterwards, so that any of them can hold any other. */
function graphs(scalars, kinds) {
  const cell = fc.oneof(
    scalars.map((scalar) => ({ scalar })),
    fc.nat().map((link) => ({ link })),
  );
  const node = fc.record({
    kind: fc.constantFrom(...kinds),
    width: fc.nat(3),
    cells: fc.array(cell, { maxLength: 8 }),
  });
  return fc.array(node, { minLength: 1, maxLength: 7 }).map((nodes) => {
    const containers = nodes.map(({ kind, width }) => {
      if (kind === "array") return [];
      if (kind === "mapping") return width === 1 || width === 3 ? new Map() : new lpc.WideMapping(width);
      if (kind === "struct") return program.structs[width % 3].create();
      if (kind === "quoted") return new lpc.LpcQuotedArray([], width + 1);
      if (kind === "lwobject") return new lpc.LpcLightweightObject("/imp.c", ["a", "a"], [0, 0]);
      if (kind === "python") return new lpc.LpcPythonObject("type", 0);
      return new lpc.LpcClosure("lfun", "inner", [0]);
    });
    for (const [index, { kind, cells }] of nodes.entries()) {
      const container = containers[index];
      const values = cells.map(({ scalar, link }) => scalar ?? containers[link % containers.length]);
      if (kind === "array" || kind === "quoted") (container.array ?? container).push(...values);
      else if (kind === "mapping") fillMapping(container, values);
      else {
        const slots = kind === "struct" ? container : container.parts;
        for (const key of Object.keys(slots)) slots[key] = values.pop() ?? 0;
      }
    }
    return containers[0];
  });
}

function fillMapping(mapping, values) {
  const width = mapping.width ?? 1;
  const taken = new Set();
  while (values.length > width) {
    const [key, ...row] = values.splice(0, width + 1);
    if (!taken.has(keyIdentity(key))) mapping.set(key, mapping.width === undefined ? row[0] : row);
    taken.add(keyIdentity(key));
  }
}

const PLAIN = ["array", "mapping", "struct"];

/** What a real driver can restore without code of its own. */
export const plainValues = fc.oneof(
  { weight: 1, arbitrary: plainScalars },
  { weight: 5, arbitrary: graphs(plainScalars, PLAIN) },
);

export const values = fc.oneof(
  plainValues,
  graphs(fc.oneof({ weight: 3, arbitrary: plainScalars }, inertScalars), [
    ...PLAIN,
    ...PLAIN,
    "quoted",
    "lwobject",
    "python",
    "closure",
  ]),
);

export const savefiles = fc
  .tuple(values, fc.constantFrom(0, 1, 2, 3, 3, 3))
  .map(([v, format]) => lpc.saveObject(program, { v }, { format }));

/** One character deleted, replaced or inserted. */
export function damaged(texts) {
  const character = fc.oneof(
    fc.constant(""),
    fc.constantFrom(...'"\\\n\r ,:;()<>{}[]#/*+-=&.|0x1e'),
    fc.string({ maxLength: 1 }),
  );
  return fc.tuple(texts, fc.nat(), character, fc.nat(1)).map(([text, place, inserted, removed]) => {
    const at = place % text.length;
    return text.slice(0, at) + inserted + text.slice(at + removed);
  });
}

export const exactSavefiles = savefiles.filter((savefile) => /^#[23]/.test(savefile));

/** Checks a property. `runs` multiplies the usual number of cases. */

export const holds = (arbitrary, predicate, runs = 1) =>
  fc.assert(fc.property(arbitrary, predicate), { ...SEEDED, numRuns: runs * SEEDED.numRuns });
