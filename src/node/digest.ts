import { onDemand } from "./on-demand.js";

/** SHA-256, in hex. Journals, commit records and long file names store it, so it must never change. */
export function digestOf(content: Uint8Array | string): string {
  return onDemand("node:crypto").createHash("sha256").update(content).digest("hex");
}
