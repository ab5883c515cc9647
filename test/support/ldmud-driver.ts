// Runs LPC on the LDMud binary that $LDMUD names, in a scratch mudlib. The driver stops before it serves anyone.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

export const LDMUD = process.env.LDMUD && path.resolve(process.env.LDMUD);

const FLAGS = `-u-1 -E 0 --no-compat -e -N --cleanup-time -1 --reset-time -1 --max-array 0 --max-mapping 0
  --max-mapping-keys 0 --max-bytes 0 --max-file 0 -s-1 -sv-1 --hard-malloc-limit unlimited --no-strict-euids
  --no-wizlist-file --access-file none --access-log none --hostname localhost --hostaddr 127.0.0.1 -f run -Mmaster`;

const master = (main) => `
void inaugurate_master(int arg) {
  foreach (int uid_hook: ({ 2, 3, 26 })) set_driver_hook(uid_hook, unbound_lambda(({}), "uid"));
  set_driver_hook(25, "UTF-8");
}
string get_master_uid() { return "uid"; }
int privilege_violation(string op, mixed who, mixed a, mixed b) { return 1; }
mixed valid_read(string path, string uid, string fun, object ob) { return 1; }
mixed valid_write(string path, string uid, string fun, object ob) { return 1; }
mixed prepare_destruct(object ob) { return 0; }
void put(string name, string text) { write_file("/out/" + name, text, 1); }
void main() { ${main} }
void flag(string arg) { if (!catch(main())) put("done", "1"); shutdown(0); }
`;

/** Lays out the files, runs the statements `main`, and gives what they `put(name, text)`, by name. */
export function runOnLdmud(files, main) {
  const mudlib = fs.mkdtempSync(path.join(os.tmpdir(), "lpc-save-ldmud-"));
  try {
    const out = path.join(mudlib, "out");
    fs.mkdirSync(out);
    for (const [name, content] of Object.entries({ ...files, "master.c": master(main) })) {
      fs.writeFileSync(path.join(mudlib, name), content);
    }
    const run = spawnSync(LDMUD, [...FLAGS.split(/\s+/), `-m${mudlib}`, "65431"], {
      timeout: 300_000,
      encoding: "utf8",
    });
    if (!fs.existsSync(path.join(out, "done")))
      throw new Error(`LDMud stopped early: ${run.error ?? run.stdout + run.stderr}`);
    return Object.fromEntries(fs.readdirSync(out).map((name) => [name, fs.readFileSync(path.join(out, name), "utf8")]));
  } finally {
    fs.rmSync(mudlib, { recursive: true, force: true });
  }
}
