/** What the generic tests leave out of the methods that were made for stencils. */
import { describe, expect, test } from "vitest";
import { range } from "../../src/math/arrays.ts";
import { parseScene } from "../../src/scene/parse.ts";
import { useEngine } from "../support/engines.ts";
import { expectNear, relativeError } from "../support/numbers.ts";
import { centredSpace, expectProblem, runScene, withSimulation } from "../support/scenes.ts";

const [cpu, gpu] = [useEngine("cpu"), useEngine("gpu")];
const differences = (points, reach, keys) => ({ basis: "finite-difference", ...centredSpace(points, reach), ...keys });
const evolve = (method, duration, dt) => [{ kind: "evolve", method, duration, dt }];
const initial = { psi: "exp(-(x - 0.4)^2/2 - r^2/4 + 0.5*i*x)" };

/** The warnings that came before any step did, and the failure. */
async function troubleOf(scene) {
  const warnings = [];
  let hasStepped = false;
  const options = { onWarning: (text) => hasStepped || warnings.push(text), onProgress: () => (hasStepped = true) };
  const failure = await withSimulation(cpu.engine, scene, (simulation) => simulation.run(options)).then(
    () => undefined,
    (error) => error.failure,
  );
  return { warnings, failure };
}

describe("the leapfrog", () => {
  const reach = 5 / Math.SQRT2;
  const space = {
    basis: "cylindrical",
    points: [79, 80],
    box: [
      [0, reach],
      [-reach, reach],
    ],
    boundaries: ["hard", "periodic"],
    stencil: "rho-psi",
  };

  // Cerimele et al. allow 1.55e-3 on this grid. An independent code finds 7.6e-4 stable, and 7.9e-4 not.
  test("is warned of before the run just where it blows up", async () => {
    const run = (dt) => troubleOf({ space, stages: evolve("leapfrog", 2000 * dt, dt) });
    expect(await run(7.6e-4)).toEqual({ warnings: [], failure: undefined });
    expect(await run(7.9e-4)).toEqual({
      warnings: [expect.stringMatching(/stability limit of leapfrog on this grid \(0\.00077\d\)/)],
      failure: "blow-up",
    });
  });

  test.each([
    ["fast rotation", { space: centredSpace([16, 16], 6), model: { rotation: 0.95 } }],
    [
      "a strong repulsion",
      { space: differences([24], 4), model: { potential: 0, g: 300 }, initial: { psi: "cos(pi*x/8)^0.1" } },
    ],
    ["a ring of triangles", { space: { basis: "triangulated-ring", radii: [3, 5], points: [40, 4] } }],
  ])("is stable at its default dt under %s", async (_, scene) =>
    expect((await troubleOf({ ...scene, stages: evolve("leapfrog", 20) })).failure).toBeUndefined(),
  );

  test("keeps its levels while a slider moves", () =>
    withSimulation(
      cpu.engine,
      { space: differences([31], 4), parameters: { g: 0 }, model: { g: "g" }, initial: { ...initial, noise: 0.01 } },
      async (simulation) => {
        const [stage] = evolve("leapfrog", 0.06, 0.02);
        const first = await simulation.runStage(stage);
        let last;
        for (const move of range(300))
          last = await simulation.runStage({ ...stage, set: { g: 1e-3 * (1 - (move % 2)) } });
        expectNear(last.invariants.norm, 1, 1e-12);
        expectNear(last.energy, first.energy, 0.01);
      },
    ));

  test.each([
    ["a well below 0", { potential: "x^2/2 - 5", g: 10 }],
    ["a well far above 0", { potential: "x^2/2 + 500", g: 10 }],
    ["a soliton", { potential: 0, g: -2 }],
    ["two components at far different levels", { components: 2, detuning: 600, g: 10 }],
  ])("leaves the ground state of %s at rest, with its phase", async (_, model) => {
    const stages = [{ kind: "ground", tolerance: 1e-9 }];
    const run = (method) =>
      runScene(cpu.engine, {
        space: differences([63], 8),
        model,
        stages: [...stages, { kind: "evolve", method, duration: 10 }],
      });
    const [start, { psi, last }] = [
      await runScene(cpu.engine, { space: differences([63], 8), model, stages }),
      await run("leapfrog"),
    ];
    const angle = -10 * (start.last.components?.[0] ?? start.last).chemicalPotential;
    expect(last.warnings).toEqual([]);
    expectNear(psi[62], start.psi[62] * Math.cos(angle), 1e-6);
    expectNear(psi[63], start.psi[62] * Math.sin(angle), 1e-6);
  });

  test("tells when its two levels differ, as they do in a rough state", async () => {
    const { last } = await runScene(cpu.engine, {
      space: differences([63], 4),
      model: { potential: 0 },
      initial: { psi: "1 + 0.7*cos(8*pi*x)" },
      stages: evolve("leapfrog", 0.058, 0.0058),
    });
    expect(last.warnings.join()).toMatch(/even and odd steps have parted/);
  });
});

