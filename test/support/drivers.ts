// Runs LPC on the binaries that $LDMUD, $FLUFFOS and $DGD name, in a scratch mudlib. Each stops before it serves anyone.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

export const [LDMUD, FLUFFOS, DGD] = ["LDMUD", "FLUFFOS", "DGD"].map(
  (name) => process.env[name] && path.resolve(process.env[name]),
);

const LDMUD_FLAGS = `-u-1 -E 0 --no-compat -e -N --cleanup-time -1 --reset-time -1 --max-array 0 --max-mapping 0
  --max-mapping-keys 0 --max-bytes 0 --max-file 0 -s-1 -sv-1 --hard-malloc-limit unlimited --no-strict-euids
  --no-wizlist-file --access-file none --access-log none --hostname localhost --hostaddr 127.0.0.1 -f run -Mmaster`;

const ldmudMaster = (main) => `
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

const fluffosMaster = (main) => `
${[
  "get_root_uid()",
  "get_bb_uid()",
  ...["creator", "domain", "author", "privs"].map((role) => `${role}_file(string path)`),
]
  .map((signature) => `string ${signature} { return "uid"; }`)
  .join("\n")}
int valid_seteuid(object ob, string uid) { return 1; }
int valid_read(string path, mixed who, string fun) { return 1; }
int valid_write(string path, mixed who, string fun) { return 1; }
void log_error(string file, string error) { debug_message(error); }
void put(string name, string text) { write_file("/out/" + name, text, 1); }
void main() { ${main} }
void flag(string arg) { if (!catch(main())) put("done", "1"); shutdown(0); }
`;

const fluffosConfig = (mudlib) => `name : judge
mud ip : 127.0.0.1
port number : 65461
mudlib directory : ${mudlib}
log directory : /
include directories : /include
global include file : <empty.h>
master file : /master
simulated efun file : /empty
maximum evaluation cost : 1000000000
`;

const dgdDriver = (main) => `
object load_object(string path) { return find_object(path) ? find_object(path) : compile_object(path); }
void put(string name, string text) { write_file("/out/" + name, text); }
static void main() { ${main} }
static void initialize() { if (!catch(main())) put("done", "1"); shutdown(); }
object inherit_program(string from, string path, int isPrivate) { return load_object(path); }
object call_object(string path) { return load_object(path); }
mixed include_file(string from, string path) { return path; }
void compile_error(string file, int line, string text) { send_message(file + ":" + line + ": " + text + "\\n"); }
void runtime_error(string text, int caught, int ticks) { send_message(text + "\\n"); }
`;

const dgdConfig = (mudlib) => `telnet_port = ([ ]); binary_port = ([ ]); directory = "${mudlib}"; users = 1;
editors = 0; ed_tmpfile = "ed"; swap_file = "swap"; swap_size = 65535; sector_size = 512; swap_fragment = 0;
static_chunk = 65536; dynamic_chunk = 262144; dump_file = "dump"; dump_interval = 3600; typechecking = 2;
include_file = "/include/empty.h"; include_dirs = ({ "/include" }); auto_object = "/empty"; driver_object = "/driver";
create = "create"; array_size = 32767; objects = 30000; call_outs = 10;
`;

/** `setUp` gives the driver's own files, and its arguments. */
function runOn(binary, files, encoding, setUp) {
  const mudlib = fs.mkdtempSync(path.join(os.tmpdir(), "lpc-save-driver-"));
  try {
    const out = path.join(mudlib, "out");
    const [own, args] = setUp(mudlib);
    fs.mkdirSync(out);
    for (const [name, content] of Object.entries({ ...files, ...own })) {
      fs.mkdirSync(path.dirname(path.join(mudlib, name)), { recursive: true });
      fs.writeFileSync(path.join(mudlib, name), content);
    }
    const run = spawnSync(binary, args, { cwd: mudlib, timeout: 300_000, encoding: "utf8", maxBuffer: 2 ** 28 });
    if (!fs.existsSync(path.join(out, "done")))
      throw new Error(`${binary} stopped early: ${run.error ?? (run.stdout + run.stderr).slice(-3000)}`);
    return Object.fromEntries(
      fs.readdirSync(out).map((name) => [name, fs.readFileSync(path.join(out, name), encoding)]),
    );
  } finally {
    fs.rmSync(mudlib, { recursive: true, force: true });
  }
}

/** Lays out the files, runs the statements `main`, and gives what they `put(name, text)` or saved in /out, by name. */
export const runOnLdmud = (files, main, encoding = "utf8") =>
  runOn(LDMUD, files, encoding, (mudlib) => [
    { "master.c": ldmudMaster(main) },
    [...LDMUD_FLAGS.split(/\s+/), `-m${mudlib}`, "65431"],
  ]);

export const runOnFluffos = (files, main, encoding = "utf8") =>
  runOn(FLUFFOS, files, encoding, (mudlib) => [
    { "master.c": fluffosMaster(main), "empty.c": "", "include/empty.h": "", config: fluffosConfig(mudlib) },
    ["config", "-frun"],
  ]);

export const runOnDgd = (files, main, encoding = "utf8") =>
  runOn(DGD, files, encoding, (mudlib) => [
    { "driver.c": dgdDriver(main), "empty.c": "\n", "include/empty.h": "\n", config: dgdConfig(mudlib) },
    ["config"],
  ]);

export const DRIVERS = {
  ldmud: { binary: LDMUD, run: runOnLdmud, ending: "" },
  fluffos: { binary: FLUFFOS, run: runOnFluffos, ending: "" },
  dgd: { binary: DGD, run: runOnDgd, ending: ".o" },
};

/** What a fresh object of p.c saves, once it has restored each file. Undefined where the driver throws. */
export function resavedBy(dialect, sources, savefiles) {
  const { run, ending } = DRIVERS[dialect];
  const files = {
    ...sources,
    ...Object.fromEntries(savefiles.map((bytes, index) => [`in/${index}.o`, bytes])),
    "subject.c": `inherit "/p"; void again(int n) { restore_object("/in/" + n + "${ending}"); save_object("/out/" + n + "${ending}"); }`,
  };
  const again = `catch(clone_object(${dialect === "dgd" ? 'load_object("/subject")' : '"/subject"'})->again(n))`;
  const out = run(files, `int n; load_object("/subject"); for (n = 0; n < ${savefiles.length}; n++) ${again};`, null);
  return savefiles.map((_, index) => out[`${index}.o`]);
}
