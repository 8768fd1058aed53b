import { describe, expect, test } from "vitest";
import { parseScene } from "../../src/scene/parse.ts";
import { centredWeights } from "../../src/space/riesz.ts";
import { onBothEngines, useEngine } from "../support/engines.ts";
import { expectNear, relativeError } from "../support/numbers.ts";
import { centredSpace, expectProblem, runScene, withSimulation } from "../support/scenes.ts";

const initial = { psi: ["exp(-(x - 0.5)^2 - r^2/4)", "(1 + i*x)*exp(-r^2/2)"] };
const pair = { components: 2, g: 4, rabi: 0.5 };
const evolve = (method, dt = 0.02, duration = 0.4) => ({ kind: "evolve", method, duration, dt });
const walled = (points) => ({ basis: "finite-difference", ...centredSpace(points, 4) });

onBothEngines("a conservative method", (on) => {
  const rounding = on.pick({ f64: 1e-13, f32: 1e-5 });

  test("avf keeps the energy of a quintic gas, but not its norm", { tags: "smoke" }, async () => {
    const space = { ...centredSpace([24], 5), derivatives: "compact" };
    const scene = { space, model: { ...pair, localEnergy: "9*density^3" }, initial, stages: [evolve("avf")] };
    await withSimulation(on.engine, scene, async (simulation) => {
      const [before, [after]] = [await simulation.observe(), await simulation.run()];
      expectNear(after.energy * after.norm, before.energy * before.norm, rounding);
      expect(Math.abs(after.norm - 1)).toBeGreaterThan(1e-5);
    });
  });

  test("three-level keeps its two invariants in 2D, with an order for each component", async () => {
    const model = { ...pair, fractional: { order: [1.2, 1.8], form: "riesz" } };
    const { last } = await runScene(on.engine, {
      space: walled([15, 12]),
      model,
      initial,
      stages: [evolve("three-level")],
    });
    for (const drift of ["energyDrift", "normDrift"]) expectNear(last.invariants[drift], 0, rounding, drift);
    expectNear(last.invariants.norm, 1, 5e-3);
  });
});

describe("a conservative method", () => {
  const on = useEngine("cpu");

  test.each(["avf", "three-level"])("%s takes the same steps however the run is cut up", async (method) => {
    const scene = { space: centredSpace([16], 4), model: pair, initial };
    const whole = await runScene(on.engine, { ...scene, stages: [evolve(method, 1 / 64, 0.5)] });
    const parts = await runScene(on.engine, {
      ...scene,
      stages: [0.125, 0.375].map((each) => evolve(method, 1 / 64, each)),
    });
    expect(parts.psi).toEqual(whole.psi);
  });

  test("three-level fails beyond |λ| dt = 1, though its invariants hold", async () => {
    const scene = {
      space: walled([31]),
      model: { components: 2, rabi: 25 },
      initial,
      stages: [evolve("three-level", 0.05, 5)],
    };
    await expect(runScene(on.engine, scene)).rejects.toThrow(/Blow-up.*Lower dt/);
  });

  test.each([
    ["avf", { localEnergy: "density^2.5" }, /polynomial/],
    ["three-level", { localEnergy: "density^3" }, /cubic term alone/],
    ["three-level", { threeBodyLoss: 1 }, /no step for model.threeBodyLoss/],
    ["splitting-2", { fractional: { order: 1.5, form: "riesz" } }, /no step for model.fractional/],
  ])("%s is refused for %j", (method, model, cause) =>
    expectProblem(
      () => parseScene({ space: walled([15]), model, stages: [evolve(method)] }),
      "stages[0].method",
      cause,
      /"erk54"/,
    ),
  );
});

describe("Riesz differences", () => {
  const on = useEngine("cpu");
  const run = (fractional, parameters) =>
    runScene(on.engine, {
      space: walled([9, 7]),
      parameters,
      model: { g: 2, fractional },
      stages: [evolve("three-level")],
    });

  // Γ(α + 1)/Γ(α/2 + 1)² and its neighbours, for α = 3/2.
  test("have Ortigueira's weights", () =>
    centredWeights(1.5, 5).forEach((weight, k) =>
      expectNear(weight, [1.573787, -0.67448, -0.061316, -0.020439, -0.009682][k], 1e-6),
    ));

  test("of order 2 are the three-point ones", async () =>
    expect(relativeError((await run({ order: 2, form: "riesz" })).psi, (await run()).psi)).toBeLessThan(1e-13));

  test("are the same for an order that is a slider", async () => {
    const [fixed, sliding] = [
      await run({ order: 1.37, form: "riesz" }),
      await run({ order: "a", form: "riesz" }, { a: 1.37 }),
    ];
    expect(relativeError(sliding.psi, fixed.psi)).toBeLessThan(1e-13);
  });

  test("are refused without walls", () =>
    expectProblem(
      () => parseScene({ space: { points: [8] }, model: { fractional: { order: 1.5, form: "riesz" } }, stages: [] }),
      "model.fractional.form",
      /between hard walls/,
      /finite-difference/,
    ));
});
