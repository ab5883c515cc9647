// Tells what a drawn case really holds, since a switch that is on only allows a feature.
import { KINDS } from "./model/kinds.ts";
import { isConstant } from "./model/nones.ts";
import { containsItself, holderCounts, isEmptyArray } from "./model/stored.ts";
import {
  isClass,
  lineageOf,
  membersOf,
  partsOf,
  slotListsOf,
  somePart,
  storageKeyOf,
  variablesOf,
} from "./model/types.ts";
import { typedContentsOf, viewsOf } from "./views.ts";

const isWholeFloat = (value) => value.is === "float" && Number.isSafeInteger(value.value);
const classOf = ({ world, node }) =>
  node.members && world.structs[node.id].isClass ? world.structs[node.id] : undefined;
const isRecord = ({ views }) => views[0].kind === "record";
const isJson = ({ views }) => views[0].kind.startsWith("json");
const isLiteral = ({ world, node, views }) =>
  node.wantsLiteral && !classOf({ world, node }) && views.every((view) => view.struct === node.id);
const differBy =
  (rule) =>
  ({ views }) =>
    new Set(views.filter((v) => !v.untyped).map((v) => v[rule] === undefined)).size > 1;
const isAlsoUntyped = ({ views }) => views.some((view) => view.untyped) && views.some((view) => !view.untyped);

const OF_A_CONTAINER = {
  "a literal": isLiteral,
  "a literal that lacks a member": (it) => isLiteral(it) && it.node.omitted.size > 0,
  "a shared literal": (it) => isLiteral(it) && it.isShared,
  "a shared literal in a crowd": (it) => isLiteral(it) && it.isShared && it.world.isCrowded,
  "a derived struct in its base's slot": ({ node, views }) => views.some((view) => view.struct < node.id),
  "a struct in an untyped slot or among choices": ({ node, views }) => node.members && views.some((v) => v.untyped),
  "a converted key": ({ node, views }) => node.entries?.length > 0 && storageKeyOf(views[0].key) !== "",
  "whole floats beside a choice of ints": ({ node, views }) => views[0].hasRivalInts && node.items.every(isWholeFloat),
  "a converting choice of array": ({ views }) => views[0].isRival && storageKeyOf(views[0]) !== "",
  "a shared empty array": ({ node, isShared }) => isShared && isEmptyArray(node),
  "a shared set": ({ views, isShared }) => isShared && views[0].kind === "set",
  "a shared value of the user's converter": ({ views, isShared }) => isShared && KINDS[views[0].kind].opaque,
  "sharing across nonZero": differBy("nonZero"),
  "sharing across a default": differBy("default"),
  "sharing across an idle upgrade": differBy("idleUpgrade"),
  "sharing with an untyped slot": isAlsoUntyped,
  "unboxed floats in an untyped slot": (it) =>
    isAlsoUntyped(it) && it.views.some((view) => view.element?.kind === "float") && it.node.items?.some(isWholeFloat),
  "a cycle": ({ isCyclic }) => isCyclic,
  "a cycle through a set": ({ views, isCyclic }) => isCyclic && views[0].kind === "set",
  "a shared record": (it) => isRecord(it) && it.isShared,
  "a cycle through a record": (it) => isRecord(it) && it.isCyclic,
  "a record with the key __proto__": (it) => isRecord(it) && it.node.entries.some(([key]) => key === "__proto__"),
  "shared JSON": (it) => isJson(it) && it.isShared,
  "a cycle through JSON": (it) => isJson(it) && it.isCyclic,
  "a shared instance": (it) => classOf(it) && it.isShared,
  "a cycle through an instance": (it) => classOf(it) && it.isCyclic,
  "a cycle through accessors": (it) => classOf(it)?.hasAccessors && it.isCyclic,
  "a cycle through an instance from create": (it) => classOf(it)?.hasCreate && it.isCyclic,
  "a shared tuple": ({ views, isShared }) => isShared && views[0].kind === "tuple",
  "sharing across a check": differBy("check"),
  "an instance with a nosave member": (it) => classOf(it)?.hasNosave,
  "a derived instance in its base's slot": (it) => classOf(it) && it.views.some((view) => view.struct < it.node.id),
  "an instance in an untyped slot or among choices": (it) => classOf(it) && it.views.some((view) => view.untyped),
  "sharing across nullable": differBy("nones"),
};

