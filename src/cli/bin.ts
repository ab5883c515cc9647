import { isWindows } from "../node/windows.js";
import { signalOf } from "./interruption.js";
import { main } from "./main.js";

main(process.argv.slice(2)).then((status) => {
  process.exitCode = status;
  // A shell goes on with its script or loop, unless the command dies of the signal.
  const signal = signalOf(status);
  if (signal && !isWindows()) process.kill(process.pid, signal);
});
