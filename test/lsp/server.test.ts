import { expect, test } from "vitest";
import { startServer } from "../support/lsp.ts";

test.each([[[]], [["--stdio"]]])("lsp %j starts, and ends when it is told to", async (args) => {
  const server = await startServer({}, { args });
  expect(server.capabilities.textDocumentSync).toMatchObject({ openClose: true, change: 2 });
  await server.request("shutdown");
  server.notify("exit");
  expect(await server.exited).toBe(0);
});
