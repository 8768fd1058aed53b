import { describe, test } from "vitest";
import { withWorkspace } from "../../src/engine/workspace.ts";
import { evaluator } from "../../src/formula/evaluate.ts";
import { constant, pointAt } from "../../src/formula/tree.ts";
import { product } from "../../src/math/arrays.ts";
import { Hamiltonian } from "../../src/model/hamiltonian.ts";
import { createMeter } from "../../src/observe/meter.ts";
import { parseScene } from "../../src/scene/parse.ts";
import { buildSystem } from "../../src/scene/system.ts";
import { onBothEngines } from "../support/engines.ts";
import { expectNear, noise, slopeAtZero } from "../support/numbers.ts";
import { dot } from "../support/reference.ts";

const box = [
  [-2, 3],
  [-1, 2],
  [-2, 2],
];
const IN_A_CELL = { potential: "x^2 + sin(y + t)", rotation: 0 };
const MIXTURE = {
  components: 3,
  mass: [1, 2, 0.7],
  rabi: "t",
  detuning: 0.4,
  higherOrder: "t/3",
  dipolar: { g: "t", tilt: 0.4 },
  velocity: [1, "t", -2],
  fractional: { order: [1.5, 2, "1 + t"] },
  g: [
    [1, 2, 3],
    [2, -1, 0.5],
    [3, 0.5, 2],
  ],
  localEnergy: "density1^2*density3 + x*density^2",
};
const SPACES = [
  { name: "a Fourier grid", entry: { points: [6, 5, 4], box } },
  { name: "a Fourier grid, in a mixture", entry: { points: [6, 5, 4], box }, changes: MIXTURE },
  {
    name: "a plane",
    entry: { points: [6, 5], box: box.slice(0, 2) },
    changes: { potential: "r", dipolar: { g: 2, width: "1 - t", tilt: 1 }, fractional: { order: 1.2, form: "axes" } },
  },
  { name: "plane waves under a cutoff", entry: { box, cutoff: 5 }, changes: { dipolar: { g: 1 }, higherOrder: 1 } },
  { name: "Hermite modes under a cutoff", entry: { basis: "hermite", frequencies: [1, 1.4, 2], cutoff: 7 } },
  { name: "a sinc mesh", entry: { basis: "sinc", points: [6, 4, 4] } },
  {
    name: "finite differences",
    entry: { basis: "finite-difference", points: [6, 5, 4], box },
    changes: { higherOrder: 1, fractional: { order: 1.4 } },
  },
  {
    name: "stretched differences",
    entry: {
      basis: "finite-difference",
      points: [6, 5, 4],
      box,
      stretch: [2, 3, 2],
      boundaries: ["hard", "hard", "reflecting"],
    },
    changes: { higherOrder: 1, fractional: { order: 1.4 } },
  },
  {
    name: "a cylinder",
    entry: { basis: "cylindrical", points: [6, 5], boundaries: ["hard", "periodic"], stencil: "rho-psi" },
    changes: IN_A_CELL,
  },
  {
    name: "a triangulated ring",
    entry: { basis: "triangulated-ring", radii: [1, 3], points: [12, 4] },
    changes: { potential: "x^2 + sin(y + t)" },
  },
  {
    name: "Riesz differences",
    entry: { basis: "finite-difference", points: [6, 5, 4], box },
    changes: { components: 2, fractional: { order: [1.4, "1 + t"], form: "riesz" } },
  },
  {
    name: "compact differences",
    entry: { points: [6, 5, 4], box, derivatives: "compact" },
    changes: { velocity: [1, 0, 2] },
  },
  {
    name: "walls of each kind",
    entry: { basis: "sine", points: [6, 5, 4], box, boundaries: ["hard", "hard", "reflecting"] },
    changes: { higherOrder: 1, fractional: { order: 1.4 } },
  },
  {
    name: "mapped Chebyshev functions",
    entry: { basis: "mapped-chebyshev", points: [6, 5, 4] },
    changes: { fractional: { order: 1.4 } },
  },
  {
    name: "the modes of two stiff axes",
    entry: { points: [4, 3, 2], box },
    changes: { components: 6, resonant: { g: "t", stiffAxes: 2 } },
  },
  { name: "a ring", entry: { basis: "ring", radius: 7, frequencies: [1, 2], cutoff: 4 } },
  { name: "a twisted cell", entry: { basis: "magnetic", vortices: 3, points: [6, 5] }, changes: IN_A_CELL },
  { name: "Landau levels", entry: { basis: "magnetic", vortices: 3, cutoff: 4 }, changes: IN_A_CELL },
];
// Every term is switched on, so that a new one joins the test by joining the Hamiltonian.
const model = { potential: "x^2 + sin(y + t)*z", g: "-3*t", localEnergy: "(2 + cos(x))*t*density^3", rotation: "t" };
const OFFSETS = [0, 1, -1, 2, -2];

onBothEngines("a term's operator is the derivative of its energy", (on) => {
  const h = on.pick({ f64: 2 ** -10, f32: 2 ** -4 });

  // The kernels are slow to compile on a software GPU, and other tests compare the engines on every space.
  describe.each(on.pick({ f64: SPACES, f32: SPACES.slice(0, 1) }))("on $name", ({ entry, changes }) => {
    const {
      space,
      hamiltonian,
      components: width,
    } = buildSystem(parseScene({ space: entry, model: { ...model, ...changes }, stages: [] }));
    const size = product(space.shape());
    const times = (formula, values) => {
      const valueAt = evaluator(formula);
      return values.map((value, i) => value * valueAt({ point: pointAt(space.shape(), (i >> 1) % size) }));
    };
    const [psi, direction] = [1, 2].map((seed) => times(space.modes.kept, noise(2 * width * size, seed)));

    test.each(hamiltonian.terms.filter(({ name }) => changes?.[name] !== 0))("$name", (term) =>
      withWorkspace(on.engine, async (workspace) => {
        const alone = new Hamiltonian(space, [term], hamiltonian.mixture);
        const [states, applied] = ["psi", "H psi"].map((label) =>
          workspace.field(label, space.shape(OFFSETS.length), { width }),
        );
        const sums = workspace.scalars("sums", OFFSETS.length, ["norm", "expectation"]).of;
        const shifted = OFFSETS.flatMap((offset) => Array.from(psi, (value, i) => value + offset * h * direction[i]));
        on.engine.write(states, Float64Array.from(shifted));

        const measured = await (await createMeter(workspace, alone, states))({ t: 0.7 });
        const energies = measured.map(({ integrals }) => integrals.energy * integrals.norm);
        (await workspace.compile(...alone.apply(workspace, states, applied, sums))).run({ t: 0.7 });
        const fromOperator = 2 * dot(times(space.integrand(constant(1)), direction), await on.engine.read(applied));

        const fromEnergy = slopeAtZero((step) => energies[OFFSETS.indexOf(step / h)], h);
        expectNear(fromOperator / fromEnergy, 1, on.pick({ f64: 1e-10, f32: 1e-4 }));
      }),
    );
  });
});
