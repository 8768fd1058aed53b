/** The points of a sweep, and their order. */
import { refuse } from "../../errors.ts";
import { product, range } from "../../math/arrays.ts";
import { LIMITS } from "../../scene/limits.ts";
import { checkChanges, type ParameterValues } from "../../scene/parameters.ts";
import type { Scene } from "../../scene/schema.ts";

/** `count` evenly spaced values of one parameter, ends included. */
export interface Variation {
  readonly name: string;
  readonly from: number;
  readonly to: number;
  readonly count: number;
}

export interface Point {
  /** From 0. The last variation changes fastest. */
  readonly number: number;
  /** Its place along each variation. */
  readonly indices: readonly number[];
  readonly parameters: ParameterValues;
}

/** A value that lies within rounding of a short decimal is that decimal, so that 0:1:11 has 0.3, as `--set` would. */
export function valuesOf({ from, to, count }: Variation): number[] {
  const rounding = 4 * Number.EPSILON * Math.max(Math.abs(from), Math.abs(to));
  return range(count).map((step) => {
    if (step === 0 || step === count - 1) return step === 0 ? from : to;
    const value = from + ((to - from) / (count - 1)) * step;
    const shortened = [0, ...range(15).map((digits) => Number(value.toPrecision(digits + 1)))];
    return shortened.find((short) => Math.abs(short - value) <= rounding) ?? value;
  });
}

/** `fieldOf` names a variation in errors. */
export function pointsOf(
  scene: Pick<Scene, "parameters">,
  variations: readonly Variation[],
  fieldOf: (variation: Variation) => string,
): Point[] {
  let points = 1;
  variations.forEach((variation, position) => {
    const { name, from, to, count } = variation;
    const field = fieldOf(variation);
    for (const end of [from, to]) checkChanges(scene, { [name]: end }, () => field);
    if (!Number.isFinite(to - from)) refuse(field, "its range is too wide for a number", "Bring its ends closer");
    if (variations.findIndex((other) => other.name === name) < position)
      refuse(field, `${name} is varied twice`, "Keep one of the two");
    if (!Number.isInteger(count) || count < 1)
      refuse(field, `${count} is not a number of points`, "Give a whole number of 1 or more");
    if (count === 1 && from !== to)
      refuse(field, `one point cannot be at both ${from} and ${to}`, "Give 2 or more points, or equal ends");
    if ((points *= count) > LIMITS.sweepPoints)
      refuse(field, `the sweep would have over ${LIMITS.sweepPoints} points`, "Take fewer, or split the range");
  });

  const values = variations.map(valuesOf);
  const counts = variations.map(({ count }) => count);
  return range(points).map((number) => {
    const indices = counts.map((count, axis) => Math.floor(number / product(counts.slice(axis + 1))) % count);
    const parameters = Object.fromEntries(variations.map(({ name }, axis) => [name, values[axis]![indices[axis]!]!]));
    return { number, indices, parameters };
  });
}
