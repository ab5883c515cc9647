import type { Flags } from "../settings.js";

/** The server then runs until its editor ends it. */
export async function lsp(flags: Flags): Promise<number> {
  const { serve } = await import("../../lsp/server.js");
  serve(flags);
  return 0;
}
