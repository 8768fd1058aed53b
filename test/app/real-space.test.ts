import { afterAll, beforeAll, expect, test } from "vitest";
import { linkOf, useBrowser, Visitor } from "./visitor.ts";

const context = useBrowser(false);
const RING = {
  space: { basis: "triangulated-ring", radii: [1, 3], points: [24, 6] },
  initial: { psi: "exp(-40*(r - 1.1)^2)" },
  stages: [],
};
const BOX = [
  [-3.12, 3.12],
  [-3.12, 3.12],
];

let visitor;
beforeAll(async () => (visitor = await Visitor.arrive(context, linkOf(RING))));
afterAll(() => visitor?.expectNoFailure());

test("a ring is drawn with its triangles, and has a menu of detectors", async () => {
  // Vertex 1 of circle 2, where there is no gas. The first two bands are 14/33 wide.
  const radius = 1 + 2 * (14 / 33);
  const vertex = await visitor.pixelOf([radius, 0], BOX);
  const lit = (await visitor.picture()).brightness(vertex);
  await visitor.page.getByLabel("Mesh", { exact: true }).and(visitor.page.getByRole("checkbox")).uncheck();
  await expect.poll(async () => (await visitor.picture()).brightness(vertex)).toBeLessThan(lit - 10);

  await visitor.field("Vortex detector").selectOption("pseudo-vorticity");
  await expect
    .poll(async () => JSON.parse((await visitor.save("Scene")).bytes).space.detector)
    .toEqual({ kind: "pseudo-vorticity" });
});

test("the bias of lattice Boltzmann is shown", async () => {
  const space = { basis: "finite-difference", points: [127] };
  await visitor.follow({ space, model: { g: 10 }, stages: [{ kind: "ground", method: "lattice-boltzmann" }] });
  await expect.poll(() => visitor.text("#notices")).toMatch(/stages\[0\]: lattice-boltzmann solves a Dirac equation/);
});
