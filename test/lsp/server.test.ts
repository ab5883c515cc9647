import { expect, test } from "vitest";
import { applyEdits, startServer } from "../support/lsp.ts";

test.each([[[]], [["--stdio"]]])("lsp %j starts, and ends when it is told to", async (args) => {
  const server = await startServer({}, { args });
  expect(server.capabilities.textDocumentSync).toMatchObject({ openClose: true, change: 2 });
  await server.request("shutdown");
  server.notify("exit");
  expect(await server.exited).toBe(0);
});

const BROKEN = "#3:2 readable\nv ({ 1 2 })\n";

test("requests are refused before initialize and after shutdown, and so is a second initialize", async () => {
  const server = await startServer({}, { initializes: false });
  const early = server.open("early.o", BROKEN);
  await expect(early.request("foldingRange")).rejects.toMatchObject({ code: -32002 });
  await expect(server.request("shutdown")).rejects.toMatchObject({ code: -32002 });
  await server.initialize();
  await expect(server.initialize()).rejects.toMatchObject({ code: -32600 });
  const document = server.open("a.o", BROKEN);
  await document.diagnostics();
  await server.request("shutdown");
  document.setText("#3:2\n");
  await expect(document.request("foldingRange")).rejects.toMatchObject({ code: -32600 });
  for (const method of ["shutdown", "initialize", "unknown"])
    await expect(server.request(method, {})).rejects.toMatchObject({ code: -32600 });
  server.notify("exit");
  expect([await server.exited, server.published.map(({ uri }) => uri)]).toEqual([0, [document.uri]]);
});

test("exit before initialize ends the server, with status 1", async () => {
  const server = await startServer({}, { initializes: false });
  server.notify("exit");
  expect(await server.exited).toBe(1);
});

test("an editor without codeActionLiteralSupport gets commands, which edit only the text that they were made for", async () => {
  const server = await startServer({}, { capabilities: { workspace: { applyEdit: true } } });
  const document = server.open("a.o", BROKEN);
  server.connection.onRequest("workspace/applyEdit", ({ edit }) => {
    document.setText(applyEdits(document.text, edit.changes[document.uri]));
    return { applied: true };
  });
  const [{ range }] = await document.diagnostics();
  const [{ title, ...command }] = await document.request("codeAction", { range, context: { diagnostics: [] } });
  expect(server.capabilities.codeActionProvider).toBe(true);
  expect(server.capabilities.executeCommandProvider.commands).toEqual([command.command]);
  await server.request("workspace/executeCommand", command);
  expect([title, document.text]).toEqual(["Insert the missing comma", BROKEN.replace("1", "1,")]);
  await expect(server.request("workspace/executeCommand", command)).rejects.toMatchObject({ code: -32801 });
});

test("an editor that can take neither kind of action is offered none", async () => {
  expect((await startServer({}, { capabilities: {} })).capabilities.codeActionProvider).toBeUndefined();
});
