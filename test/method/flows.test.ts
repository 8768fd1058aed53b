import { describe, expect, test } from "vitest";
import { GROUND_METHODS } from "../../src/method/registry.ts";
import { parseScene } from "../../src/scene/parse.ts";
import { useEngine } from "../support/engines.ts";
import { familyOf } from "../support/methods.ts";
import { expectNear } from "../support/numbers.ts";
import { centredSpace, expectProblem, runScene, withSimulation } from "../support/scenes.ts";

const FAMILIES = GROUND_METHODS.filter(({ id }) => familyOf(id));
const ground = (method, keys) => [{ kind: "ground", method, starts: 1, ...keys }];
const line = { space: { basis: "sinc", points: [40] }, model: { g: 10 } };

describe("a ground method that follows a flow", () => {
  const on = useEngine("cpu");

  test.each(FAMILIES)("$id finds the bright soliton with its defaults", async ({ id }) => {
    const scene = { space: centredSpace([128], 16), model: { potential: 0, g: -1 }, initial: { norm: 2 } };
    const { last } = await runScene(on.engine, { ...scene, stages: ground(id) });
    // ψ = sech x.
    expectNear(last.norm, 2, 1e-12);
    expectNear(last.energy, -1 / 6, 1e-10);
    expect(last.residual).toBeLessThanOrEqual(1e-6);
  });

  test.each(FAMILIES.filter(({ restOrder }) => restOrder <= 6))("$id rests O(dt^$restOrder) away", async (method) => {
    // Shorter steps would take order 6 down to rounding.
    const step = method.restOrder < 6 ? 0.01 : 0.02;
    const stages = [2 * step, step].flatMap((dt) => ground(method.id, { dt, tolerance: 1e-12 }));
    const scene = { space: { basis: "sinc", points: [60], scale: [0.24], frequencies: [1] }, model: { g: 20 } };
    const [coarse, fine] = (await runScene(on.engine, { ...scene, stages })).results;
    expect(fine).toMatchObject({ converged: true, dt: step });
    expect(fine.rate).toBeLessThanOrEqual(1e-12);
    expectNear(Math.log2(coarse.residual / fine.residual), method.restOrder, method.restOrder / 10);
  });

  test.each(["factorised-2", "affine-4"])("%s takes several starts in a rotating trap", async (method) => {
    const { last } = await runScene(on.engine, {
      space: { basis: "hermite", points: [12, 12] },
      model: { rotation: 0.5 },
      initial: { psi: "(x + i*y)*exp(-r^2/2)" },
      stages: ground(method, { starts: 3, tolerance: 1e-4 }),
    });
    expectNear(last.energy, 1, 1e-7);
  });

  test("factorised-4 takes the slope of r at a node on the origin", async () => {
    const scene = { space: { basis: "sinc", points: [15, 15] }, model: { potential: "r^2/2 + r", g: 1 } };
    const { results } = await runScene(on.engine, { ...scene, stages: [...ground("factorised-4"), ...ground("pcg")] });
    expectNear(results[0].energy, results[1].energy, 1e-10);
  });

  // The critical attraction in 2D is g = -5.85. No node lies at the centre, so the density alone would not tell.
  test.each(["pcg", "factorised-1", "factorised-4", "affine-4", "affine-4-unshifted"])(
    "%s reports collapse on a mesh just past the critical attraction, and not before",
    async (method) => {
      const space = { basis: "sinc", points: [32, 32], scale: [0.17, 0.17], even: true };
      const at = (g) => runScene(on.engine, { space, model: { g }, stages: ground(method, { tolerance: 1e-2 }) });
      expect((await at(-5.5)).last.converged).toBe(true);
      await expect(at(-6.2)).rejects.toMatchObject({
        failure: "collapse",
        message: expect.stringMatching(/space\.scale/),
      });
      await expect(at(-12)).rejects.toMatchObject({ failure: "collapse" });
    },
  );
});

