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
const withVortex = { ...rotating, initial: { psi: "(x + i*y)*exp(-r^2/2)" } };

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
  const critical = (await runScene(cpu.engine, withVortex)).last.energy - results[0].stages[0].energy;
  expect(vortices.map((count) => count > 0)).toEqual(results.map(({ parameters }) => parameters.omega > critical));
  expect(vortices).toEqual(vortices.toSorted());
  expect([vortices.find((count) => count > 0), vortices.at(-1)]).toEqual([1, 7]);
  for (const { parameters, stages } of results)
    expect(stages).toEqual((await runScene(cpu.engine, { ...rotating, parameters })).results);
});

test("up and down, a vortex enters well above the Ω at which it pays, and leaves below it", async () => {
  const results = await resultsOf(sweepUpAndDown, rotating, { name: "omega", from: 0.2, to: 0.8, count: 7 });
  expect(results.map(({ direction }) => direction)).toEqual([...Array(7).fill("up"), ...Array(7).fill("down")]);
  const at = (way, omega) =>
    results.find(({ direction, parameters }) => direction === way && parameters.omega === omega).stages[0];
  // A centred vortex has the energy E₁ - Ω.
  const { energy } = (await runScene(cpu.engine, withVortex)).last;
  expect(at("up", 0.5).energy).toBeGreaterThan(energy - 0.5);
  expectNear(at("down", 0.4).energy, energy - 0.4, 1e-6);
  expect(at("down", 0.4).energy).toBeGreaterThan(at("up", 0.4).energy);
  expect([at("up", 0.5), at("down", 0.4), at("down", 0.2)].map(({ vortices }) => vortices)).toEqual([0, 1, 0]);
});

test("a value that the scene refuses marks its point alone", async () => {
  const scene = { space: { points: [32] }, parameters: { m: 1 }, model: { mass: "m" }, stages: [{ kind: "ground" }] };
  const results = await resultsOf(sweep, scene, { name: "m", from: -1, to: 1, count: 2 });
  expect(results.map(({ parameters, error }) => [parameters.m, error?.kind])).toEqual([
    [-1, "bad-input"],
    [1, undefined],
  ]);
});
