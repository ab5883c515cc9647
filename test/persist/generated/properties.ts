// What must hold of every world. `draw` adds the other worlds that a property needs, and `check` gets them compiled.
import { expect } from "vitest";
import { reloadObject, restoreObject, SavefileError, saveObject } from "../../../src/index.ts";
import { saveObjectBytes } from "../../../src/persist/save/save.ts";
import { newTarget } from "../../../src/savefile/form.ts";
import { UTF8 } from "../../../src/text/source/codec.ts";
import { expectWaysToAgree } from "../../support/ways.ts";
import { plantRestoreConflict, plantSaveConflict } from "./conflicts.ts";
import { EXACT_FORMS, FLUFFOS_FORMS, NOT_IN_FLUFFOS, NOT_IN_OLD_FORMS, OLD_FORMS } from "./forms.ts";
import { assertDisjoint, assertSameGraph, deepFreeze } from "./graphs.ts";
import { drawChange, drawRollback } from "./model/changes.ts";
import { KINDS } from "./model/kinds.ts";
import { holderCounts, isEmptyArray } from "./model/stored.ts";
import { stateOf } from "./oracle.ts";
import { viewsOf } from "./views.ts";

const inputOf = (compiled) => stateOf(compiled, { asInput: true });
const fromFile = (compiled, asTree = false) => stateOf(compiled, { fromFile: true, asTree });

function during(stage, work) {
  try {
    return work();
  } catch (cause) {
    throw new Error(`${stage}: ${cause.message}`, { cause });
  }
}

/** A listener that takes any warning but the allowed ones for a failure. */
function only(allowed = []) {
  return ({ code, message }) => {
    if (!allowed.includes(code)) throw new Error(`warning ${code}: ${message}`);
  };
}

/** The empty array is never shared, and a save warns where that parts a converter's value, such as a Set. */
function unforeseen(warnings, world) {
  const isOfEmpty = ({ message }) => message.includes("is stored as the empty array");
  if (!warnings.some(isOfEmpty)) return warnings;
  const counts = holderCounts([...world.values.values()]);
  const isParted = ([node, [view]]) => isEmptyArray(node) && counts.get(node) > 1 && KINDS[view.kind].converts;
  return [...viewsOf(world)].some(isParted) ? warnings.filter((warning) => !isOfEmpty(warning)) : warnings;
}

function save({ program, world }, state, form, listen = only(form.allowed)) {
  const warnings = [];
  const text = saveObject(program, state, {
    ...form.options,
    driverCheck: false,
    onWarning: (warning) => warnings.push(warning),
  });
  unforeseen(warnings, world).forEach(listen);
  return text;
}

function restore({ program }, text, form, listen = only(form.allowed), options = {}) {
  const state = program.create();
  restoreObject(program, state, form.carry?.(text) ?? text, options).warnings.forEach(listen);
  return state;
}

function reload(from, old, to, listen = only(), options = {}) {
  const { state, report } = reloadObject(from.program, old, to.program, options);
  unforeseen(report.warnings, from.world).forEach(listen);
  return state;
}

function roundTrips(forms) {
  return ([it]) => {
    const [input, expected] = [inputOf(it), fromFile(it, forms[0].asTree)];
    for (const form of forms) {
      during(form.name, () => {
        const text = save(it, input, form);
        const state = restore(it, text, form);
        assertSameGraph(state, expected);
        const [first, second] = [text, save(it, state, form)].map((each) => each.split("\n"));
        const at = [...first, undefined].findIndex((line, index) => line !== second[index]);
        if (at >= 0) throw new Error(`a second save has ${second[at]?.slice(0, 300)} for ${first[at]?.slice(0, 300)}`);
      });
    }
  };
}

/** `work` must be refused, or else warn and give what is expected. */
function assertWarnedOrRefused(expected, work) {
  let isWarned = false;
  try {
    assertSameGraph(
      work(() => {
        isWarned = true;
      }),
      expected,
    );
  } catch (error) {
    if (error instanceof SavefileError) return;
    throw error;
  }
  if (!isWarned) throw new Error("the sharing was lost without a warning");
}

const withForm = (worlds, { random }) => ({ worlds, form: random.pick(EXACT_FORMS) });

const HOST_CONVERTERS = ["cents", "tag", "wrapper", "thing", "set", "jsonLike"];
/** With these, the host's code runs in a restore, or a line may belong to several variables. */
const NOT_PLANNED = [
  ...HOST_CONVERTERS,
  "accessors",
  "create",
  "check",
  "namesakes",
  "keep",
  "add a converter",
  "upgrade a type",
  "add a step",
];
/** The kinds of entry that the planned reader has put into a report so far. */
export const PLANNED_CHANGES = new Set();

