import { describe, expect, test } from "vitest";
import { withWorkspace } from "../../src/engine/workspace.ts";
import { encodePopulations } from "../../src/io/csv.ts";
import { cached, range, total } from "../../src/math/arrays.ts";
import { ringMesh } from "../../src/math/ring-mesh.ts";
import { DETECTORS } from "../../src/observe/detectors.ts";
import { pseudoVorticity, regularisedVorticity } from "../../src/observe/ring-vorticity.ts";
import { parseScene } from "../../src/scene/parse.ts";
import { buildSystem } from "../../src/scene/system.ts";
import { onBothEngines, useEngine } from "../support/engines.ts";
import { expectNear, largestDifference, noise, relativeError } from "../support/numbers.ts";
import { expectProblem, runScene, withSimulation } from "../support/scenes.ts";

const ring = (points, keys) => ({ basis: "triangulated-ring", radii: [0.6, 1.4], points, ...keys });
const distance = ([a, b], [c, d]) => Math.hypot(a - c, b - d);

/** Any triangulation's two-point fluxes, from the places of its vertices alone. */
function finiteVolumes({ sectors, circles }, isHard) {
  const place = ([i, j]) => [Math.cos, Math.sin].map((wave) => circles[j] * wave((Math.PI * (2 * i - j)) / sectors));
  const edges = new Map();
  const cells = range(2 * (circles.length - 1) * sectors).map((cell) => {
    const [i, row] = [cell % sectors, Math.floor(cell / sectors)];
    const j = row >> 1;
    const corners = [[i, j], [(i + 1) % sectors, j + 1], row % 2 ? [i, j + 1] : [(i + 1) % sectors, j]];
    corners.forEach((corner, k) => {
      const ends = [corner, corners.at(k - 1)];
      cached(edges, ends.map(String).toSorted().join(" "), () => ({ ends: ends.map(place), cells: [] })).cells.push(
        cell,
      );
    });
    const [a, b, c] = corners.map(place);
    const [u, v] = [b, c].map(([x, y]) => [x - a[0], y - a[1]]);
    const [cross, uu, vv] = [u[0] * v[1] - u[1] * v[0], Math.hypot(...u) ** 2, Math.hypot(...v) ** 2];
    return {
      area: Math.abs(cross) / 2,
      centre: [a[0] + (v[1] * uu - u[1] * vv) / (2 * cross), a[1] + (u[0] * vv - v[0] * uu) / (2 * cross)],
    };
  });
  const kinetic = (psi) => {
    const result = psi.map(() => 0);
    for (const { ends, cells: pair } of edges.values()) {
      if (pair.length === 1 && !isHard) continue;
      const middle = [0, 1].map((axis) => (ends[0][axis] + ends[1][axis]) / 2);
      const link = distance(...ends) / distance(cells[pair[0]].centre, cells[pair[1]]?.centre ?? middle);
      for (const [own, other] of pair.map((cell, side) => [cell, pair[1 - side]]))
        for (const part of [0, 1])
          result[2 * own + part] +=
            (link * (psi[2 * own + part] - (psi[2 * other + part] ?? 0))) / (2 * cells[own].area);
    }
    return result;
  };
  return { cells, kinetic };
}

onBothEngines("a triangulated ring", (on) => {
  describe.each(["hard", "reflecting"])("between %s walls", (boundary) => {
    const scene = { space: ring([30, 6], { boundary }), stages: [] };
    const { space, hamiltonian } = buildSystem(parseScene(scene));
    const { cells, kinetic } = finiteVolumes(space.triangles, boundary === "hard");
    const start = noise(2 * cells.length);

    test("has the fluxes of a general triangulation", () =>
      withWorkspace(on.engine, async (workspace) => {
        const [psi, applied] = ["psi", "H psi"].map((label) => workspace.field(label, space.shape()));
        on.engine.write(psi, start);
        (
          await workspace.compile(
            ...hamiltonian.apply(workspace, psi, applied, workspace.scalars("sums", 1, ["norm", "expectation"]).of),
          )
        ).run();
        expect(relativeError(await on.engine.read(applied), kinetic(start))).toBeLessThan(
          on.pick({ f64: 1e-13, f32: 1e-6 }),
        );
      }));

    test("solves their Crank-Nicolson step by FFTs", { tags: "smoke" }, async () => {
      const stages = [{ kind: "evolve", duration: 0.01, dt: 0.01 }];
      const { psi, last } = await runScene(
        on.engine,
        { ...scene, initial: { norm: "keep" }, stages },
        { shape: [6, 30], values: start },
      );
      const applied = kinetic(psi.map((end, i) => (end + start[i]) / 2));
      const change = applied.map((_, i) => 0.01 * (i % 2 ? -applied[i - 1] : applied[i + 1]));
      expect(last.method).toBe("cayley-splitting");
      expect(
        relativeError(
          psi.map((end, i) => end - start[i]),
          change,
        ),
      ).toBeLessThan(on.pick({ f64: 1e-13, f32: 3e-6 }));
    });

    test("has its nodes at the circumcentres", async () => {
      const { psi } = await runScene(on.engine, { ...scene, initial: { psi: "x + i*y", norm: "keep" } });
      expect(
        largestDifference(
          psi,
          cells.flatMap(({ centre }) => centre),
        ),
      ).toBeLessThan(on.pick({ f64: 1e-14, f32: 1e-6 }));
    });
  });
});

