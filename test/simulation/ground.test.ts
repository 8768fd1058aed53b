import { describe, expect, test } from "vitest";
import { GROUND_METHODS } from "../../src/method/registry.ts";
import { onBothEngines, useEngine } from "../support/engines.ts";
import { familyOf, forFourierGrids } from "../support/methods.ts";
import { expectNear } from "../support/numbers.ts";
import { centredSpace, runScene, withSimulation } from "../support/scenes.ts";

// The families run on small meshes, in test/method/flows.test.ts.
const SINGLE_METHODS = forFourierGrids(GROUND_METHODS).filter(({ id }) => !familyOf(id));
const line = { space: centredSpace([64], 8), model: { g: 10 } };

onBothEngines("ground states", (on) => {
  const accuracy = on.pick({ f64: { energy: 1e-10, state: 3e-6 }, f32: { energy: 2e-6, state: 3e-4 } });

  describe.each(SINGLE_METHODS)("by $id", ({ id: method }) => {
    test("of a rotating, anisotropic oscillator, from noise", async () => {
      const [a, b, omega] = [1, 2.25, 0.5];
      const { last } = await runScene(on.engine, {
        space: centredSpace([32, 36], 6.5),
        model: { potential: `(${a}*x^2 + ${b}*y^2)/2`, rotation: omega },
        initial: { noise: 1 },
        stages: [{ kind: "ground", method, starts: 2 }],
      });
      // Half the sum of the two normal modes' frequencies.
      const exact = Math.sqrt(a + b + 2 * omega ** 2 + 2 * Math.sqrt((a - omega ** 2) * (b - omega ** 2))) / 2;
      expect(last).toMatchObject({ converged: true, time: 0, starts: 2, vortices: 0 });
      expectNear(last.energy, exact, accuracy.energy);
    });

    test("of an attractive gas in 1D, with a norm of 2", async () => {
      const { last } = await runScene(on.engine, {
        space: centredSpace([160], 16),
        model: { potential: 0, g: -1 },
        initial: { norm: 2 },
        // The soliton's width is soft, and is off by up to five times the residual.
        stages: [{ kind: "ground", method, tolerance: accuracy.state / 5 }],
      });
      // ψ = sech x.
      expectNear(last.norm, 2, accuracy.energy);
      expectNear(last.energy, -1 / 6, accuracy.energy);
      expectNear(last.chemicalPotential, -1 / 2, accuracy.state);
      expectNear(last.rms[0], Math.PI / Math.sqrt(12), accuracy.state);
    });

    test("with a tolerance below rounding, it gives up near the best that it can do", () =>
      withSimulation(on.engine, line, async (simulation) => {
        const results = [];
        const running = simulation.runStage(
          { kind: "ground", method, tolerance: 1e-30 },
          { onStage: (each) => results.push(each) },
        );
        await expect(running).rejects.toThrow(/Rounding allows no less/);
        expect(results[0].residual).toBeLessThan(on.pick({ f64: 1e-10, f32: 1e-4 }));
      }));
  });
});

describe("a grid too fine for the default tolerance of f32", () => {
  const on = useEngine("gpu");

  test("still gives the ground state, and says that the tolerance was raised", async () => {
    const scene = { space: centredSpace([512], 6), initial: { psi: "sech(x)" }, stages: [{ kind: "ground" }] };
    const { last } = await runScene(on.engine, scene);
    expect(last.residual).toBeGreaterThan(1e-4);
    expect(last.residual).toBeLessThanOrEqual(last.tolerance);
    expect(last.warnings.join()).toMatch(/stages\[0\]\.tolerance: rounding in f32.*raised/);
    expectNear(last.energy, 0.5, 1e-6);
    expectNear(last.rms[0], Math.SQRT1_2, 1e-5);
  });
});

describe("the ground stage", () => {
  const on = useEngine("cpu");

  test.each(SINGLE_METHODS)("$id meets the virial theorem in 3D", async ({ id: method }) => {
    const { last } = await runScene(on.engine, {
      space: centredSpace([28, 28, 28], 5.5),
      model: { potential: "(x^2 + 1.2*y^2 + 1.5*z^2)/2", g: 20 },
      stages: [{ kind: "ground", method, tolerance: 1e-5 }],
    });
    const { kinetic, potential, interaction } = last.energies;
    expectNear(2 * kinetic - 2 * potential + 3 * interaction, 0, 3e-5);
  });

  test("several starts leave an excited state that one start keeps", async () => {
    const excited = { space: line.space, initial: { psi: "x*exp(-x^2/2)" } };
    const stages = [1, 3].map((starts) => ({ kind: "ground", starts }));
    const { results } = await runScene(on.engine, { ...excited, stages });
    expectNear(results[0].energy, 1.5, 1e-10);
    expectNear(results[1].energy, 0.5, 1e-10);
  });

  test.each(SINGLE_METHODS)("$id fails when its steps run out, and says what to raise", async ({ id: method }) => {
    await expect(
      runScene(on.engine, { ...line, stages: [{ kind: "ground", method, maxSteps: 3 }] }),
    ).rejects.toMatchObject({
      failure: "no-convergence",
      message: expect.stringMatching(/after 3 steps.*stages\[0\]\.maxSteps/),
    });
  });

  // The critical attraction in 2D is g = -5.85, from the norm of Townes's soliton.
  test.each(SINGLE_METHODS)(
    "$id reports collapse just past the critical attraction, and not before",
    async ({ id }) => {
      const stages = [{ kind: "ground", method: id, tolerance: 1e-3 }];
      const at = (g) => runScene(on.engine, { space: centredSpace([48, 48], 4), model: { g }, stages });
      expect((await at(-5.5)).last.converged).toBe(true);
      await expect(at(-6.2)).rejects.toMatchObject({ failure: "collapse" });
    },
  );

  test("cancelling leaves the state as it was", () =>
    withSimulation(on.engine, line, async (simulation) => {
      const [before, stop] = [await simulation.getState(), new AbortController()];
      const options = { signal: stop.signal, onProgress: () => stop.abort(new Error("enough")) };
      await expect(simulation.runStage({ kind: "ground", tolerance: 1e-12 }, options)).rejects.toThrow("enough");
      expect(await simulation.getState()).toEqual(before);
    }));
});
