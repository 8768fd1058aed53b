import * as fc from "fast-check";
import { expect, test } from "vitest";
import { fitOscillation, slopeOf, timeMean } from "../../src/math/fits.ts";

/** From 0 to 10, and ten times as dense at one end as at the other. */
const times = Array.from({ length: 200 }, (_, i) => 10 * ((i / 199) * 0.18 + 0.82 * (i / 199) ** 2));
const sampled = (f) => ({ times, values: times.map(f) });
const between = (min, max) => fc.double({ min, max, noNaN: true });

test("a mean and a slope do not depend on where the samples crowd", () => {
  // On [0, 10], t² has the mean 100/3, and its best line has the slope 10.
  expect(timeMean(sampled((t) => t * t))).toBeCloseTo(100 / 3, 2);
  expect(slopeOf(sampled((t) => t * t))).toBeCloseTo(10, 2);
  expect(slopeOf(sampled((t) => 1e6 - 3 * t))).toBeCloseTo(-3, 8);
});

test("a sine gives its frequency, at any phase and offset", () => {
  const property = fc.property(between(0.4, 25), between(0, 7), between(-50, 50), (omega, phase, offset) => {
    const { frequency, explained } = fitOscillation(sampled((t) => offset + 0.3 * Math.cos(omega * t + phase)));
    expect(frequency / omega).toBeCloseTo(1, 7);
    expect(explained).toBeCloseTo(1, 9);
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});

test("of two sines the stronger is found, and explains its share of the variance", () => {
  const [slow, fast] = [2 * Math.PI, 6 * Math.PI];
  const { frequency, explained } = fitOscillation(sampled((t) => Math.cos(slow * t) + 2 * Math.cos(fast * t)));
  expect(frequency).toBeCloseTo(fast, 1);
  expect(explained).toBeCloseTo(4 / 5, 1);
});