describe("on a triangulated ring", () => {
  const on = useEngine("cpu");
  const trap = "-1000*exp(-20*(r - 1)^2)";

  test("the paper's mesh has a largest apex of 66.558°", () => {
    const { rows } = ringMesh([0.6, 1.4], 486, 41, "hard");
    expectNear(
      Math.max(...rows.map(({ halfBase, height }) => (360 / Math.PI) * Math.atan(halfBase / height))),
      66.558,
      1e-3,
    );
  });

  test("the splitting is of second order, also in a turning frame", async () => {
    for (const rotation of [0, 20]) {
      const scene = {
        space: ring([60, 12]),
        model: { potential: `${trap}*(1 + x*sin(90*t)/9)`, g: 100, rotation },
        initial: { psi: "(2 + x)*exp(-40*(r - 1)^2)" },
      };
      const run = async (stage) =>
        (await runScene(on.engine, { ...scene, stages: [{ kind: "evolve", duration: 0.01, ...stage }] })).psi;
      const exact = await run({ method: "erk54", tolerance: 1e-11 });
      expectNear(
        Math.log2(relativeError(await run({ dt: 5e-5 }), exact) / relativeError(await run({ dt: 2.5e-5 }), exact)),
        2,
        0.03,
      );
    }
  });

  test("the picture shows ψ at the true places, and nothing outside the walls", () =>
    withSimulation(
      on.engine,
      { space: ring([120, 24], { boundary: "reflecting" }), initial: { psi: "x + i*y", norm: "keep" } },
      async (simulation) => {
        const { values, shape, box } = await simulation.getGridValues();
        const [count, [low, high]] = [shape[0], box[0]];
        const exact = range(count ** 2).flatMap((node) => {
          const place = [node % count, Math.floor(node / count)].map((j) => low + (j * (high - low)) / count);
          return Math.abs(Math.hypot(...place) - 1) < 0.4 ? place : [0, 0];
        });
        // Between a wall and the first circumcentres the picture is level.
        expect(largestDifference(values, exact)).toBeLessThan(
          1.4 - ringMesh([0.6, 1.4], 120, 12, "hard").rows.at(-1).radius + 1e-3,
        );
        expect(relativeError(values, exact)).toBeLessThan(0.015);
      },
    ));

  // The levels are those of an independent code, for the mass 10.
  test("the modes have the energies of the finite volumes", async () => {
    const stages = [{ kind: "decompose", angular: 0 }];
    const { last } = await runScene(on.engine, {
      space: ring([486, 82]),
      model: { potential: `${trap}/10`, mass: 10 },
      stages,
    });
    expect(
      largestDifference(
        last.populations.map(({ energy }) => energy),
        [-90.39048, -71.95629, -55.17171, -40.14769],
      ),
    ).toBeLessThan(1e-5);
  });

  test("all the modes together hold all of any state, with its energy and its L_z", async () => {
    const model = { components: 2, potential: [trap, "50*r"], mass: [1, 2] };
    const { last } = await runScene(on.engine, {
      space: ring([45, 8]),
      model,
      ensemble: 2,
      initial: { noise: 1 },
      stages: [{ kind: "decompose", radial: 7, angular: 22 }],
    });
    const meanOf = (key) => total(last.populations.map((mode) => mode.share * mode[key]));
    expectNear(last.captured, 1, 1e-10);
    expectNear(meanOf("energy"), last.energy, 1e-7);
    expectNear(meanOf("angular"), last.angularMomentum, 1e-9);
    expect(encodePopulations(last.populations).split("\n", 2)).toEqual([
      "component,radial,angular,energy,share",
      expect.stringMatching(/^1,0,-22,/),
    ]);
  });

  test.each(DETECTORS)(
    "the detector %s finds imprinted vortices, across the seam too, and none in the empty rim",
    (kind) => {
      const vortices = [
        { x: 1.02, y: 0.003, charge: 1 },
        { x: -0.5, y: 0.8, charge: -1 },
      ];
      const initial = { psi: "exp(-15*(r - 1)^2 + 40*i*y*(r > 1.36))", vortices };
      return withSimulation(
        on.engine,
        { space: ring([324, 48], { detector: { kind } }), model: { g: 1000 }, initial },
        async (simulation) => {
          const found = (await simulation.vortices()).toSorted((a, b) => b.charge - a.charge);
          expect(found.map(({ charge }) => charge)).toEqual([1, -1]);
          found.forEach(({ x, y }, i) => expect(distance([x, y], [vortices[i].x, vortices[i].y])).toBeLessThan(0.02));
        },
      );
    },
  );

  test.each(DETECTORS)("the detector %s finds a wide core in a weak gas", async (kind) => {
    const stages = [{ kind: "ground" }, { kind: "imprint", vortices: [{ x: 1, y: 0 }] }];
    expect(
      (await runScene(on.engine, { space: ring([324, 48], { detector: { kind } }), model: { g: 100 }, stages })).last
        .vortices,
    ).toBe(1);
  });

  test("the density detector tells the size of a charge", () =>
    withSimulation(
      on.engine,
      { space: ring([324, 48]), model: { g: 4000 }, initial: { vortices: [{ x: 0, y: -1, charge: -2 }] } },
      async (simulation) => expect((await simulation.vortices()).map(({ charge }) => charge)).toEqual([-2]),
    ));

  test("the vorticities are those of their formulas", () => {
    const mesh = ringMesh([0.6, 1.4], 240, 20, "hard");
    const places = finiteVolumes(mesh, true).cells.map(({ centre }) => centre);
    const psi = Float64Array.from(places.flatMap(([x, y]) => [x - 1, y]));
    const inside = (values) => [...values].filter((_, cell) => Math.abs(Math.hypot(...places[cell]) - 1) < 0.25);
    expect(largestDifference(inside(pseudoVorticity(mesh, psi)), inside(places.map(() => 1)))).toBeLessThan(1e-10);
    // The curl of a velocity s/(s² + δ) round the core.
    const exact = places.map((place) => (2 * 0.1) / (distance(place, [1, 0]) ** 2 + 0.1) ** 2);
    expect(relativeError(inside(regularisedVorticity(mesh, psi, 0.1)), inside(exact))).toBeLessThan(0.2);
  });
});