const JAVASCRIPT_KINDS = {
  "a record": (_, type) => type.kind === "record",
  "an enum": (_, type) => type.kind === "enum",
  JSON: (_, type) => type.kind === "json",
  "a class": isClass,
  "a type with none": (_, type) => type.nones,
};
const typesWithin = (type) => [type, ...partsOf(type).flatMap(typesWithin)];
const allTypes = (world) =>
  slotListsOf(world)
    .flat()
    .flatMap(({ type }) => typesWithin(type));
const PLACES = {
  variable: (world) => variablesOf(world).map(({ type }) => type),
  member: (world) => world.structs.flatMap(({ members }) => members.map(({ type }) => type)),
  element: (world) => allTypes(world).flatMap(({ element }) => element ?? []),
  key: (world) => allTypes(world).flatMap(({ key }) => key ?? []),
  // A union has the nones of its choices.
  choice: (world) => allTypes(world).flatMap(({ choices = [], nones }) => choices.map((each) => ({ ...each, nones }))),
};
const PLACED = Object.entries(JAVASCRIPT_KINDS).flatMap(([kind, is]) =>
  Object.entries(PLACES).map(([place, typesOf]) => [
    `${kind} as ${place}`,
    (world) => typesOf(world).some((type) => is(world, type)),
  ]),
);

const OF_A_CONSTANT = {
  "none as 0": ([value]) => value === 0,
  "undefined as 'null": ([{ value }, { nones }]) => value === "null" && `${nones}` === "undefined",
  "'undefined": ([{ value }]) => value === "undefined",
  "'true": ([{ value }]) => value === "true",
};

const leadsTo = (world, from, to) => membersOf(world, from).some(({ type }) => somePart(type, (p) => p.struct === to));
const someType = (world, test) =>
  slotListsOf(world)
    .flat()
    .some(({ type }) => somePart(type, test));
const lacks = (later, prefix) => later?.changes?.some((change) => change.startsWith(`lack ${prefix}`));

const OF_A_CASE = {
  ...Object.fromEntries(
    Object.keys(KINDS)
      .filter((kind) => KINDS[kind].slot)
      .map((kind) => [kind, (world, later) => someType(later ?? world, (type) => type.kind === kind)]),
  ),
  ...Object.fromEntries(PLACED),
  "a union of classes": (world) =>
    someType(world, (type) => type.choices?.filter((each) => isClass(world, each)).length > 1),
  "a union that is never 0": (world) => someType(world, (type) => type.choices && type.nonZero && !type.nones),
  "a recursive struct": (world) => world.structs.some((_, id) => leadsTo(world, id, id)),
  "mutually recursive structs": (world) => world.structs.length > 1 && leadsTo(world, 0, 1) && leadsTo(world, 1, 0),
  "a struct derived twice over": (world) => world.structs.some((_, id) => lineageOf(world, id).length > 2),
  "a union of structs": (world) =>
    someType(world, (type) => type.choices && partsOf(type).filter(({ kind }) => kind === "struct").length > 1),
  "a former name": (world) =>
    slotListsOf(world)
      .flat()
      .some(({ formerly }) => formerly.length > 0),
  "a virtual base": (world) => world.programs.some(({ virtual }) => virtual),
  namesakes: (world) => variablesOf(world).filter(({ name }) => name === "twin").length > 1,
  "a nosave variable": (world) => variablesOf(world).some(({ nosave }) => nosave),
  migrations: (world) => world.programs.some(({ steps }) => steps),
  "a kept variable": (_, later) => lacks(later, "v"),
  "a kept member": (_, later) => lacks(later, "m"),
  "a newer version": (_, later) => lacks(later, "a step"),
};

export const SIGHTS = [...Object.keys(OF_A_CASE), ...Object.keys(OF_A_CONTAINER), ...Object.keys(OF_A_CONSTANT)];

/** The names of what is in a case: its sights, and the changes that were made. */
export function censusOf([world, later]) {
  const counts = holderCounts([...world.values.values()]);
  const containers = [...viewsOf(world)].map(([node, views]) => {
    const isShared = counts.get(node) > 1;
    return { world, node, views, isShared, isCyclic: isShared && !world.isCrowded && containsItself(node) };
  });
  const constants = containers
    .flatMap(({ node, views }) => typedContentsOf(world, node, views[0]))
    .filter(([value, type]) => isConstant(value, type));
  return [
    ...Object.keys(OF_A_CONSTANT).filter((name) => constants.some(OF_A_CONSTANT[name])),
    ...Object.keys(OF_A_CASE).filter((name) => OF_A_CASE[name](world, later)),
    ...Object.keys(OF_A_CONTAINER).filter((name) => containers.some(OF_A_CONTAINER[name])),
    ...(later?.changes ?? []),
  ];
}
