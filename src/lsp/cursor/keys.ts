// What the MUD's other files, and the rest of this one, say of a mapping's keys.
import { type Shape, shapeAt } from "../../edit/shapes/shape.js";
import type { Site } from "../../edit/sites.js";
import type { Step } from "../../issues/path.js";
import type { OpenDocument } from "../document.js";

function stepsTo(site: Site | undefined): Step[] {
  const steps: Step[] = [];
  for (let inner = site; inner; inner = inner.parent) if (inner.step) steps.push(inner.step);
  return steps.reverse();
}

export function usualAt({ source, learnedShape }: OpenDocument, site: Site): Shape | undefined {
  return shapeAt(learnedShape, stepsTo(site), source?.dialect.byPosition ?? false);
}

/** The usual keys of a mapping, the commonest first, and then those that the file has at such a place. */
export function keysAt(document: OpenDocument, mapping: Site): Map<string, Shape | undefined> {
  const { source, origin } = document;
  const usual = [...(usualAt(document, mapping)?.keys ?? [])].sort(([, a], [, b]) => b.files - a.files);
  const own = shapeAt(origin.ownShape, stepsTo(mapping), source?.dialect.byPosition ?? false);
  const keys = new Map<string, Shape | undefined>(usual);
  for (const key of own?.keys?.keys() ?? []) keys.set(key, keys.get(key));
  return keys;
}