test.each([
  ["space.radii", { space: ring([60, 8], { radii: [2, 1] }) }, /not a ring/, /inner/],
  ["space.points", { space: ring([60]) }, /1 axes/, /rows/],
  ["space.points[1]", { space: ring([60, 7]) }, /7 rows/, /two for each band/],
  ["space.points[0]", { space: ring([4, 2]) }, /4 triangles/, /8 to/],
  [
    "space.detector.threshold",
    { space: ring([60, 8], { detector: { kind: "density", threshold: 5 } }) },
    /no such setting/,
    /below, rise, reach/,
  ],
  [
    "stages[0].method",
    { space: ring([60, 8]), stages: [{ kind: "evolve", method: "splitting-4", duration: 1 }] },
    /triangles/,
    /"cayley-splitting"/,
  ],
  ["stages[0].radial", { space: ring([60, 8]), stages: [{ kind: "decompose", radial: 8 }] }, /up to 7/, /Lower/],
  ["stages[0].kind", { space: { points: [8, 8] }, stages: [{ kind: "decompose" }] }, /triangulated-ring/, /Remove/],
])("a bad %s is refused", (field, scene, cause, fix) =>
  expectProblem(() => parseScene({ stages: [], ...scene }), field, cause, fix),
);

test("obtuse triangles are refused, with a mesh that has none", async () => {
  const parse = (points) => parseScene({ space: ring(points), stages: [] });
  const { problem } = await Promise.resolve([40, 82])
    .then(parse)
    .catch((error) => error);
  expect(problem.cause).toMatch(/obtuse/);
  expect(parse(JSON.parse(/\[.*\]/.exec(problem.fix)[0])).space.points[1]).toBe(82);
});
