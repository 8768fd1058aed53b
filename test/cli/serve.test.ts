import { expect, test } from "vitest";
import { startCommand, webgpe } from "../support/command.ts";

test("serve gives the built page on the loopback address, until it is stopped", async () => {
  const { child, printed, ended } = startCommand(["serve", "--port", "0"]);
  const [address, port] = await printed("stdout", /http:\/\/127\.0\.0\.1:(\d+)\//);

  const page = await (await fetch(address)).text();
  const script = await fetch(new URL(/<script[^>]* src="([^"]+)"/.exec(page)[1], address));
  expect([script.status, script.headers.get("content-type")]).toEqual([200, expect.stringMatching(/javascript/)]);
  expect(script.headers.get("cross-origin-embedder-policy")).toBe("require-corp");
  await script.arrayBuffer();
  expect((await fetch(`${address}..%2flib/cli.js`)).status).toBe(404);

  const second = await webgpe(`serve --port ${port}`);
  expect(second).toMatchObject({ status: 2, stderr: expect.stringMatching(/^--port: port \d+ cannot be opened/) });

  child.kill("SIGINT");
  expect((await ended).status).toBe(0);
});
