/** The entry `model` of a scene, and the terms that it comes to. */
import { load } from "../engine/primitives.ts";
import { refuse } from "../errors.ts";
import type { Scope } from "../formula/compile.ts";
import { componentsOf, each, totalOf } from "../formula/each.ts";
import * as R from "../formula/real.ts";
import { variable, type Field, type Real } from "../formula/tree.ts";
import { at } from "../math/arrays.ts";
import type { Equation } from "../method/method.ts";
import { contact } from "../model/contact.ts";
import { Hamiltonian } from "../model/hamiltonian.ts";
import { kinetic } from "../model/kinetic.ts";
import { DENSITY, densityNames, localEnergy } from "../model/local-energy.ts";
import { Mixture } from "../model/mixture.ts";
import { potential } from "../model/potential.ts";
import { opposite } from "../model/rabi.ts";
import { resonant, StiffModes } from "../model/resonant.ts";
import { rotation } from "../model/rotation.ts";
import type { ExchangeTerm } from "../model/term.ts";
import { placeOn } from "../space/coordinates.ts";
import { extrasOf, type Setting } from "./extra-terms.ts";
import { LIMITS } from "./limits.ts";
import { notNegative, POSITIVE, vanishes, type ModelReader } from "./model-formulas.ts";
import { perturbationOf } from "./perturbation.ts";
import type { Scene } from "./schema.ts";
import type { Experiment } from "./units/experiment.ts";

/** The name of a basis's own potential, or of that of `laboratory.trap_Hz`. */
export const TRAP = "trap";

const SPECIES_MASS = "laboratory.species";
/** The fields that give a mass, as `Equation.features` names them. */
export const MASS_FIELDS: readonly string[] = ["model.mass", SPECIES_MASS];

/** The trees of the keys that every model has. What the scene leaves out is zero, and the mass is 1. */
export interface Model {
  /** These three are in the variables x, y and z. */
  readonly potential: Real;
  readonly localEnergy: Real;
  readonly oneBodyLoss: Real;
  readonly couplings: readonly (readonly Real[])[];
  /** Of model.resonant, the collisions that change modes, and their strength. The others are in `couplings`. */
  readonly exchange?: { readonly term: ExchangeTerm; readonly strength: Real };
  /** Within each component. */
  readonly g: Real;
  readonly mass: Real;
  readonly rabi: Real;
  readonly detuning: Real;
  readonly rotation: Real;
  readonly damping: Real;
  readonly chemicalPotential: Real;
  readonly temperature: Real;
  readonly threeBodyLoss: Real;
}

/** The names of the densities in a formula, given that of each component. */
export function densityScope(density: Real, components: number): Scope {
  const densities = componentsOf(density, components);
  const own = densityNames(components).map((name, component) => [name, at(densities, component)] as const);
  return new Map([...own, [DENSITY, totalOf(density)]]);
}

function readInteractions(
  written: Scene["model"],
  read: ModelReader,
  experiment: Experiment | undefined,
): Pick<Model, "couplings" | "exchange"> {
  const couplings = experiment?.couplings ?? read.matrix("g", written.g ?? 0);
  if (!written.resonant) {
    if (read.components <= LIMITS.components) return { couplings };
    const cause = `${read.components} is over the limit of ${LIMITS.components}`;
    refuse("model.components", cause, `Give 1 to ${LIMITS.components}; only model.resonant takes more`);
  }
  const modes = new StiffModes(read.components, written.resonant.stiffAxes ?? 1);
  const strength = read.number("resonant.g", written.resonant.g);
  const term = vanishes(strength) ? undefined : resonant(modes, strength);
  return {
    couplings: couplings.map((row, k) => row.map((g, l) => R.add(g, R.mul(modes.contact(k, l), strength)))),
    exchange: term && { term, strength },
  };
}

export function readModel(written: Scene["model"], read: ModelReader, experiment: Experiment | undefined): Model {
  const { components } = read;
  for (const key of ["rabi", "detuning"] as const) {
    if (written[key] !== undefined && components === 1)
      refuse(`model.${key}`, "it acts between two components, and the model has one", "Set model.components to 2");
  }
  const densities = densityScope(each(densityNames(components).map(variable)), components);
  const { couplings, exchange } = readInteractions(written, read, experiment);
  return {
    potential: read.spatial("potential", written.potential, new Map(experiment?.trap && [[TRAP, experiment.trap]])),
    localEnergy: read.spatial("localEnergy", written.localEnergy ?? 0, densities),
    couplings,
    exchange,
    g: each(couplings.map((row, component) => at(row, component))),
    mass: experiment
      ? each(experiment.atoms.map(({ mass }) => mass))
      : read.number("mass", written.mass ?? 1, POSITIVE),
    rabi: read.number("rabi", written.rabi ?? 0),
    detuning: read.number("detuning", written.detuning ?? 0),
    rotation: read.number("rotation", written.rotation),
    damping: read.number("damping", written.damping, notNegative("below that, fast modes explode")),
    chemicalPotential: read.number("chemicalPotential", written.chemicalPotential ?? 0),
    temperature: read.number("temperature", written.temperature ?? 0, notNegative("it is the variance of a noise")),
    threeBodyLoss: read.number(
      "threeBodyLoss",
      written.threeBodyLoss ?? 0,
      notNegative("below that, the densest spot explodes"),
    ),
    oneBodyLoss: read.spatial("oneBodyLoss", written.oneBodyLoss ?? 0),
  };
}

/** V and the detuning, less the share of a basis's trap that comes with H₀/m. */
export function perturbationIn(model: Model, trap: Real | undefined): Real {
  const besideTrap = each(componentsOf(model.potential).map((own) => perturbationOf(own, trap)));
  const shift = vanishes(model.detuning) ? 0 : opposite(R.div(model.detuning, 2), model.couplings.length);
  return R.add(vanishes(besideTrap) ? 0 : besideTrap, R.mul(trap ?? 0, R.sub(1, R.div(1, model.mass))), shift);
}

/** `overlay` holds what walls and the page's beam add to V. */
export function assemble(
  setting: Setting,
  perturbation: Real,
  overlay: Field | undefined,
): Pick<Equation, "hamiltonian" | "features"> {
  const { scene, model, space, read } = setting;
  const extras = extrasOf(setting);
  const onNodes = (formula: Real): Real => placeOn(space.quadrature, formula);
  const usual = [
    kinetic(space, model.mass),
    potential(R.add(onNodes(perturbation), overlay ? load(overlay).re : 0)),
    contact(model.couplings),
    ...(scene.model.localEnergy === undefined ? [] : [localEnergy(onNodes(model.localEnergy), read.components)]),
    rotation(space, model.rotation, model.mass),
  ];
  const links = [
    { strength: model.rabi, count: 2 },
    ...(model.exchange ? [{ strength: model.exchange.strength, count: read.components }] : []),
  ];
  // A term stands in for a usual one of the same name.
  const terms = new Map([...usual, ...extras.flatMap(({ term }) => term ?? [])].map((term) => [term.name, term]));
  return {
    hamiltonian: new Hamiltonian(space, [...terms.values()], new Mixture(read.components, links)),
    features: new Map(
      extras.map(({ feature, key }) => [feature, key === "mass" && setting.experiment ? SPECIES_MASS : `model.${key}`]),
    ),
  };
}
