import { expect, test } from "vitest";
import { coherentState, fourier } from "../study/exact-scenes.ts";
import { scratchFolder, webgpe } from "../support/command.ts";

const { scene, figures } = coherentState(fourier(48, 8), { dt: 0.025 });
const folder = () =>
  scratchFolder({
    "swing.json": scene,
    "steep.json": { ...scene, parameters: { steep: 1 }, model: { potential: "steep*x^2/2" } },
    "collapse.json": { ...scene, model: { g: -40 } },
  });

test("compare prints a table, and marks a method that never holds", async () => {
  const { status, stdout } = await webgpe(
    "compare steep.json --method strang --method rk4 --set steep=20 --engine cpu",
    folder(),
  );
  expect(stdout).toMatch(/^strang +0\.00625 +160 +\S+ +\d\.\de-\d/m);
  expect(stdout).toMatch(/^rk4 at dt 0\.00625: Blow-up/m);
  expect(status).toBe(3);
});

test("compare gives JSON, with the orders", async () => {
  const line = "compare swing.json --method strang --method lie-trotter --duration 0.5 --threads 1 --json";
  const { status, stdout } = await webgpe(line, folder());
  const { time, orders, runs } = JSON.parse(stdout);
  expect([status, time, runs.length]).toEqual([0, 0.5, 10]);
  expect(orders).toEqual({ strang: expect.closeTo(2, 1), "lie-trotter": expect.closeTo(1, 1) });
});

test("converge prints only digits that are right", async () => {
  const { status, stdout } = await webgpe("converge swing.json --engine cpu", folder());
  const [, value, decimals] = /^centre_x +(0\.(\d{3,})) +\d+ +step/m.exec(stdout);
  expect(Math.abs(value - figures.centre_x)).toBeLessThan(10 ** -decimals.length);
  expect(stdout).toMatch(/dt 0.025 → dt 0.0125 → dt 0.00625/);
  expect(status).toBe(0);
});

test("a scene that fails ends with status 3, and with its error in the JSON", async () => {
  const { status, stdout } = await webgpe("converge collapse.json --engine cpu --json", folder());
  expect([status, JSON.parse(stdout)]).toEqual([
    3,
    { engine: "cpu", error: { kind: "collapse", message: expect.any(String) } },
  ]);
});

test.each([
  ["compare swing.json --method strang", /^--method: a comparison needs two methods or more\. Choose among/m],
  ["converge swing.json --duration soon", /^--duration: "soon" is not a time/m],
])("%s is refused", async (line, message) => {
  const { status, stdout, stderr } = await webgpe(line, folder());
  expect([status, stdout, stderr]).toEqual([2, "", expect.stringMatching(message)]);
});
