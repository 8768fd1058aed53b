/** Least-squares fits to samples at any times. */
import { cheapest, range } from "./arrays.ts";
import { solveDense } from "./linear-systems.ts";
import { mean } from "./statistics.ts";

export interface Series {
  /** Ascending. */
  readonly times: readonly number[];
  readonly values: readonly number[];
}

/** Trial frequencies in the width of one peak, 2π over the series' length. */
const TRIALS_PER_PEAK = 4;
const MOST_CYCLES = 200;

/** The time that each sample stands for, as in the trapezoidal rule. A fit then does not depend on where they crowd. */
function weightsOf(times: readonly number[]): number[] {
  return times.map((time, i) => ((times[i + 1] ?? time) - (times[i - 1] ?? time)) / 2);
}

/** The best coefficients of some functions, given by their values at the times, and the squared miss that is left. */
function fit({ times, values }: Series, basis: readonly (readonly number[])[]): { best: number[]; miss: number } {
  const weights = weightsOf(times);
  const dot = (a: readonly number[], b: readonly number[]): number => {
    let sum = 0;
    for (let i = 0; i < weights.length; i++) sum += weights[i]! * a[i]! * b[i]!;
    return sum;
  };
  const best = solveDense(basis.map((row) => [...basis, values].map((column) => dot(row, column))));
  const misses = values.map((value, i) => basis.reduce((rest, each, k) => rest - best[k]! * each[i]!, value));
  return { best, miss: dot(misses, misses) };
}

export function timeMean(series: Series): number {
  return fit(series, [series.times.map(() => 1)]).best[0]!;
}

export function slopeOf(series: Series): number {
  const middle = mean(series.times);
  return fit(series, [series.times.map(() => 1), series.times.map((time) => time - middle)]).best[1]!;
}

/** The least of a function with one dip between two points, by golden sections. */
function lowestBetween(low: number, high: number, height: (x: number) => number): number {
  const share = (Math.sqrt(5) - 1) / 2;
  while (high - low > 1e-10 * high) {
    const [left, right] = [high - share * (high - low), low + share * (high - low)];
    if (height(left) < height(right)) high = right;
    else low = left;
  }
  return (low + high) / 2;
}

/**
 * The angular frequency ω of the best a + b cos ωt + c sin ωt, and the share of the variance that this explains.
 * It looks from a quarter of a cycle in all up to one cycle in two samples.
 */
export function fitOscillation(series: Series): { frequency: number; explained: number } {
  const { times } = series;
  const ones = times.map(() => 1);
  const missAt = (omega: number): number => {
    const { miss } = fit(series, [ones, ...[Math.cos, Math.sin].map((wave) => times.map((t) => wave(omega * t)))]);
    return Number.isNaN(miss) ? Infinity : miss;
  };
  const spacing = (2 * Math.PI) / (times.at(-1)! - times[0]!) / TRIALS_PER_PEAK;
  const cycles = Math.min((times.length - 1) / 2, MOST_CYCLES);
  const trials = range(Math.floor(cycles * TRIALS_PER_PEAK) - 1).map((trial) => (trial + 1) * spacing);
  const misses = trials.map(missAt);
  const nearest = trials[cheapest(range(trials.length), (trial) => misses[trial]!)]!;
  const frequency = lowestBetween(Math.max(nearest - spacing, spacing / 2), nearest + spacing, missAt);
  return { frequency, explained: 1 - missAt(frequency) / fit(series, [ones]).miss };
}
