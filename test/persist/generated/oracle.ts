// Builds the state that a world stands for, with no help from a save or a restore.
import { nosaveOf } from "./classes.ts";
import { boxed, KINDS } from "./model/kinds.ts";
import { hostConstant, isConstant } from "./model/nones.ts";
import { isContainer, isEmptyArray, storedKind } from "./model/stored.ts";
import { defaultOf, lineageOf, membersOf, storageKeyOf, variablesOf } from "./model/types.ts";
import { viewOf, viewsOf } from "./views.ts";

const mustNotBeSaved = Symbol("no file can hold this");

function hostScalar(value, type) {
  if (isConstant(value, type)) return hostConstant(value, type);
  if (value === 0 && type.kind === "record") return {};
  const { stored, host } = KINDS[type.kind];
  if (!host) return value.is === "float" ? boxed(value) : KINDS[storedKind(value)].host(value);
  return value === 0 && stored !== "int" ? 0 : host(value);
}

/**
 * `asInput` gives what a program may hand to a save: literals, members left out, one empty array in two places.
 * `asTree` gives each place its own copy.
 */
export function createHostBuilder(
  { world, structSlots, classes },
  { views = new Map(), asInput = false, asTree = false } = {},
) {
  const results = new Map();

  function blankInstance(id) {
    const instance = Object.create(classes[id].prototype);
    for (const each of lineageOf(world, id)) {
      const nosave = nosaveOf(world.structs[each], each);
      if (nosave) instance[nosave] = asInput ? mustNotBeSaved : [each];
    }
    return instance;
  }

  function blank(node) {
    if (classes[node.id]) return blankInstance(node.id);
    // Beside a record, only its members tell a literal from one.
    const standsForItsStruct = (view) => view.struct === node.id && !(view.isBesideRecord && node.omitted.size > 0);
    const isLiteral = asInput && node.wantsLiteral && views.get(node).every(standsForItsStruct);
    return isLiteral ? {} : structSlots[node.id].create();
  }

  function fill(target, node) {
    for (const { id, name, type } of membersOf(world, node.id)) {
      if (!(asInput && !classes[node.id] && node.omitted?.has(id)))
        target[name] = host(node.members.get(id) ?? defaultOf(world, type), type);
    }
    return target;
  }

  function host(value, type) {
    if (!isContainer(value)) return hostScalar(value, type);
    if (asInput && value.sameInputAs) return host(...value.sameInputAs);
    const own = viewOf(value, type);
    const storageKey = storageKeyOf(own);
    const byStorageKey = results.get(value) ?? results.set(value, new Map()).get(value);
    if (byStorageKey.has(storageKey)) return byStorageKey.get(storageKey);
    const keep = (result) => {
      if (!asTree && (asInput || !isEmptyArray(value))) byStorageKey.set(storageKey, result);
      return result;
    };
    // An untyped slot sees what a typed one makes of the container, such as unboxed floats.
    const typed =
      own.untyped && !asTree && views.get(value)?.find((view) => !view.untyped && storageKeyOf(view) === "");
    const view = typed || own;
    return KINDS[view.kind].host(value, view, { keep, host, blank, fill });
  }

  return host;
}

/** With `fromFile`, the `nosave` variables have their defaults. */
export function stateOf(compiled, { fromFile = false, ...options } = {}) {
  const { world, keys } = compiled;
  const carried = variablesOf(world).filter(({ id, nosave }) => world.values.has(id) && !(fromFile && nosave));
  const host = createHostBuilder(compiled, { ...options, views: viewsOf(world, carried) });
  const state = {};
  for (const variable of variablesOf(world)) {
    const { id, type } = variable;
    state[keys.get(id)] = host(carried.includes(variable) ? world.values.get(id) : defaultOf(world, type), type);
  }
  return state;
}
