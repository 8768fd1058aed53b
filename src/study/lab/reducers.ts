/** The ways from a time series to one number. Each gives that, or the reason why it cannot. */
import { fitOscillation, slopeOf, timeMean, type Series } from "../../math/fits.ts";

export type Reduced = number | { readonly reason: string };

const LEAST_EXPLAINED = 0.8;
const LEAST_CYCLES = 0.75;
const LEAST_SAMPLES_PER_CYCLE = 4;
/** A swing of less than this share of the value is rounding, in single precision. */
const LEAST_SWING = 1e-6;

export const TOO_SPARSE = "the run was sampled too rarely. Lower Speed, and play it again";

const largest = (values: readonly number[]): number => values.reduce((a, b) => Math.max(a, b));
const smallest = (values: readonly number[]): number => values.reduce((a, b) => Math.min(a, b));

export function widestGap(times: readonly number[]): number {
  return largest(times.map((time, i) => time - (times[i - 1] ?? time)));
}

function frequency(series: Series): Reduced {
  const { times, values } = series;
  const [low, high] = [smallest(values), largest(values)];
  if (high - low <= LEAST_SWING * Math.max(high, -low)) return { reason: "it does not oscillate" };
  const { frequency: omega, explained } = fitOscillation(series);
  const period = (2 * Math.PI) / omega;
  if (!(explained >= LEAST_EXPLAINED)) return { reason: "it does not swing at one frequency" };
  const cycles = (times.at(-1)! - times[0]!) / period;
  if (cycles < LEAST_CYCLES) return { reason: "the run holds too little of one swing" };
  // One stall of the page leaves a gap, which does a fit no harm.
  return times.length < LEAST_SAMPLES_PER_CYCLE * cycles ? { reason: TOO_SPARSE } : omega;
}

/** The slope of an angle, which is known only up to whole turns. */
function turning({ times, values }: Series): Reduced {
  const angles = values.slice(0, 1);
  for (const value of values.slice(1)) {
    const turns = (value - angles.at(-1)!) / (2 * Math.PI);
    if (Math.abs(turns - Math.round(turns)) > 1 / LEAST_SAMPLES_PER_CYCLE) return { reason: TOO_SPARSE };
    angles.push(value - 2 * Math.PI * Math.round(turns));
  }
  return slopeOf({ times, values: angles });
}

/** When the value first rises above 0, on the straight line between two samples. */
function onset({ times, values }: Series): Reduced {
  const first = values.findIndex((value) => value > 0);
  if (first <= 0) return { reason: first < 0 ? "it never happened in this run" : "it was so from the start" };
  const [before, after] = [values[first - 1]!, values[first]!];
  return times[first - 1]! + ((times[first]! - times[first - 1]!) * before) / (before - after);
}

export const REDUCERS = {
  end: ({ values }) => values.at(-1)!,
  mean: timeMean,
  min: ({ values }) => smallest(values),
  max: ({ values }) => largest(values),
  slope: slopeOf,
  frequency,
  turning,
  onset,
} satisfies Record<string, (series: Series) => Reduced>;

export type ReducerName = keyof typeof REDUCERS;
export const REDUCER_NAMES = Object.keys(REDUCERS) as ReducerName[];
