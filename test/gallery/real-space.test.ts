import { expect, test } from "vitest";
import { expectNear } from "../support/numbers.ts";
import { expectTheory, report, useGallery } from "./support.ts";

const open = useGallery();

// Chauleur et al., Section 7.2.
test("stirred-ring: six vortices of each sign enter, the negative ones from inside", { tags: "slow" }, async () => {
  const scene = await open("stirred-ring");
  await scene.finish();
  const vortices = await scene.simulation.vortices();
  const signs = vortices.map(({ x, y, charge }) => [Math.sign(Math.hypot(x, y) - 1), charge]).toSorted();
  expect(signs).toEqual([-1, 1].flatMap((sign) => Array.from({ length: 6 }, () => [sign, sign])));
  expect((await (await open("stirred-ring", { omega: 30 })).finish()).vortices).toBe(0);
});

test("stretched-pair: like vortices circle at the rate of point vortices", async () => {
  const scene = await open("stretched-pair", { distance: 10 });
  await scene.runTo(60);
  const [a, b] = await scene.simulation.vortices();
  const [dx, dy] = [a.x - b.x, a.y - b.y];
  expectTheory("angle", Math.atan(dy / dx), (60 * 2) / (dx * dx + dy * dy), 0.08);
});

test("atom-laser: the atoms that stay swing at the Bloch period", async () => {
  const scene = await open("atom-laser");
  const { tilt } = scene.parameters;
  // The phase between neighbouring wells, which are 16 nodes apart, turns once in a period.
  const turnOf = async () => {
    const { psi } = await scene.field();
    const [[a, b], [c, d]] = [psi(383), psi(399)];
    return Math.atan2(a * d - b * c, a * c + b * d);
  };
  await scene.runTo(10);
  expectTheory("period", (2 * Math.PI * 10) / (4 * Math.PI + (await turnOf())), (2 * Math.PI) / tilt, 0.01);
  await scene.finish();
});

test("pancake: without interaction each width grows as a free Gaussian's", async () => {
  const { rms } = await (await open("pancake", { g: 0 })).runTo(1);
  // Differences of 0.2 misjudge such a Gaussian by about h²/4.
  expectTheory("radius", rms[0], Math.SQRT2, 0.01);
  expectTheory("height", rms[1], Math.sqrt(9 / (2 * Math.sqrt(8))), 0.015);
  const [radius, height] = (await (await open("pancake")).finish()).rms;
  expect(height).toBeGreaterThan(radius / Math.SQRT2);
});

test("narrow-packet: the packet comes back into focus with its energy", async () => {
  const scene = await open("narrow-packet", { g: 0 });
  const start = await scene.simulation.observe();
  const wide = await scene.runTo(Math.PI / (2 * Math.sqrt(0.1)));
  expectTheory("widest", wide.rms[0], 1 / (0.4 * Math.sqrt(0.2)), 0.01);
  const focused = await scene.runTo(Math.PI / Math.sqrt(0.1));
  expect(focused.rms[0]).toBeLessThan(1.2 * start.rms[0]);
  expectNear(focused.energy, start.energy, 1e-12);
});

test("egg-crate: at g = 1 the state only turns, at the rate of Kong et al.", async () => {
  const scene = await open("egg-crate", { g: 1 });
  const { vortices } = await scene.runTo(1);
  const [re, im] = (await scene.field()).psi(8, 8, 8);
  expectNear(Math.hypot(re, im), 1, 1e-12);
  expectTheory("frequency", -Math.atan2(im, re), 2.5, 0.005);
  expect(vortices).toBe(0);
});

// Palpacelli et al., Section IX B, have 6.7082 for the true state.
test("biased-cloud: the state is off the true one by its stated bias, and breathes", { tags: "slow" }, async () => {
  const scene = await open("biased-cloud");
  const { bias } = await scene.simulation.runStage(scene.simulation.scene.stages[0]);
  expectTheory("true mu", bias.trueChemicalPotential, 6.708229, 1e-4);
  report("mu", bias.chemicalPotential);
  expectNear(bias.chemicalPotential / bias.trueChemicalPotential, 0.997, 0.002);
  const widths = await scene.record(3, 6, ({ rms }) => rms[1]);
  expect(Math.max(...widths) - Math.min(...widths)).toBeGreaterThan(1e-3);
});
