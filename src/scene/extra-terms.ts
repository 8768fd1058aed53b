/** The keys of `model` that add a term which not every method or space can take. */
import { refuse } from "../errors.ts";
import { isConstant, type Real } from "../formula/tree.ts";
import { product } from "../math/arrays.ts";
import type { Feature } from "../method/method.ts";
import { absorbingEdges } from "../model/absorbing-edges.ts";
import { dipolar, planarDipolar } from "../model/dipolar.ts";
import { fractional, riesz } from "../model/fractional.ts";
import { higherOrder } from "../model/higher-order.ts";
import { oneBodyLoss, threeBodyLoss, twoBodyLoss } from "../model/losses.ts";
import { movingFrame } from "../model/moving-frame.ts";
import { rabi } from "../model/rabi.ts";
import type { Loss, Term } from "../model/term.ts";
import { frameOf, placeOn } from "../space/coordinates.ts";
import { densityWaves, type DensityWaves } from "../space/density-waves.ts";
import { evenStencilsOf } from "../space/finite-difference.ts";
import { FourierSpace } from "../space/fourier.ts";
import type { Space } from "../space/space.ts";
import { WalledSpace } from "../space/walled.ts";
import { LIMITS } from "./limits.ts";
import { notNegative, POSITIVE, vanishes, type ModelReader } from "./model-formulas.ts";
import type { Model } from "./model.ts";
import type { Scene } from "./schema.ts";
import { checkAxes } from "./spaces/plan.ts";
import { dipolesOf, type Experiment } from "./units/experiment.ts";

/** Only methods that take its feature may run it. */
export interface Extra {
  readonly key: string;
  readonly feature: Feature;
  readonly term?: Term | Loss;
}

export interface Setting {
  readonly scene: Scene;
  readonly model: Model;
  readonly read: ModelReader;
  readonly space: Space;
  readonly periodic: readonly boolean[];
  readonly experiment: Experiment | undefined;
}

/** Of each side of the box. */
const LAYER_SHARE = 0.15;
const ORDER = { holds: (order: number) => order > 0 && order <= 4, fix: "Keep it above 0 and at most 4; 2 is -½∇²" };

const RIESZ_ORDER = {
  holds: (order: number) => order > 0 && order <= 2,
  fix: 'Keep it above 0 and at most 2, or use the form "axes"',
};

const lengthsOf = ({ view }: Space): number[] => view.grid.axes.map(({ box: [low, high] }) => high - low);

/** For a term that is a function of -½∇² at the nodes. */
function checkFreeModes({ cutoff, trap, modes, cell }: Space, key: string): void {
  if (cutoff === undefined && isConstant(trap, 0) && modes.remainder.length === 0 && !cell) return;
  const cause = "it needs a space of nodes whose modes are those of free motion, with no trap or cutoff";
  refuse(`model.${key}`, cause, 'Use a Fourier grid, or a basis between walls such as "finite-difference"');
}

/** The |r - r'| up to which dipoles in 3D interact. Undefined in a box that wraps round on all sides. */
export function dipolarCutoff({ model }: Scene, space: Space, periodic: readonly boolean[]): number | undefined {
  if (!model.dipolar || space.dimensions < 3) return undefined;
  const confined = lengthsOf(space).filter((_, axis) => !periodic[axis]);
  return model.dipolar.cutoff ?? (confined.length > 0 ? Math.max(...confined) / 2 : undefined);
}

/** A cloud in the middle half of the box stays out of its images' reach. */
function wavesOf({ scene, space, periodic }: Setting): DensityWaves {
  const cutoff = dipolarCutoff(scene, space, periodic) ?? 0;
  const periods = lengthsOf(space).map((length, axis) => (periodic[axis] ? 0 : cutoff + length / 2));
  const nodes = product(
    space.view.grid.axes.map(({ axis, points, spacing }) => Math.max(points, periods[axis]! / spacing)),
  );
  const padded = nodes > product(space.view.grid.shape());
  if (!padded || nodes * (scene.ensemble ?? 1) <= LIMITS.points) return densityWaves(space.view.grid, periods);
  const cause = `a cutoff of ${cutoff} needs a padded grid of over ${LIMITS.points} nodes`;
  return refuse("model.dipolar.cutoff", cause, "Lower it to the cloud's diameter, or use fewer space.points");
}

function dipolarOf(
  { scene, read, space, periodic, experiment }: Setting,
  waves: DensityWaves | undefined,
): Term | undefined {
  if (!scene.model.dipolar) return undefined;
  const { g, tilt = 0, width, cutoff } = scene.model.dipolar;
  if (!waves) refuse("model.dipolar", "its convolution needs plane waves", 'Use the basis "fourier"');
  if (space.dimensions === 1) refuse("model.dipolar", "the space has one axis", "Give it two or three");
  const derived = experiment && dipolesOf(experiment);
  if (!derived && g === undefined)
    refuse("model.dipolar.g", "it is missing", 'Give it, or a magnetic species under "laboratory"');
  const dipoles = { g: derived?.g ?? read.number("dipolar.g", g!), tilt: read.number("dipolar.tilt", tilt) };
  if (space.dimensions === 3) {
    if (width !== undefined) refuse("model.dipolar.width", "a 3D space resolves z itself", "Remove it");
    return dipolar(waves, dipoles, dipolarCutoff(scene, space, periodic));
  }
  if (cutoff !== undefined)
    refuse("model.dipolar.cutoff", "in a plane the images are taken out without one", "Remove it");
  if (!derived && width === undefined)
    refuse("model.dipolar.width", "it is missing", "Give the oscillator length along z in which the plane is frozen");
  const thickness = derived?.width ?? read.number("dipolar.width", width!, POSITIVE);
  return planarDipolar(waves, dipoles, thickness, !periodic.includes(true));
}

