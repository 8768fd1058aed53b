import { expect, test } from "vitest";
import { range, total } from "../../src/math/arrays.ts";
import { expectNear } from "../support/numbers.ts";
import { expectTheory, useGallery } from "./support.ts";

const open = useGallery();

/** The least energy of f(r) exp(imθ) in the trap at rest, by imaginary time on rings of equal width. */
function radialEnergy(m, g, rings) {
  const width = 7 / rings;
  const radii = range(rings).map((j) => (j + 0.5) * width);
  const integral = (values) => total(values.map((value, j) => 2 * Math.PI * radii[j] * width * value));
  const applied = (f, share) =>
    radii.map((r, j) => {
      const flux = (j + 1) * ((f[j + 1] ?? 0) - f[j]) - j * (f[j] - (f[j - 1] ?? 0));
      return -flux / (2 * r * width) + ((m / r) ** 2 / 2 + r ** 2 / 2 + share * g * f[j] ** 2) * f[j];
    });
  const step = 0.3 * width ** 2;
  let f = radii.map((r) => r ** m * Math.exp(-(r ** 2) / 8));
  for (let time = 0; time < 3; time += step) {
    const slope = applied(f, 1);
    const moved = f.map((value, j) => value - step * slope[j]);
    const norm = Math.sqrt(integral(moved.map((value) => value ** 2)));
    f = moved.map((value) => value / norm);
  }
  return integral(applied(f, 0.5).map((value, j) => value * f[j]));
}

test("staircase: the first vortex comes where its energy in the rotating frame falls below that of none", async () => {
  const cost = (rings) => radialEnergy(1, 100, rings) - radialEnergy(0, 100, rings);
  const critical = (4 * cost(140) - cost(70)) / 3;
  const below = await (await open("staircase", { omega: critical - 0.02 })).finish();
  const above = await (await open("staircase", { omega: critical + 0.02 })).finish();
  expect([below.vortices, above.vortices]).toEqual([0, 1]);
  // The vortex has L_z = 1, so its energy falls as Ω rises.
  expectTheory("staircase: critical rotation", critical + 0.02 + above.energy - below.energy, critical, 1e-3);
});

test("staircase: it opens on the 7 vortices of Kishor Kumar et al. (2019), Table 1", async () => {
  const { vortices, energy } = await (await open("staircase")).finish();
  expect(vortices).toBe(7);
  expectNear(energy, 3.19, 5e-4);
});
