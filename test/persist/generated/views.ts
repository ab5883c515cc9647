// The types under which the slots of a world see each of its containers.
import { JSON_CONTAINERS, KINDS, MIXED } from "./model/kinds.ts";
import { takesJson } from "./model/nones.ts";
import { containsItself, isContainer, storedKind } from "./model/stored.ts";
import { membersOf, signatureOf, storageKeyOf, variablesOf } from "./model/types.ts";

/** The type that a container is held to in a slot. It is `untyped` if the slot does not say what is inside. */
export function viewOf(node, type) {
  if (takesJson(type) && node.is !== "struct") return JSON_CONTAINERS[node.is];
  if (type.choices) {
    const choices = type.choices.filter(({ kind }) => KINDS[kind].stored === node.is);
    const isBesideRecord = takesJson(type) || type.choices.some(({ kind }) => kind === "record");
    if (choices.length === 1)
      return node.is === "struct" && isBesideRecord ? { ...choices[0], isBesideRecord } : choices[0];
    if (node.is === "array") return choices.find((c) => KINDS[c.element.kind].stored === storedKind(node.items[0]));
  } else if (type.kind !== "mixed") return type;
  return { kind: node.is, key: node.entries && MIXED, element: MIXED, untyped: true };
}

export function typedContentsOf(world, node, { key, element, positions }) {
  if (node.items) return node.items.map((item, at) => [item, positions?.[at] ?? element]);
  if (node.entries)
    return node.entries.flatMap(([k, v]) => [
      [k, key],
      [v, element],
    ]);
  return membersOf(world, node.id).map(({ id, type }) => [node.members.get(id) ?? 0, type]);
}

/** For each container that `variables` lead to, its views. */
export function viewsOf(world, variables = variablesOf(world)) {
  const views = new Map();
  const queue = variables.map(({ id, type }) => [world.values.get(id) ?? 0, type]);
  for (const [node, type] of queue) {
    if (!isContainer(node)) continue;
    const view = viewOf(node, type);
    const known = views.get(node) ?? views.set(node, []).get(node);
    if (known.some((each) => each === view || (each.untyped && view.untyped))) continue;
    known.push(view);
    if (node.is !== "struct" || known.length === 1) queue.push(...typedContentsOf(world, node, view));
  }
  return views;
}

/** Whether the library owes this world an exact result, with no warning. */
export function isConsistent(world) {
  const agree = (list, describe) => new Set(list.map(describe)).size <= 1;
  return [...viewsOf(world)].every(([node, views]) => {
    if (!agree(views, storageKeyOf)) return false;
    if (views[0].kind === "record" && node.entries.some(([key]) => typeof key !== "string")) return false;
    if (
      node.is !== "struct" &&
      !agree(
        views.filter(({ untyped }) => !untyped),
        signatureOf,
      )
    )
      return false;
    if (!KINDS[views[0].kind].opaque) return true;
    return !containsItself(node) && views.every((view) => node.id === view.struct);
  });
}