function higherOrderOf({ scene, read, space }: Setting, waves: DensityWaves | undefined): Term | undefined {
  const delta = read.number("higherOrder", scene.model.higherOrder ?? 0);
  if (vanishes(delta)) return undefined;
  if (waves) return higherOrder(waves.basis, waves.grid, delta);
  checkFreeModes(space, "higherOrder");
  const densities = space instanceof WalledSpace ? space.ofDensities() : space;
  return higherOrder(densities.modes, densities, delta);
}

function fractionalOf({ scene, read, space, model }: Setting): Term | undefined {
  if (!scene.model.fractional) return undefined;
  const { order, form = "isotropic" } = scene.model.fractional;
  if (form === "riesz") {
    if (!evenStencilsOf(space)?.every(({ wraps }) => !wraps))
      refuse(
        "model.fractional.form",
        "Riesz differences need evenly spaced nodes between hard walls",
        'Use the basis "finite-difference", or the form "axes"',
      );
    return riesz(space, read.number("fractional.order", order, RIESZ_ORDER), model.mass);
  }
  checkFreeModes(space, "fractional");
  return fractional(space, read.number("fractional.order", order, ORDER), form, model.mass);
}

function movingFrameOf({ scene: { model }, read, space }: Setting): Term | undefined {
  if (!model.velocity) return undefined;
  if (!(space instanceof FourierSpace || space instanceof WalledSpace))
    refuse(
      "model.velocity",
      "gas can stream only through a Fourier grid without a cutoff",
      "Use one, or move the potential",
    );
  checkAxes("model.velocity", model.velocity, space.dimensions, "the space");
  const velocity = model.velocity.map((speed, axis) => read.number(`velocity[${axis}]`, speed));
  const wall = space instanceof WalledSpace && space.walledAxes.find(({ axis }) => !vanishes(velocity[axis]!));
  if (wall)
    refuse(
      `model.velocity[${wall.axis}]`,
      "gas cannot stream through a wall",
      'Give 0, or make the axis "periodic" in space.boundaries',
    );
  return movingFrame(space.axes, velocity);
}

function absorbingOf({ scene, space, model, periodic }: Setting): Loss | undefined {
  const { absorbing } = scene.model;
  if (!absorbing) return undefined;
  if (!("box" in scene.space) || space.cutoff !== undefined)
    refuse(
      "model.absorbing",
      "its layers need a box, and no cutoff",
      "Use such a space, or write model.oneBodyLoss as a formula of r",
    );
  const lengths = lengthsOf(space);
  const wraps = (axis: number): boolean =>
    ("periodic" in scene.space || "boundaries" in scene.space) && periodic[axis] === true;
  const given = absorbing === true ? undefined : absorbing.width;
  const widths =
    typeof given === "object"
      ? given
      : lengths.map((length, axis) => (wraps(axis) ? 0 : (given ?? LAYER_SHARE * length)));
  checkAxes("model.absorbing.width", widths, space.dimensions, "the space");
  if (widths.some((width, axis) => 2 * width >= lengths[axis]!))
    refuse(
      "model.absorbing.width",
      "the layers would fill the box",
      "Keep it below half of each side, or widen space.box",
    );
  if (widths.every((width) => width === 0)) {
    const fix =
      typeof given === "object"
        ? "Give a width above 0 for some axis"
        : "The space marks every axis as periodic: unmark one, or give the widths as a list";
    refuse("model.absorbing", "no axis has a layer", `${fix}, or remove it`);
  }
  const { axes } = space instanceof WalledSpace ? space : frameOf(space.view.grid, space.quadrature);
  return absorbingEdges(axes, widths, model.mass);
}

function twoBodyLossOf({ scene, read }: Setting): Loss | undefined {
  const k2 = read.matrix(
    "twoBodyLoss",
    scene.model.twoBodyLoss ?? 0,
    notNegative("below that, the densest spot explodes"),
  );
  return k2.flat().every(vanishes) ? undefined : twoBodyLoss(k2);
}

export function extrasOf(setting: Setting): Extra[] {
  const { scene, model, space, read } = setting;
  const waves = scene.space.basis === "fourier" ? wavesOf(setting) : undefined;
  const unlessZero = (formula: Real, term: () => Term | Loss): Term | Loss | undefined =>
    vanishes(formula) ? undefined : term();
  const terms: [key: string, Feature, Term | Loss | undefined][] = [
    ["rabi", "coupling", unlessZero(model.rabi, () => rabi(space, model.rabi, read.components))],
    ["resonant", "exchange", model.exchange?.term],
    ["fractional", scene.model.fractional?.form === "riesz" ? "flowless" : "dispersion", fractionalOf(setting)],
    ["velocity", "dispersion", movingFrameOf(setting)],
    ["dipolar", "nonlocal", dipolarOf(setting, waves)],
    ["higherOrder", "nonlocal", higherOrderOf(setting, waves)],
    ["absorbing", "loss", absorbingOf(setting)],
    [
      "oneBodyLoss",
      "loss",
      unlessZero(model.oneBodyLoss, () => oneBodyLoss(placeOn(space.quadrature, model.oneBodyLoss))),
    ],
    ["twoBodyLoss", "loss", twoBodyLossOf(setting)],
    ["threeBodyLoss", "loss", unlessZero(model.threeBodyLoss, () => threeBodyLoss(model.threeBodyLoss))],
  ];
  return [
    ...(read.components > 1 ? [{ key: "components", feature: "components" } as const] : []),
    ...(isConstant(model.mass, 1) ? [] : [{ key: "mass", feature: "dispersion" } as const]),
    ...terms.flatMap(([key, feature, term]) => (term ? [{ key, feature, term }] : [])),
  ];
}
