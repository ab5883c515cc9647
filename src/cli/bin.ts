import { signalOf } from "./interruption.js";
import { main } from "./main.js";

main(process.argv.slice(2)).then((status) => {
  process.exitCode = status;
  // A shell goes on with its script or loop, unless the command dies of the signal.
  const signal = signalOf(status);
  if (signal && process.platform !== "win32") process.kill(process.pid, signal);
});
