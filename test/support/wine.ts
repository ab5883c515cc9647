// Windows's Node under Wine. WINDOWS_NODE names its node.exe.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll, beforeAll, expect } from "vitest";
import { inProject } from "./repository.ts";

const isInstalled = (program) => !spawnSync(program, ["--version"]).error;

export const hasWine = Boolean(process.env.WINDOWS_NODE) && isInstalled("wine") && isInstalled("wineserver");

export const onDriveZ = (file) => `Z:${path.resolve(file).replaceAll("/", "\\")}`;

/** Gives the tests of a suite a Windows of their own, which is stopped and removed after them. */
export function useWine() {
  const node = path.resolve(process.env.WINDOWS_NODE ?? "");
  let home: string;
  const environment = () => ({
    PATH: process.env.PATH,
    HOME: home,
    LANG: "C.UTF-8",
    WINEPREFIX: path.join(home, "prefix"),
    WINEARCH: "win64",
    WINEDEBUG: "-all",
    // Wine would otherwise download its .NET and its browser.
    WINEDLLOVERRIDES: "mscoree,mshtml=",
  });
  // Wine's services would hold a pipe open, so none is given to them.
  const start = (program, args, options) =>
    spawnSync(program, args, { env: environment(), stdio: "ignore", timeout: 120_000, ...options }).status;

  beforeAll(() => {
    home = fs.mkdtempSync(path.join(os.tmpdir(), "lpc-save-wine-"));
    fs.mkdirSync(environment().WINEPREFIX);
    // The server stays between commands, and leaves by itself if the tests are killed.
    start("wineserver", ["-p30"]);
    expect([start("wine", ["wineboot", "-i"]), start("wine", ["winecfg", "-v", "win10"])]).toEqual([0, 0]);
  }, 240_000);

  afterAll(() => {
    start("wineserver", ["-k"]);
    start("wineserver", ["-w"]);
    fs.rmSync(home, { recursive: true, force: true });
  }, 120_000);

  return {
    node: onDriveZ(node),

    /** Runs Node once for each job, and gives each one's status and output. wine-relay.cjs says what a job is. */
    run(cwd, jobs) {
      const file = path.join(home, "jobs.json");
      fs.writeFileSync(file, JSON.stringify(jobs));
      expect(start("wine", [node, onDriveZ(inProject("test/support/wine-relay.cjs")), onDriveZ(file)], { cwd })).toBe(
        0,
      );
      return JSON.parse(fs.readFileSync(file, "utf8"));
    },

    /** What Node shows on a console. Wine makes one of the terminal that `script` gives it. */
    onConsole(cwd, args) {
      const log = path.join(home, "console.txt");
      const line = ["wine", node, ...args].map((word) => `'${word}'`).join(" ");
      start("script", ["-qc", `stty cols 200 rows 50; ${line}`, log], { cwd });
      return fs.readFileSync(log, "utf8").replace(/^Script .*$/gm, "");
    },
  };
}