export const PROPERTIES = {
  "a save and a restore give the same graph in every exact form": {
    runs: 120,

    check: roundTrips(EXACT_FORMS),
  },
  "thousands of containers make no difference": { runs: 12, crowds: 1, check: roundTrips(EXACT_FORMS.slice(0, 1)) },
  // The field behind an accessor is not declared.
  "an exact save refuses nothing that is declared": {
    runs: 40,
    off: ["accessors"],
    check: roundTrips([{ name: "an exact save", options: { exact: true } }]),
  },
  "formats 0 and 1 give the same graph": { runs: 60, off: NOT_IN_OLD_FORMS, check: roundTrips(OLD_FORMS) },
  "FluffOS gives the same tree": { runs: 60, off: NOT_IN_FLUFFOS, check: roundTrips(FLUFFOS_FORMS) },

  "a reload equals a save and a restore, and also carries nosave variables": {
    runs: 120,
    // The same declarations, compiled a second time, as after a reload of their module.
    draw: (world) => ({ worlds: [world, world] }),
    check([it, again]) {
      during("to the same program", () => assertSameGraph(reload(it, inputOf(it), it), stateOf(it)));
      during("to an equal program", () => assertSameGraph(reload(it, inputOf(it), again), stateOf(again)));
    },
  },

  "a save and a reload leave their input alone, and a reload shares nothing with it": {
    runs: 60,
    draw: (world, dice) => withForm([world, drawChange(world, dice)], dice),
    check([it, later], form) {
      const snapshot = inputOf(it);
      // Freezing shows a change that is undone again, and the snapshot one to a Map, a Set or a Date.
      for (const [stage, state] of Object.entries({ "as it is": inputOf(it), frozen: deepFreeze(inputOf(it)) })) {
        during(stage, () => {
          save(it, state, form);
          assertSameGraph(state, snapshot);
          for (const to of [it, later]) assertDisjoint(reload(it, state, to, only(["int-to-float"])), state);
          assertSameGraph(state, snapshot);
        });
      }
    },
  },

  "a change of declarations keeps what the evolution table says": {
    runs: 200,
    draw: (world, dice) => withForm([world, drawChange(world, dice)], dice),
    check([it, later], form) {
      const listen = only(later.world.changes.includes("int to float") ? ["int-to-float"] : []);
      during(form.name, () =>
        assertSameGraph(restore(later, save(it, inputOf(it), form), form, listen), fromFile(later)),
      );
      during("reload", () => assertSameGraph(reload(it, inputOf(it), later, listen), stateOf(later)));
    },
  },

  "the planned reader and the general way agree on the state and on the report": {
    runs: 300,
    off: NOT_PLANNED,
    draw: (world, dice) => ({ worlds: [world, drawChange(world, dice)] }),
    check([it, later]) {
      for (const options of [{}, { format: 2 }, { style: "readable" }]) {
        const text = saveObject(it.program, inputOf(it), options);
        const { ignored, defaulted, renamed } = expectWaysToAgree(later.program, text)?.report ?? {};
        for (const [list, changes] of Object.entries({ ignored, defaulted, renamed }))
          for (const { kind } of changes ?? []) PLANNED_CHANGES.add(`${list} ${kind}`);
      }
    },
  },

  "a verdict that is gathered during a save is that of the text": {
    runs: 60,
    off: [...NOT_IN_FLUFFOS, ...HOST_CONVERTERS],
    check([it]) {
      for (const dialect of ["ldmud", "fluffos"]) {
        const target = { ...newTarget({ dialect }, it.program.name), driverLimits: { arraySize: 3, mappingSize: 4 } };
        // With a codec, only the text can be judged. LDMud then also objects to raw UTF-8.
        const [gathered, judged] = [false, true].map((hasCodec) => {
          const warnings = [];
          const options = { onWarning: ({ message }) => warnings.push(message) };
          saveObjectBytes(it.program, inputOf(it), options, () => {}, hasCodec ? { ...target, codec: UTF8 } : target);
          return warnings.filter((message) => !message.includes("would garble"));
        });
        expect(gathered).toEqual(judged);
      }
    },
  },

  "a rollback that keeps the unknown loses nothing": {
    runs: 100,
    draw: (world, dice) => withForm([world, drawRollback(world, dice)], dice),
    check([it, earlier], form) {
      const options = { allowNewer: true };
      const restoreEarlier = (text) => restore(earlier, text, form, only(), options);
      const state = during(`back by ${form.name}`, () => restoreEarlier(save(it, inputOf(it), form)));
      during(`back by ${form.name}`, () => assertSameGraph(state, fromFile(earlier)));
      during(`forward by ${form.name}`, () =>
        assertSameGraph(restore(it, save(earlier, state, form), form), fromFile(it)),
      );
      during("forward by reload", () => assertSameGraph(reload(earlier, state, it), fromFile(it)));
      during("there and back by reload", () => {
        const back = reload(it, inputOf(it), earlier, only(), options);
        assertSameGraph(back, stateOf(earlier));
        const again = reload(earlier, back, earlier, only(), options);
        assertDisjoint(again, back);
        assertSameGraph(reload(earlier, again, it), stateOf(it));
      });
    },
  },

  "one container that two slots save differently is right in each with a warning, or refused": {
    runs: 40,
    draw(world, dice) {
      plantSaveConflict(world, dice);
      return withForm([world], dice);
    },
    check([it], form) {
      // Only the save may refuse: a file that was written must restore.
      const viaFile = (listen) => {
        const text = save(it, inputOf(it), form, listen);
        return during("restore", () => restore(it, text, form));
      };
      during(form.name, () => assertWarnedOrRefused(fromFile(it), viaFile));
      during("reload", () => assertWarnedOrRefused(stateOf(it), (listen) => reload(it, inputOf(it), it, listen)));
    },
  },

  "one container that two slots restore differently is right in each with a warning, or refused": {
    runs: 40,
    draw: (world, dice) => withForm([world, plantRestoreConflict(world, dice)], dice),
    check([it, later], form) {
      const text = during("save", () => save(it, inputOf(it), form));
      during(form.name, () => assertWarnedOrRefused(fromFile(later), (listen) => restore(later, text, form, listen)));
      during("reload", () => assertWarnedOrRefused(stateOf(later), (listen) => reload(it, inputOf(it), later, listen)));
    },
  },
};
