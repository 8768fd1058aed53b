import { expect, test, vi } from "vitest";
import { numbersIn } from "../../src/engine/engine.ts";
import { slices } from "../../src/math/arrays.ts";
import { takeCensus } from "../../src/observe/vortices.ts";
import { FourierSpace } from "../../src/space/fourier.ts";
import { useEngine } from "../support/engines.ts";
import { expectNear } from "../support/numbers.ts";
import { centredSpace, withSimulation } from "../support/scenes.ts";

const on = useEngine("gpu");
// A row is not a whole number of words.
const space = centredSpace([196, 168], 7);
const PLANE = 2 * 196 * 168;

/** The censuses of all planes, those that the host takes of the whole state, and the numbers that were read back. */
function survey(scene) {
  return withSimulation(on.engine, { space, ...scene }, async (simulation) => {
    const { condensate } = simulation;
    const [members, components] = [condensate.members, condensate.system.components];
    const reads = vi.spyOn(on.engine, "read");
    const found = [];
    for (let plane = 0; plane < members * components; plane++)
      found.push(await condensate.census(Math.floor(plane / components), plane % components));
    const numbersRead = reads.mock.calls.reduce((sum, [field]) => sum + numbersIn(field), 0);
    reads.mockRestore();
    const { axes } = new FourierSpace(space.points, space.box);
    const planes = slices((await simulation.getState()).values, members * components);
    return { found, numbersRead, onHost: planes.map((plane) => takeCensus(plane, ...axes)) };
  });
}

test("each member's and component's vortices are found from an eighth of the numbers", async () => {
  const psi = ["(x - 1 + i*y)*(x + 1.3 - i*(y - 0.4))*exp(-r^2/4)", "(x + i*(y + 1))*exp(-r^2/4)"];
  const { found, onHost, numbersRead } = await survey({ ensemble: 2, model: { components: 2 }, initial: { psi } });
  const pair = [
    [1, 0, 1],
    [-1.3, 0.4, -1],
  ];
  [pair, [[0, -1, 1]], pair, [[0, -1, 1]]].forEach((zeros, plane) => {
    const { vortices } = found[plane];
    expect(vortices.map(({ charge }) => charge)).toEqual(zeros.map(([, , charge]) => charge));
    zeros.forEach(([x, y], i) => expectNear(Math.hypot(vortices[i].x - x, vortices[i].y - y), 0, 0.005));
  });
  expect(found).toMatchObject(onHost);
  expect(numbersRead).toBeLessThan((4 * PLANE) / 8);
});

test.each([
  ["the circulation round a hole", { psi: "(x + i*y)^3*exp(-(r - 3.5)^2)" }],
  ["a nodal line", { psi: "tanh(x + 0.3*y)*exp(-r^2/8)" }],
  ["a gas that fills the box", { psi: "sin(pi*x/7 + 0.01) + i*sin(pi*y/7 + 0.01)" }],
  ["noise, which has too many marks to fetch", { psi: "exp(-r^2/8)", noise: 1 }],
])("the device agrees with the host on %s", { tags: "slow" }, async (_, initial) => {
  const { found, onHost } = await survey({ initial });
  expect(found).toMatchObject(onHost);
});
