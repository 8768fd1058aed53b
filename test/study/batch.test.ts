import { expect, test, vi } from "vitest";
import { Batch } from "../../src/study/batch/batch.ts";
import { onBothEngines, useEngine } from "../support/engines.ts";
import { relativeError } from "../support/numbers.ts";
import { centredSpace, runScene } from "../support/scenes.ts";

const evolve = (keys) => ({ kind: "evolve", duration: 0.2, ...keys });
const offCentre = { psi: "exp(-((x - a)^2 + y^2)/2)" };

// In each, the values of `a` send the lanes different ways: other steps, other ends, or other kernels.
const SCENES = [
  {
    name: "a search from three starts, and steps of each lane's own dt",

    space: centredSpace([16, 16], 5),
    model: { g: "100*a^3", rotation: "0.3*a" },
    stages: [{ kind: "ground", starts: 3, tolerance: 1e-4 }, { kind: "imprint", factor: "exp(i*a*x)" }, evolve()],
  },
  {
    name: "step control in a Hermite basis",
    space: { basis: "hermite", frequencies: [1, 1], cutoff: 8 },
    model: { g: "20*a" },
    initial: offCentre,
    stages: [evolve({ method: "erk54", tolerance: 1e-6 })],
  },
  {
    name: "tridiagonal solves beside a wall",
    space: { basis: "finite-difference", points: [31, 31] },
    model: { g: 5 },
    walls: [{ path: [[1, 1]], radius: 1, height: 3 }],
    initial: offCentre,
    stages: [evolve({ method: "crank-nicolson", dt: 0.01 })],
  },
  {
    name: "an ensemble of a mixture",
    tags: ["smoke"],

    space: centredSpace([16, 16], 5),
    ensemble: 3,
    model: { components: 2, rabi: "a" },
    initial: { noise: 0.01 },
    stages: [evolve({ dt: 0.01 })],
  },
  {
    name: "a reservoir's noise, and averages",
    space: { basis: "hermite", frequencies: [1, 1], cutoff: 6 },
    model: { g: 0.1, damping: 0.1, temperature: "5*a", chemicalPotential: 3 },
    stages: [evolve({ method: "rk4", dt: 0.01, samples: 4, average: {} })],
  },
  {
    name: "a search at a given μ, which is a constant of its kernels",
    space: centredSpace([32], 7),
    model: { g: 1 },
    stages: [{ kind: "ground", chemicalPotential: "1 + 2*a", tolerance: 1e-4 }],
  },
];
const VALUES = [0.2, 1, 0.6, 1.5, 0.4];

async function inLanes(engine, scenes) {
  const [batch, outcomes] = [new Batch(engine, 3), []];
  const tasks = scenes.map(
    (scene, i) => async (lane) => (outcomes[i] = await runScene(lane, scene).catch((error) => error)),
  );
  await batch.run(tasks.slice(0, 3));
  await batch.run(tasks.slice(3));
  batch.dispose();
  return outcomes;
}

onBothEngines("simulations side by side", (on) => {
  for (const { name, tags = [], ...scene } of SCENES) {
    test(`end where they would alone: ${name}`, { tags }, async () => {
      const scenes = VALUES.map((a) => ({ ...scene, parameters: { a } }));
      const together = await inLanes(on.engine, scenes);
      for (const [lane, own] of scenes.entries()) {
        const alone = await runScene(on.engine, own);
        expect(relativeError(together[lane].psi, alone.psi)).toBeLessThanOrEqual(on.pick({ f64: 0, f32: 1e-5 }));
        const figuresOf = ({ results }) =>
          on.pick({ f64: results, f32: results.map(({ kind, time }) => [kind, time]) });
        expect(figuresOf(together[lane])).toEqual(figuresOf(alone));
      }
    });
  }
});

const cpu = useEngine("cpu");
const cloud = (g) => ({
  space: centredSpace([32, 32], 5),
  parameters: { g },
  model: { g: "g" },
  stages: [evolve({ duration: 1, dt: 0.002 })],
});

test("a collapse in one lane leaves the others as they would be alone", async () => {
  const outcomes = await inLanes(cpu.engine, [1, -30, 2].map(cloud));
  expect(outcomes[1]).toMatchObject({ failure: "collapse" });
  expect(outcomes[2].psi).toEqual((await runScene(cpu.engine, cloud(2))).psi);
});

test("three lanes take about the kernel runs of one simulation", async () => {
  const runsOf = async (action) => {
    let runs = 0;
    const compile = cpu.engine.compile.bind(cpu.engine);
    const spy = vi.spyOn(cpu.engine, "compile").mockImplementation(async (kernels) => {
      const program = await compile(kernels);
      return { ...program, run: (inputs) => ((runs += kernels.length), program.run(inputs)) };
    });
    await action();
    spy.mockRestore();
    return runs;
  };
  const alone = await runsOf(() => runScene(cpu.engine, cloud(1)));
  expect(await runsOf(() => inLanes(cpu.engine, [1, 2, 3].map(cloud)))).toBeLessThan(1.05 * alone);
});

test("a failure of the engine ends all lanes, and is what the batch throws", async () => {
  const lost = new Error("lost");
  const spy = vi.spyOn(cpu.engine, "read").mockRejectedValue(lost);
  const batch = new Batch(cpu.engine, 2);
  await expect(batch.run([1, 2].map((g) => (lane) => runScene(lane, cloud(g))))).rejects.toBe(lost);
  spy.mockRestore();
  batch.dispose();
});
