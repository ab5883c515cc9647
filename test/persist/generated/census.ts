// Tells what a drawn case really holds, since a switch that is on only allows a feature.
import { KINDS } from "./model/kinds.ts";
import { containsItself, holderCounts, isEmptyArray } from "./model/stored.ts";
import { lineageOf, membersOf, partsOf, slotListsOf, somePart, variablesOf, wayOf } from "./model/types.ts";
import { viewsOf } from "./views.ts";

const isWholeFloat = (value) => value.is === "float" && Number.isSafeInteger(value.value);
const isLiteral = ({ node, views }) => node.wantsLiteral && views.every((view) => view.struct === node.id);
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
  "a converted key": ({ node, views }) => node.entries?.length > 0 && wayOf(views[0].key) !== "",
  "whole floats beside a choice of ints": ({ node, views }) => views[0].hasRivalInts && node.items.every(isWholeFloat),
  "a converting choice of array": ({ views }) => views[0].isRival && wayOf(views[0]) !== "",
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
};

const leadsTo = (world, from, to) => membersOf(world, from).some(({ type }) => somePart(type, (p) => p.struct === to));
const someType = (world, test) =>
  slotListsOf(world)
    .flat()
    .some(({ type }) => somePart(type, test));
const lacks = (later, prefix) => later?.changes?.some((change) => change.startsWith(`lack ${prefix}`));

const OF_A_CASE = {
  ...Object.fromEntries(
    Object.keys(KINDS).map((kind) => [kind, (world, later) => someType(later ?? world, (type) => type.kind === kind)]),
  ),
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

export const SIGHTS = [...Object.keys(OF_A_CASE), ...Object.keys(OF_A_CONTAINER)];

/** The names of what is in a case: its sights, and the changes that were made. */
export function censusOf([world, later]) {
  const counts = holderCounts([...world.values.values()]);
  const containers = [...viewsOf(world)].map(([node, views]) => {
    const isShared = counts.get(node) > 1;
    return { world, node, views, isShared, isCyclic: isShared && !world.isCrowded && containsItself(node) };
  });
  return [
    ...Object.keys(OF_A_CASE).filter((name) => OF_A_CASE[name](world, later)),
    ...Object.keys(OF_A_CONTAINER).filter((name) => containers.some(OF_A_CONTAINER[name])),
    ...(later?.changes ?? []),
  ];
}