describe("a ground stage's dt", () => {
  const on = useEngine("cpu");
  const strong = {
    space: { basis: "lagrange-hermite", points: [30, 30, 30], frequencies: [1, 1, 1], even: true },
    model: { g: 1000 },
  };

  // Baye and Sparenberg find 0.1 steady, and 0.2 not.
  test("that swings for ever is reported with one that does not, and the state stays", () =>
    withSimulation(on.engine, strong, async (simulation) => {
      const before = await simulation.getState();
      await expect(simulation.runStage({ kind: "ground", dt: 0.2, tolerance: 1e-3 })).rejects.toMatchObject({
        failure: "no-convergence",
        message: expect.stringMatching(/dt = 0\.2 .*swings.*stage\.dt to 0\.1,/),
      });
      expect(await simulation.getState()).toEqual(before);
    }));

  test("that blows up is reported with one that is steady", async () => {
    const run = (dt) =>
      runScene(on.engine, {
        space: { basis: "hermite", points: [40] },
        model: { g: 10 },
        stages: ground("factorised-2", { dt }),
      });
    const failure = await run(1e4).catch((error) => error);
    expect(failure.failure).toBe("blow-up");
    const dt = Number(/dt to ([\d.]+),/.exec(failure.message)[1]);
    expect((await run(dt)).last).toMatchObject({ converged: true, warnings: [] });
  });

  test("that rests far from the true state draws a warning", async () => {
    const { last } = await runScene(on.engine, { ...line, stages: ground("affine-4-unshifted", { dt: 0.2 }) });
    expect(last.warnings.join()).toMatch(/stages\[0\]\.dt: steps of 0\.2 leave the state far from stationary/);
  });

  test("makes the tolerance a bound on the rate of change", () =>
    expect(runScene(on.engine, { ...line, stages: ground("affine-4", { dt: 0.01, maxSteps: 3 }) })).rejects.toThrow(
      /after 3 steps the rate of change is/,
    ));
});

describe("the virial residue", () => {
  const on = useEngine("cpu");
  const virialOf = async (scene) =>
    (await runScene(on.engine, { ...line, ...scene, stages: ground("pcg", { tolerance: 1e-9 }) })).last.virial;

  test("vanishes in any smooth trap, and shows a mesh that is too small", async () => {
    const model = { potential: "x^4/4 + sin(x)", g: 10 };
    expectNear(await virialOf({ model, space: { basis: "sinc", points: [64], scale: [0.15] } }), 0, 1e-8);
    expect(Math.abs(await virialOf({ model, space: { basis: "sinc", points: [8] } }))).toBeGreaterThan(1e-3);
  });

  test.each([
    ["a jump in V", { model: { potential: "x^2/2 + step(x - 1)" } }],
    ["a wall", { walls: [{ path: [[1]], radius: 1, height: 1 }] }],
    ["a periodic gas", { space: centredSpace([16], 4), model: { potential: 0, g: 1 } }],
  ])("is left out with %s", async (_, scene) => expect(await virialOf(scene)).toBeUndefined());
});

describe("a stage is refused, with the methods that can serve it", () => {
  const mesh = { space: { basis: "hermite", points: [8, 8] } };
  const projected = { space: { basis: "hermite", frequencies: [1], cutoff: 9 } };
  const evolve = [{ kind: "evolve", method: "affine-6", duration: 1 }];

  test.each([
    ["method", { ...mesh, stages: ground("pcg", { dt: 0.1 }) }, /pcg takes no steps/, /"factorised-4"/],
    [
      "dt",
      { ...projected, model: { g: 1 }, stages: ground(undefined, { dt: 0.1, chemicalPotential: 3 }) },
      /no method/,
      /Leave it out/,
    ],
    ["method", { ...mesh, model: { rotation: 0.5 }, stages: ground("factorised-4") }, /rotation/, /"factorised-2"/],
    ["method", { ...projected, stages: ground("affine-4") }, /cutoff/, /"pcg"/],
    ["method", { ...projected, stages: evolve }, /cutoff/, /"erk54"/],
    ["method", { ...mesh, model: { damping: 0.1 }, stages: evolve }, /damping/, /"erk54"/],
    ["method", { ...mesh, model: { threeBodyLoss: 0.1 }, stages: evolve }, /threeBodyLoss/, /"erk54"/],
  ])("for its %s", (key, scene, cause, fix) => expectProblem(() => parseScene(scene), `stages[0].${key}`, cause, fix));
});
