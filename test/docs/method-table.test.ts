import { format, resolveConfig } from "prettier";
import { expect, test } from "vitest";
import { EVOLVE_METHODS } from "../../src/method/registry.ts";
import { parseScene } from "../../src/scene/parse.ts";
import { buildSystem } from "../../src/scene/system.ts";
import { allCases } from "../../src/verify/case.ts";
import { useEngine } from "../support/engines.ts";
import { centredSpace, runScene } from "../support/scenes.ts";
import { guideOf, methodTable, ROWS } from "./method-table.ts";

const on = useEngine("cpu");

test("the manual's table of methods is current; `npm run docs` makes it so", async () => {
  const filepath = "docs/method-table.md";
  await expect(await format(methodTable(), { ...(await resolveConfig(filepath)), filepath })).toMatchFileSnapshot(
    `../../${filepath}`,
  );
});

test("all 21 papers are in it", () => {
  const listed = new Set(ROWS.flatMap((row) => row.at(-1).split(", ")).filter(Boolean));
  expect(listed).toEqual(new Set(allCases().map(({ paper }) => paper)));
  expect(listed.size).toBe(21);
});

const scenes = [centredSpace([24], 5), { basis: "finite-difference", ...centredSpace([23], 5) }].map((space) => ({
  space,
  model: { g: 10 },
  initial: { psi: "exp(-(x - 0.5)^2)" },
}));

test.each(EVOLVE_METHODS.filter((method) => guideOf(method).keeps))("$id keeps what the table says", async (method) => {
  const scene = scenes.find((each) => !method.refusal(buildSystem(parseScene({ ...each, stages: [] }))));
  const stages = [0, 0.5].map((duration) => ({ kind: "evolve", method: method.id, duration, dt: 0.01 }));
  const [start, end] = (await runScene(on.engine, { ...scene, stages })).results;
  const drifts = {
    norm: end.norm - start.norm,
    energy: end.energy * end.norm - start.energy * start.norm,
    "two-level norm": end.invariants?.normDrift,
    "two-level energy": end.invariants?.energyDrift,
  };
  for (const name of guideOf(method).keeps) expect(Math.abs(drifts[name]), name).toBeLessThan(1e-12);
});
