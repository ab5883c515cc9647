import { LpcFloat, structInfo, WideMapping } from "../../src/index.ts";

/** A value in the notation of the recordings, which shows its sharing and tells floats from ints. */
export function describeValue(value, ids = new Map()) {
  const describe = (inner) => describeValue(inner, ids);
  if (typeof value === "string") return ["string", value];
  if (typeof value === "bigint" || Number.isSafeInteger(value)) return ["int", String(value)];
  if (typeof value === "number" || value instanceof LpcFloat) return ["float", Number(value)];
  if (value instanceof Uint8Array) return ["bytes", Buffer.from(value).toString("hex")];
  if (Array.isArray(value) && value.length === 0) return ["array", 0, []];
  const hasNoIdentity =
    ["symbol", "quoted array"].includes(value.kind) || /efun$/.test(value.target?.length ? value.target : "");
  if (ids.has(value)) return ["same", ids.get(value)];
  if (structInfo(value) || !hasNoIdentity) ids.set(value, ids.size + 1);
  const id = ids.get(value);
  if (Array.isArray(value)) return ["array", id, value.map(describe)];
  if (value instanceof Map) {
    const isWide = value instanceof WideMapping;
    return [
      "mapping",
      id,
      isWide ? value.width : 1,
      [...value].map(([k, v]) => [k, ...(isWide ? v : [v])].map(describe)),
    ];
  }
  const info = structInfo(value);
  if (!info) return [value.signature, id, value.parts.map(describe)];
  return ["struct", id, info.name, (info.members ?? Object.keys(value)).map((name) => [name, describe(value[name])])];
}

/** A recording's `value`, numbered as `describeValue` numbers. */
export function normaliseRecording([kind, ...rest], ids = new Map()) {
  const normalise = (inner) => normaliseRecording(inner, ids);
  const [id] = rest;
  if (kind === "float") return [kind, Number(id)];
  if (kind === "same") return ids.has(id) ? [kind, ids.get(id)] : ["array", 0, []];
  if (kind === "array" && rest[1].length === 0) return [kind, 0, []];
  if (!["array", "mapping", "struct"].includes(kind)) return [kind, id];
  const number = ids.set(id, ids.size + 1).size;
  if (kind === "array") return [kind, number, rest[1].map(normalise)];
  if (kind === "mapping") return [kind, number, rest[1], rest[2].map((row) => row.map(normalise))];
  return [kind, number, rest[1], Object.entries(rest[2]).map(([name, member]) => [name, normalise(member)])];
}
