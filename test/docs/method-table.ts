/** Writes docs/method-table.md. Spaces and terms are found by asking each method of the registry whether it can serve them. */
import { InputError } from "../../src/errors.ts";
import { cached } from "../../src/math/arrays.ts";
import { EVOLVE_GUIDES, GROUND_GUIDES } from "../../src/method/guide.ts";
import { METHODS } from "../../src/method/registry.ts";
import { parseScene } from "../../src/scene/parse.ts";
import { buildSystem } from "../../src/scene/system.ts";
import { allCases } from "../../src/verify/case.ts";
import { familyOf } from "../support/methods.ts";

const points = [8, 8];
const SPACES = {
  Fourier: [{ points }],
  "sine, cosine": [
    { basis: "sine", points },
    { basis: "cosine", points },
  ],
  differences: [{ basis: "finite-difference", points }],
  stretched: [{ basis: "finite-difference", points, stretch: [2, 2] }],
  cylinder: [{ basis: "cylindrical", points }],
  triangles: [{ basis: "triangulated-ring", radii: [1, 3], points: [12, 4] }],
  meshes: ["hermite", "lagrange-hermite", "sinc", "mapped-chebyshev"].map((basis) => ({ basis, points })),
  "twisted cell": [{ basis: "magnetic", vortices: 2, points }],
  cutoff: [
    { basis: "hermite", frequencies: [1, 1], cutoff: 4 },
    {
      box: [
        [0, 6],
        [0, 6],
      ],
      cutoff: 2,
    },
    { basis: "magnetic", vortices: 2, cutoff: 3 },
  ],
  ring: [{ basis: "ring", radius: 7, frequencies: [1], cutoff: 3 }],
};

const TERMS = {
  rotation: { rotation: 0.5 },
  damping: { damping: 0.1 },
  reservoir: { damping: 0.1, chemicalPotential: 2 },
  noise: { damping: 0.1, chemicalPotential: 2, temperature: 1 },
  mixture: { components: 2 },
  Rabi: { components: 2, rabi: 1 },
  resonant: { components: 3, resonant: { g: 1 } },
  "local energy": { localEnergy: "density^3" },
  nonlocal: { higherOrder: 1 },
  dispersion: { mass: 2 },
  Riesz: { fractional: { order: 1.5, form: "riesz" } },
  losses: { threeBodyLoss: 1 },
};
const OF_REAL_TIME = ["damping", "reservoir", "noise", "losses"];

const systems = new Map();

/** Undefined if no scene can have the two together. */
function systemOf(space, model) {
  return cached(systems, JSON.stringify([space, model]), () => {
    try {
      return buildSystem(parseScene({ space, model, stages: [] }));
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  });
}

const serves = (method, system) => system !== undefined && method.refusal(system) === undefined;

/** The shorter of the two ways to say which. */
function listOf(names, holds) {
  const [yes, no] = [names.filter(holds), names.filter((name) => !holds(name))];
  if (no.length === 0) return "All";
  return yes.length === 0 ? "None" : no.length < yes.length ? `All but ${no.join("; ")}` : yes.join("; ");
}

function scopeOf(method) {
  const terms = Object.keys(TERMS).filter((name) => method.kind === "evolve" || !OF_REAL_TIME.includes(name));
  return [
    listOf(Object.keys(SPACES), (name) => SPACES[name].every((space) => serves(method, systemOf(space, {})))),
    listOf(terms, (name) =>
      Object.values(SPACES)
        .flat()
        .some((space) => serves(method, systemOf(space, TERMS[name]))),
    ),
  ];
}

export function guideOf({ kind, id }) {
  const guides = kind === "evolve" ? EVOLVE_GUIDES : GROUND_GUIDES;
  return guides[id] ?? guides[familyOf(id)];
}

function orderOf({ order, restOrder = Infinity, ownStep, regularisation }) {
  if (regularisation) return "Smoothed";
  return order ?? (ownStep ? "Biased" : restOrder === Infinity ? "Exact" : restOrder);
}

/** The members of a family share a row, if they serve the same scenes. */
function methodRows() {
  const groups = new Map();
  for (const method of METHODS)
    cached(groups, JSON.stringify([method.kind, guideOf(method), scopeOf(method)]), () => []).push(method);
  return [...groups.values()].map((members) => {
    const [first] = members;
    const { keeps = first.kind === "ground" ? ["norm"] : [], suits, papers = [], page } = guideOf(first);
    const name = members.length === 1 ? first.id : `${familyOf(first.id)}-N`;
    return [
      `[\`${name}\`](${page})`,
      first.kind,
      ...scopeOf(first),
      members.map(orderOf).join(", "),
      keeps.join(", "),
      suits,
      papers.join(", "),
    ];
  });
}

const IMPRINT = [
  "[Vortex cores](vortex-cores.md)",
  "imprint",
  "All",
  "",
  "",
  "norm",
  "Placing vortices with their true profile",
  "peng",
];

const table = (head, rows) =>
  [head, head.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");

export const ROWS = [...methodRows(), IMPRINT];

export function methodTable() {
  const papers = new Map(allCases().map(({ paper, citation }) => [paper, citation]));
  return `# Every method

\`npm run docs\` writes this page from \`src/method/registry.ts\`, and a test keeps it current. A stage's default is the first method here that can serve the scene, but on triangles it is \`cayley-splitting\`.

${table(["Method", "Stage", "Spaces", "Terms", "Order", "Keeps", "Choose it for", "Papers"], ROWS)}

- **Spaces** are those of [Spaces](spaces.md). "differences" have even steps, and "stretched" includes reflecting walls. "cutoff" is plane waves, Hermite modes or Landau levels under one.
- **Terms** are those beside V and g, on at least one of the method's spaces. "nonlocal" is dipoles and \`higherOrder\`. "dispersion" is \`mass\`, \`velocity\` and \`fractional\`. Damping, reservoirs, noise and losses play no part in a ground stage.
- **Order** is in dt, and N stands for it. For a ground stage it is that of the state at which the steps [come to rest](methods.md#steps-in-imaginary-time).
- **Keeps** holds to rounding, wherever the equation itself conserves the quantity.

## The papers

\`webgpe verify NAME\` [recomputes](verification.md) the results of each.

${table(
  ["Name", "Source"],
  [...papers].map(([name, citation]) => [`\`${name}\``, citation]),
)}
`;
}
