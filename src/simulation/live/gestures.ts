/** What the page's tools do to a state, sized from the state itself. */
import { at, range } from "../../math/arrays.ts";
import { clamp, mix } from "../../math/interpolation.ts";
import type { Measurement } from "../../observe/integrals.ts";
import type { StageInput } from "../../scene/schema.ts";
import type { System } from "../../scene/system.ts";
import { gridAt } from "../../space/cell.ts";
import { COORDINATES, placeOf } from "../../space/coordinates.ts";
import type { Condensate } from "../condensate.ts";
import type { Overlay, Position } from "../overlay.ts";

/** Heights in units of `holdingEnergy`: enough to empty the gas there, and not so much as to outrun the grid. */
export const WALL_HEIGHT = 3;
const BEAM_HEIGHT = 2;
/** The seconds in which a released cloud's typical atom crosses half the box. */
const FLIGHT_SECONDS = 8;

type Gas = Pick<Condensate, "system" | "parameters">;

/** The energy with which the gas pushes back. */
export function holdingEnergy({ space }: System, { integrals, extremes }: Measurement): number {
  return Math.max(extremes.repulsion, extremes.attraction, 2 * (integrals.energies["kinetic"] ?? 0), space.energyGap);
}

/** Simulated time for each second, slow enough to watch a released cloud expand. */
export function flightSpeed({ space, periodic }: System, { integrals }: Measurement): number {
  const room = Math.min(
    ...space.view.grid.axes.map(({ axis, box: [low, high] }) => (periodic[axis] ? Infinity : (high - low) / 2)),
  );
  return room / Math.sqrt(2 * (Math.abs(integrals.energy) + space.energyGap)) / FLIGHT_SECONDS;
}

/** On a torus the charges must add to zero, so a vortex there comes with its opposite, a third of the box away. */
export function vortexStage(
  { system, parameters }: Gas,
  position: Position,
  seen: number,
  component?: number,
): { stage: StageInput; hasPartner: boolean } {
  const [x = 0, y = 0] = placeOf(system.space, position);
  // A ring round the axis of a cylinder turns the other way on its other side.
  const charge = x === position[0] ? seen : -seen;
  const [low, high] = at(gridAt(system.space, parameters).axes, 0).box;
  const hasPartner = system.periodic.slice(0, 2).every(Boolean);
  const vortices = [{ x, y, charge }, ...(hasPartner ? [{ x: x + (high - low) / 3, y, charge: -charge }] : [])];
  return { stage: { kind: "imprint", vortices: vortices.map((vortex) => ({ ...vortex, component })) }, hasPartner };
}

/**
 * A step of π across the line through two points, a healing length wide. In a periodic box the line turns to the
 * nearest axis, so that it closes, and a gentle slope takes the π back on the way round.
 */
export function phaseStepStage(
  { system, parameters }: Gas,
  found: Measurement,
  start: Position,
  end: Position,
  component?: number,
): StageInput {
  const [from, to] = [placeOf(system.space, start), placeOf(system.space, end)];
  const axes = gridAt(system.space, parameters).axes.slice(0, 2);
  const [dx = 0, dy = 0] = to.map((value, axis) => value - at(from, axis));
  const length = Math.hypot(dx, dy);
  const spacing = Math.max(...axes.map((axis) => axis.spacing));
  const width = Math.max(1.5 * spacing, Math.min(1 / Math.sqrt(2 * holdingEnergy(system, found)), 8 * spacing));
  const offset = (axis: number): string => `(${at(COORDINATES, axis)} - ${mix(at(from, axis), at(to, axis), 0.5)})`;
  const step = (distance: string): string => `tanh(${distance}/${width})/2`;
  const stage = (halfTurns: string): StageInput => {
    const factor = `exp(i*pi*(${halfTurns}))`;
    const each = range(system.components).map((other) => (other + 1 === component ? factor : 1));
    return { kind: "imprint", factor: component === undefined ? factor : each };
  };

  const isLine = axes.length === 2 && length > 2 * spacing;
  if (isLine && !axes.some(({ axis }) => system.periodic[axis])) {
    return stage(step(`(${dy / length}*${offset(0)} - ${dx / length}*${offset(1)})`));
  }
  const { axis, box } = at(axes, isLine && Math.abs(dx) > Math.abs(dy) ? 1 : 0);
  if (!system.periodic[axis]) return stage(step(offset(axis)));
  const period = box[1] - box[0];
  const nearest = `(${offset(axis)} - ${period}*round(${offset(axis)}/${period}))`;
  return stage(`${step(nearest)} - ${nearest}/${period}`);
}

/** Where the hand holds the beam. */
export interface Grip {
  readonly position: Position;
  readonly radius: number;
}

/**
 * Moves the beam evenly from step to step, though the hand is known only from frame to frame. It comes on and goes off
 * in the time that sound takes to cross its radius. At once, it would send out a shock.
 */
export class Stirrer {
  private readonly overlay: Overlay;
  private grip: Grip | undefined;
  private energy = 0;
  /** From 0 to 1. */
  private strength = 0;

  constructor(overlay: Overlay) {
    this.overlay = overlay;
  }

  get isOn(): boolean {
    return this.strength > 0;
  }

  /** What to call before each of a frame's `steps`. Undefined while the beam is off. */
  follow(hand: Grip | undefined, steps: number, dt: number, energy: number): (() => void) | undefined {
    if (hand && !this.isOn) [this.grip, this.energy] = [hand, energy];
    const from = this.grip;
    if (!from || (!hand && !this.isOn)) return undefined;
    const to = (this.grip = hand ?? from);
    const gain = ((hand ? dt : -dt) * Math.sqrt(this.energy)) / to.radius;
    let step = 0;
    return () => {
      const share = ++step / steps;
      this.strength = clamp(this.strength + gain, 0, 1);
      this.overlay.setBeam({
        position: from.position.map((value, axis) => mix(value, at(to.position, axis), share)),
        radius: to.radius,
        height: this.strength * BEAM_HEIGHT * this.energy,
      });
    };
  }

  switchOff(): void {
    this.strength = 0;
    this.overlay.setBeam(undefined);
  }
}
