import type { LpcType } from "./type.js";

/** "hidden" is a private variable as seen from a program that inherits it. */
export type Visibility = "public" | "protected" | "private" | "hidden";

/** One variable in one object. */
export interface Declared {
  name: string;
  program: string;
  type: LpcType;
  visibility: Visibility;
  nosave: boolean;
  /** Whether another visible variable has the same name. Some drivers save only that other one. */
  shadowed: boolean;
  /** Whether the initialiser is not a constant, so that the real default is unknown. */
  computed: boolean;
}

/** An object's variables: those of each virtual base once, and then the rest. */
export interface Layout {
  virtual: Map<string, Declared[]>;
  plain: Declared[];
}

export interface Base {
  name: string;
  layout: Layout;
  virtual: boolean;
  nosave: boolean;
  visibility: Visibility | undefined;
}

/** Lays out the variables of a program as a driver does. */
export function layOut(bases: readonly Base[], own: readonly Declared[]): Layout {
  const layout: Layout = { virtual: new Map(), plain: [] };
  const visible = new Map<string, Declared>();

  function define(variable: Declared, isInherited: boolean): Declared {
    const rival = visible.get(variable.name);
    if (rival && isSaved(rival) && isSaved(variable)) (isInherited ? variable : rival).shadowed = true;
    if (variable.visibility !== "hidden") visible.set(variable.name, variable);
    return variable;
  }

  function merge(known: Declared, again: Declared): void {
    if (again.visibility === "hidden") return;
    visible.set(known.name, known);
    if (VISIBILITIES.indexOf(again.visibility) < VISIBILITIES.indexOf(known.visibility)) {
      known.visibility = again.visibility;
    }
    if (isSaved(again)) Object.assign(known, { nosave: false, shadowed: false });
  }

  function addVirtual(name: string, variables: Declared[]): void {
    const known = layout.virtual.get(name);
    if (known) for (const [index, variable] of known.entries()) merge(variable, variables[index] ?? variable);
    else layout.virtual.set(name, variables.map(defineInherited));
  }

  const defineInherited = (variable: Declared): Declared => define(variable, true);

  for (const base of bases) {
    const seenFromHere = (variables: Declared[]): Declared[] => variables.map((variable) => inherit(variable, base));
    for (const [name, variables] of base.layout.virtual) addVirtual(name, seenFromHere(variables));
    if (base.virtual) addVirtual(base.name, seenFromHere(base.layout.plain));
    else layout.plain = layout.plain.concat(seenFromHere(base.layout.plain).map(defineInherited));
  }
  for (const variable of own) layout.plain.push(define({ ...variable }, false));
  return layout;
}

const VISIBILITIES: readonly Visibility[] = ["public", "protected", "private", "hidden"];

function isSaved(variable: Declared): boolean {
  return !variable.nosave && !variable.shadowed;
}

function inherit(variable: Declared, base: Base): Declared {
  let { visibility } = variable;
  if (visibility === "private") visibility = "hidden";
  else if (visibility === "protected") visibility = base.visibility ?? visibility;
  return { ...variable, visibility, nosave: variable.nosave || base.nosave };
}
