import { expect, test } from "vitest";
import { pointsOf, valuesOf } from "../../src/study/sweep/points.ts";
import { sweep, sweepUpAndDown } from "../../src/study/sweep/sweep.ts";
import { useEngine } from "../support/engines.ts";
import { expectNear } from "../support/numbers.ts";
import { centredSpace, runScene } from "../support/scenes.ts";

const cpu = useEngine("cpu");
const rotating = {
  space: centredSpace([48, 48], 7),
  parameters: { omega: 0 },
  model: { g: 100, rotation: "omega" },
  stages: [{ kind: "ground", tolerance: 1e-4 }],
};

async function resultsOf(run, scene, variation) {
  const results = [];
  await run(cpu.engine, scene, pointsOf(scene, [variation], String), {
    onPoint: (result) => void results.push(result),
  });
  return results;
}

test("values are the decimals that one would type, and keep their ends", () => {
  expect(valuesOf({ from: 0, to: 1, count: 11 })).toEqual([0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1]);
  expect(valuesOf({ from: 0.3, to: -0.3, count: 7 })).toEqual([0.3, 0.2, 0.1, 0, -0.1, -0.2, -0.3]);
  expectNear(valuesOf({ from: 0, to: 1, count: 4 })[1], 1 / 3, 1e-15);
});

test("a sweep of Ω at g = 100 draws the staircase of vortices, and its points are single runs", async () => {
  const results = await resultsOf(sweep, rotating, { name: "omega", from: 0, to: 0.8, count: 9 });
  results.sort((a, b) => a.number - b.number);
  const vortices = results.map(({ stages }) => stages[0].vortices);
  // The first vortex pays from Ω = E₁ - E₀, and Kumar et al. (CPC 240, 74, 2019) have seven at 0.8.
  const vortex = { ...rotating, initial: { psi: "(x + i*y)*exp(-r^2/2)" } };
  const critical = (await runScene(cpu.engine, vortex)).last.energy - results[0].stages[0].energy;
  expect(vortices.map((count) => count > 0)).toEqual(results.map(({ parameters }) => parameters.omega > critical));
  expect(vortices).toEqual(vortices.toSorted());
  expect([vortices.find((count) => count > 0), vortices.at(-1)]).toEqual([1, 7]);
  for (const { parameters, stages } of results)
    expect(stages).toEqual((await runScene(cpu.engine, { ...rotating, parameters })).results);
});

test("up and down, vortices enter later than they pay and leave later too", async () => {
  const results = await resultsOf(sweepUpAndDown, rotating, { name: "omega", from: 0.1, to: 0.7, count: 4 });
  const path = results.map(({ direction, parameters, stages }) => [
    direction,
    parameters.omega,
    stages[0].vortices > 0,
  ]);
  // A vortex pays from Ω = 0.42, but the surface holds it out until 1/√2 at most, and the centre keeps it below 0.42.
  expect(path).toEqual([
    ["up", 0.1, false],
    ["up", 0.3, false],
    ["up", 0.5, false],
    ["up", 0.7, true],
    ["down", 0.7, true],
    ["down", 0.5, true],
    ["down", 0.3, true],
    ["down", 0.1, false],
  ]);
});

test("a value that the scene refuses marks its point alone", async () => {
  const scene = { space: { points: [32] }, parameters: { m: 1 }, model: { mass: "m" }, stages: [{ kind: "ground" }] };
  const results = await resultsOf(sweep, scene, { name: "m", from: -1, to: 1, count: 2 });
  expect(results.map(({ parameters, error }) => [parameters.m, error?.kind])).toEqual([
    [-1, "bad-input"],
    [1, undefined],
  ]);
});