describe("Crank-Nicolson for the whole equation", () => {
  const PROBLEMS = [
    ["rotation between walls", { space: differences([15, 11], 4), model: { g: 20, rotation: 0.6 } }],
    [
      "a quartic energy and a Rabi coupling",
      {
        space: differences([31], 4, { stretch: [3] }),
        model: {
          components: 2,
          g: [
            [5, 2],
            [2, 7],
          ],
          rabi: 1,
          localEnergy: "9*density1^3*density2",
        },
      },
    ],
    ["dipoles", { space: centredSpace([10, 10, 10], 4), model: { g: 10, dipolar: { g: 2 } } }],
    [
      "a ring of triangles",
      { space: { basis: "triangulated-ring", radii: [1, 3], points: [24, 6] }, model: { g: 10, rotation: 0.2 } },
    ],
  ];

  test.each(PROBLEMS)("keeps the norm, and at the mean density the energy, with %s", async (_, scene) => {
    const run = async (method) => {
      const [start, end] = (
        await runScene(cpu.engine, { ...scene, initial, stages: [...evolve(method, 0), ...evolve(method, 1, 0.02)] })
      ).results;
      expectNear(end.norm, start.norm, 1e-13);
      return Math.abs(end.energy - start.energy);
    };
    expect(await run("conservative-crank-nicolson")).toBeLessThan(1e-12);
    expect(await run("lagged-crank-nicolson")).toBeGreaterThan(1e-5);
  });

  test("warns of a step at which its sweeps diverge, and names one at which they do not", async () => {
    const scene = {
      space: differences([63], 8),
      model: { g: 5 },
      stages: evolve("conservative-crank-nicolson", 4, 0.2),
    };
    expect(await troubleOf(scene)).toEqual({
      warnings: [expect.stringMatching(/sweeps may diverge.*bound the potential/)],
      failure: "no-convergence",
    });
  });
});

describe("splitting resonates", () => {
  const gas = { model: { potential: -1, g: 1 }, initial: { psi: "1 + 1e-6*cos(7*x^2)", norm: "keep" } };
  const space = differences([128], 16, { boundaries: ["periodic"] });

  // E_max = 32. An exact flow resonates beyond π/E_max = 0.098, and a Crank-Nicolson step beyond √(2/E_max) = 0.25.
  // The fastest wave of the box scheme has E = 53,100, and its two half steps resonate beyond √(8/E) = 0.0123.
  test.each([
    ["kinetic-first-splitting", 0.09, 0.15],
    ["cayley-splitting", 0.24, 0.27],
    ["box-splitting-2", 0.012, 0.015],
  ])("%s: not at dt = %f, and at %f with a warning", async (method, safe, past) => {
    const run = (dt) => troubleOf({ space, ...gas, stages: evolve(method, 4000 * dt, dt) });
    expect(await run(safe)).toEqual({ warnings: [], failure: undefined });
    expect(await run(past)).toEqual({
      warnings: [expect.stringMatching(/above the stability limit/)],
      failure: "blow-up",
    });
  });
});

test.each([
  ["substep-splitting", { potential: "x^4" }],
  ["box-splitting-1", { higherOrder: 1 }],
  ["box-splitting-2", { higherOrder: 10 }],
  ["lagged-crank-nicolson", { higherOrder: 1 }],
  ["cayley-splitting", { higherOrder: 10 }],
])("%s is stable at its default dt with %o", async (method, terms) => {
  const stages = [{ kind: "ground" }, { kind: "evolve", method, duration: 2 }];
  const { results } = await runScene(cpu.engine, { space: differences([63], 6), model: { g: 10, ...terms }, stages });
  expectNear(results[1].energy, results[0].energy, 1e-3);
});

test("ripples in a repulsive gas are a blow-up, and no collapse", async () => {
  const stages = evolve("box-splitting-2", 3, 0.002);
  expect((await troubleOf({ space: differences([127], 8), model: { g: 10, higherOrder: 10 }, stages })).failure).toBe(
    "blow-up",
  );
});

test("the box scheme turns a sine between hard walls at its closed-form rate", async () => {
  const scene = {
    space: { basis: "finite-difference", points: [9], box: [[0, Math.PI]] },
    model: { potential: 0 },
    initial: { psi: "sin(x)", norm: "keep" },
  };
  const { psi } = await runScene(cpu.engine, { ...scene, stages: evolve("box-splitting-2", 1, 0.1) });
  const h = Math.PI / 10;
  expectNear(Math.atan2(psi[9], psi[8]), -(4 / 0.1) * Math.atan((0.1 * Math.tan(h / 2) ** 2) / (2 * h * h)), 1e-13);
});

describe("the gradient flow", () => {
  test.each([undefined, 0.05, 100])("rests at the true state, with dt = %s", async (dt) => {
    const scene = { space: centredSpace([128], 16), model: { potential: -40, g: -1 }, initial: { norm: 2 } };
    const { last } = await runScene(cpu.engine, {
      ...scene,
      stages: [{ kind: "ground", method: "gradient-flow", dt, tolerance: 1e-9 }],
    });
    // ψ = sech x.
    expectNear(last.energy, -40 - 1 / 6, 1e-10);
  });
});

