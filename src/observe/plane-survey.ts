/**
 * Looks for vortices without reading a plane back. The device classes every node, and marks the cells round which both
 * parts of ψ change sign, in three bits a node. Then only the corners of the marked cells inside the cloud are fetched.
 */
import { load, map, maximum, reduce, store } from "../engine/primitives.ts";
import type { Workspace } from "../engine/workspace.ts";
import * as C from "../formula/complex.ts";
import * as R from "../formula/real.ts";
import { index, MEMBER, withAxis, type Complex, type Field, type Real } from "../formula/tree.ts";
import { at, range, slices } from "../math/arrays.ts";
import type { ComplexNumber } from "../math/roots-of-unity.ts";
import { Cloud, LEVELS } from "./cloud.ts";
import { cornersOf, type Survey } from "./vortices.ts";

/** An f32 holds 24 bits exactly. */
const NODES_PER_WORD = 8;
const NODE_BITS = 3;
const MAY_WIND = 4;
/** Of a plane's nodes, the share that can be fetched one by one. A state with more marks is read whole. */
const FETCHED_SHARE = 1 / 32;

function codeOf(plane: Field, peak: Real, i: Real): Real {
  const [nx, ny] = plane.shape;
  const next = (node: Real, length: number): Real => R.select(R.less(node, length - 1), R.add(node, 1), 0);
  const corners = [i, next(i, nx)].flatMap((x) =>
    [index(1), next(index(1), ny)].map((y) => load(plane, { at: { 0: x, 1: y } })),
  );
  const reachesZero = (part: (corner: Complex) => Real): Real => {
    const values = corners.map(part);
    const [least, most] = [values.reduce((a, b) => R.min(a, b)), values.reduce((a, b) => R.max(a, b))];
    return R.mul(R.apply("lessEqual", least, 0), R.apply("lessEqual", 0, most));
  };
  const levels = LEVELS.map((share) => R.apply("lessEqual", R.mul(share, peak), C.abs2(at(corners, 0))));
  return R.add(...levels, R.mul(MAY_WIND, reachesZero(C.re), reachesZero(C.im)));
}

function unpack(words: Float64Array, nx: number, ny: number): Uint8Array {
  const [codes, wordsPerRow] = [new Uint8Array(nx * ny), words.length / ny];
  for (let j = 0; j < ny; j++) {
    for (let i = 0; i < nx; i++) {
      const word = words[j * wordsPerRow + Math.floor(i / NODES_PER_WORD)]!;
      codes[j * nx + i] = (word >> (NODE_BITS * (i % NODES_PER_WORD))) & (2 ** NODE_BITS - 1);
    }
  }
  return codes;
}

/** The function gives a survey for each component of each member, or undefined if the planes have to be read whole. */
export async function createPlaneSurveyor(
  workspace: Workspace,
  plane: Field,
): Promise<() => Promise<Survey[] | undefined>> {
  const { engine } = workspace;
  const { shape, components: width } = plane;
  const [nx, ny, , batch] = shape;
  const capacity = Math.ceil(FETCHED_SHARE * nx * ny);
  const peaks = workspace.scalars("peak of the plane", batch, ["peak"], width);
  const words = workspace.field("survey", withAxis(shape, 0, Math.ceil(nx / NODES_PER_WORD)), { type: "real", width });
  const places = workspace.field("nodes to fetch", [capacity, 1, 1, batch]);
  const fetched = workspace.like("fetched nodes", plane, places.shape);

  const word = range(NODES_PER_WORD).map((k) => {
    const i = R.min(R.add(R.mul(NODES_PER_WORD, index(0)), k), nx - 1);
    return R.mul(2 ** (NODE_BITS * k), codeOf(plane, peaks.of.peak, i));
  });
  const { re: x, im: y } = load(places);
  const [classify, fetch] = await Promise.all([
    workspace.compile(
      reduce("peak of the plane", shape, [maximum(peaks.of.peak, C.abs2(load(plane)))]),
      map("survey", words.shape, [store(words, R.add(...word))]),
    ),
    workspace.compile(map("fetch nodes", places.shape, [store(fetched, load(plane, { at: { 0: x, 1: y } }))])),
  ]);

  return async () => {
    classify.run();
    const [packed, found] = await Promise.all([engine.read(words), peaks.readEach()]);
    const planes = slices(packed, batch * width).map((own) => {
      const codes = unpack(own, nx, ny);
      const cloud = new Cloud(
        nx,
        ny,
        codes.map((code) => code % MAY_WIND),
      );
      const cells: number[] = [];
      codes.forEach((code, cell) => {
        if (code >= MAY_WIND && cloud.surrounds([(cell % nx) + 0.5, Math.floor(cell / nx) + 0.5])) cells.push(cell);
      });
      return { cloud, cells };
    });

    // The components of a member share one list.
    const lists = range(shape[MEMBER]).map((member) => {
      const cells = planes.slice(member * width, (member + 1) * width).flatMap((own) => own.cells);
      return cells.length > capacity ? undefined : [...new Set(cells.flatMap((cell) => cornersOf(cell, nx, ny)))];
    });
    if (!lists.every((nodes): nodes is number[] => nodes !== undefined && nodes.length <= capacity)) return undefined;
    const wanted = new Float64Array(2 * capacity * batch);
    lists.forEach((nodes, member) =>
      nodes.forEach((node, slot) => wanted.set([node % nx, Math.floor(node / nx)], 2 * (member * capacity + slot))),
    );
    engine.write(places, wanted);
    fetch.run();

    return slices(await engine.read(fetched), batch * width).map((values, number) => {
      const member = Math.floor(number / width);
      const pairOf = (slot: number): ComplexNumber => [at(values, 2 * slot), at(values, 2 * slot + 1)];
      const byNode = new Map(at(lists, member).map((node, slot) => [node, pairOf(slot)]));
      return {
        ...at(planes, number),
        peak: at(at(found, member).peak, number % width),
        valueAt: (node) => byNode.get(node)!,
      };
    });
  };
}
