import { restoreObject, saveObject } from "lpc-save";
import { LDMUD, runOnLdmud } from "../test/support/drivers.ts";
import { asJson, flatten, measure, ms, ratio, rounds, table, WORKLOADS, workload } from "./common.js";

const TIMER = `
private float per_call(closure work) {
  int *start = utime(), calls, elapsed;
  for (; elapsed < 400000; calls++) {
    funcall(work);
    int *now = utime();
    elapsed = (now[0] - start[0]) * 1000000 + now[1] - start[1];
  }
  return elapsed / 1000.0 / calls;
}
string time_both(string text) {
  restore_object(text);
  return per_call((: restore_object(text) :)) + " " + per_call((: save_object() :));
}`;

function onLdmud(name, { source, text }) {
  const files = { [`${name}.c`]: `#pragma rtt_checks\n${source}${TIMER}`, "in.o": text };
  const { times } = runOnLdmud(files, `put("times", load_object("/${name}")->time_both(read_file("/in.o")));`);
  const [ldmudRestore, ldmudSave] = times.split(" ").map(Number);
  return { ldmudRestore, ldmudSave };
}

export function speed() {
  const rows = [];
  for (const name of WORKLOADS) {
    const { program, text, source } = workload(name);
    const state = program.create();
    restoreObject(program, state, text);
    const json = asJson(state);
    const plain = JSON.parse(json);

    const t = rounds(5, () => ({
      ...measure({
        restore: () => restoreObject(program, program.create(), text),
        save: () => flatten(saveObject(program, state)),
        parse: () => JSON.parse(json),
        stringify: () => flatten(JSON.stringify(plain)),
      }),
      ...(LDMUD && onLdmud(name, { source, text })),
    }));
    rows.push(
      [
        name,
        "restore",
        ms(t.restore),
        ms(t.ldmudRestore),
        ratio(t.ldmudRestore, t.restore),
        ms(t.parse),
        ratio(t.restore, t.parse),
      ],
      [
        name,
        "save",
        ms(t.save),
        ms(t.ldmudSave),
        ratio(t.ldmudSave, t.save),
        ms(t.stringify),
        ratio(t.save, t.stringify),
      ],
    );
  }
  table("Strings", ["Workload", "Call", "lpc-save", "LDMud", "Times as fast", "JSON", "Share of JSON's time"], rows);
}