describe("lattice Boltzmann", () => {
  const ground = (keys) => [{ kind: "ground", method: "lattice-boltzmann", ...keys }];

  test("shows its bias, which a finer grid lessens", async () => {
    const biasAt = async (points) => {
      const { last } = await runScene(cpu.engine, {
        space: differences([points], 8),
        model: { g: 40 },
        stages: ground(),
      });
      expectNear(last.norm, 1, 1e-12);
      expect(last.warnings).toEqual([expect.stringMatching(/Dirac equation, so its μ lies [\d.e-]+% (below|above)/)]);
      // From a spectral code.
      expectNear(last.bias.trueChemicalPotential, 7.694294542, 1e-4);
      return last.residual;
    };
    expect(await biasAt(1023)).toBeLessThan((await biasAt(255)) / 3);
  });

  test("finds the oscillator from a start on every other node", async () => {
    const { last } = await runScene(cpu.engine, {
      space: differences([255], 8),
      initial: { psi: "exp(-x^2)*cos(8*pi*x)^2" },
      stages: ground(),
    });
    expectNear(last.energy, 0.5, 1e-3);
  });

  test("fails where an attraction parts the even and the odd nodes", () =>
    expect(runScene(cpu.engine, { space: differences([127], 8), model: { g: -4 }, stages: ground() })).rejects.toThrow(
      /even and the odd nodes have parted/,
    ));

  test("advises no dt that it would refuse", async () => {
    const { warnings } = await troubleOf({
      space: differences([127], 8),
      model: { potential: "(x^2 - 4)^2/2" },
      stages: ground({ maxSteps: 1 }),
    });
    expect(warnings[0]).toMatch(/allows no dt so short: refine it/);
  });

  test("warns of a dt at which a high potential is not damped", async () =>
    expect(
      (await troubleOf({ space: differences([63], 8), stages: ground({ dt: 0.1, maxSteps: 1 }) })).warnings[0],
    ).toMatch(/stability limit of lattice-boltzmann in this potential/));

  test.each([
    ["method", { space: { points: [8] } }, {}, /finite-difference/, /"pcg"/],
    ["method", { space: differences([8, 9], 4) }, {}, /same spacing/, /"pcg"/],
    ["method", { space: differences([8, 8, 8], 4) }, {}, /two axes/, /"pcg"/],
    ["method", { space: differences([8, 8], 4), model: { rotation: 0.5 } }, {}, /rotation/, /"pcg"/],
    ["dt", { space: differences([15], 4) }, { dt: 0.1 }, /at least 0\.25/, /Raise/],
  ])("is refused for its %s", (key, scene, keys, cause, fix) =>
    expectProblem(() => parseScene({ ...scene, stages: ground(keys) }), `stages[0].${key}`, cause, fix),
  );
});

describe("the GPU agrees with the CPU within a rounding of f32 for each of 200 steps", () => {
  const plane = differences([24, 23], 5, { boundaries: ["periodic", "hard"] });
  const stretched = differences([24, 20], 5, { boundaries: ["reflecting", "hard"], stretch: [3, 2] });
  const cylinder = {
    basis: "cylindrical",
    points: [12, 23],
    box: [
      [0, 5],
      [-5, 5],
    ],
  };
  const ring = { basis: "triangulated-ring", radii: [1, 3], points: [30, 8] };
  const steps = (method) => evolve(method, 0.4, 0.002);
  const agree = async (_, space, stages) => {
    const run = async ({ engine }) => (await runScene(engine, { space, model: { g: 10 }, initial, stages })).psi;
    const error = relativeError(await run(gpu), await run(cpu));
    if (process.env.TEST_FIGURES) console.log(stages[0].method, space.basis, error);
    expect(error).toBeLessThan(200 * 2 ** -23);
  };

  test.each([
    ["leapfrog", cylinder, steps("leapfrog")],
    ["conservative-crank-nicolson", differences([63], 5), steps("conservative-crank-nicolson")],
    ["lattice-boltzmann", plane, [{ kind: "ground", method: "lattice-boltzmann", dt: 0.1, tolerance: 1e-5 }]],
  ])("with %s", agree);

  test.each([
    ...[
      "box-splitting-1",
      "box-splitting-2",
      "midpoint-splitting",
      "substep-splitting",
      "lagged-crank-nicolson",
      "conservative-crank-nicolson",
      "leapfrog",
    ].map((method) => [method, plane, steps(method)]),
    ...["kinetic-first-splitting", "cayley-splitting"].map((method) => [method, stretched, steps(method)]),
    ["cayley-splitting on a ring", ring, steps("cayley-splitting")],
    ["gradient-flow", ring, [{ kind: "ground", method: "gradient-flow", tolerance: 2e-5 }]],
  ])("with %s", { tags: "slow" }, agree);
});
