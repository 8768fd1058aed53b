/** The tables of one axis of a Lagrange mesh. Its matrices act on the values of ψ at the nodes. */
import { at, range, remembered } from "../math/arrays.ts";
import { nextSmooth } from "../math/integers.ts";
import { hermiteMesh, interpolationAt, sincMesh } from "../math/lagrange-mesh.ts";
import { mappedChebyshev } from "../math/mapped-chebyshev.ts";
import { entryOf, matrixOf, type Matrix } from "../math/matrix.ts";
import { mirroredEigen, symmetricEigen } from "../math/symmetric-eigen.ts";
import type { Interval } from "./fourier.ts";
import { uniformGrid } from "./oscillator-axis.ts";

const MESHES = { hermite: hermiteMesh, sinc: sincMesh, "mapped-chebyshev": mappedChebyshev } as const;

/** The picture of mapped Chebyshev functions: its half-width in units of the scale, and its points for each node. */
export const MAPPED_VIEW = { reach: 4, points: 2 } as const;

export interface MeshOptions {
  readonly family: keyof typeof MESHES;
  /** On the whole axis. */
  readonly points: number;
  /** h, in x = h u. */
  readonly scale: number;
  /** Of the trap that is part of H₀. It may be 0. */
  readonly frequency: number;
  /** Whether ψ is even, and held only at the nodes above 0. `points` is then even too. */
  readonly isEven: boolean;
}

export interface Nodes {
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
}

/** An operator as `from` · diag(values) · `to`. The coefficients in between are orthonormal. */
export interface Spectrum {
  readonly values: Float64Array;
  readonly to: Matrix;
  readonly from: Matrix;
}

export interface MeshAxis {
  readonly whole: Nodes;
  /** The nodes at which a state has values. Their weights count the mirror images too. */
  readonly held: Nodes;
  /** H₀. */
  readonly energy: Spectrum;
  /** The mesh's own `series`, with the number of each mode for its value. */
  readonly series: Spectrum | undefined;
  /** d/dx. */
  readonly slope: Matrix;
  readonly view: { readonly points: number; readonly box: Interval; readonly interpolation: Matrix };
  /** Between the middle nodes. */
  readonly spacing: number;
}

type Entry = (row: number, column: number) => number;

/** A matrix on the whole axis, for the held values. */
function onHeld({ points, isEven }: MeshOptions, rows: number, entry: Entry): Matrix {
  if (!isEven) return matrixOf(rows, points, entry);
  const half = points / 2;
  return matrixOf(rows, half, (row, j) => entry(row, half + j) + entry(row, half - 1 - j));
}

function uniformView({ family, points, scale }: MeshOptions): { points: number; box: Interval } {
  if (family === "hermite") return uniformGrid({ axis: 0, frequency: scale ** -2, modes: points });
  if (family === "mapped-chebyshev") {
    const reach = MAPPED_VIEW.reach * scale;
    return { points: MAPPED_VIEW.points * nextSmooth(points), box: [-reach, reach] };
  }
  const half = (scale * (points + 1)) / 2;
  return { points: 2 * nextSmooth(Math.ceil((points + 1) / 2)), box: [-half, half] };
}

function buildAxis(options: MeshOptions): MeshAxis {
  const { points, scale, frequency, isEven } = options;
  const mesh = MESHES[options.family](points);
  const whole = { nodes: mesh.nodes.map((u) => scale * u), weights: mesh.weights.map((w) => scale * w) };
  const root = (node: number): number => Math.sqrt(at(whole.weights, node));
  const [first, copies] = isEven ? [points / 2, 2] : [0, 1];
  const count = points - first;

  const { values, vectors } = mirroredEigen(
    points,
    (i, j) => (mesh.curvature(i, j) / scale ** 2 + (i === j ? (frequency * at(whole.nodes, i)) ** 2 : 0)) / 2,
  );
  const spectrumOf = (all: Float64Array, mode: Entry): Spectrum => ({
    values: all.filter((_, n) => n % copies === 0),
    to: onHeld(options, count, (n, node) => mode(node, copies * n) * root(node)),
    from: matrixOf(count, count, (node, n) => mode(first + node, copies * n) / root(first + node)),
  });

  const uniform = uniformView(options);
  const [low, high] = uniform.box;
  const rows = Array.from({ length: uniform.points }, (_, row) =>
    interpolationAt(mesh, (low + (row * (high - low)) / uniform.points) / scale),
  );
  return {
    whole,
    held: { nodes: whole.nodes.slice(first), weights: whole.weights.slice(first).map((w) => copies * w) },
    energy: spectrumOf(values, (node, n) => entryOf(vectors, node, n)),
    series: mesh.series && spectrumOf(Float64Array.from(range(points)), mesh.series),
    slope: onHeld(options, count, (i, j) => (mesh.slope(first + i, j) * root(j)) / (scale * root(first + i))),
    view: { ...uniform, interpolation: onHeld(options, rows.length, (row, node) => at(at(rows, row), node)) },
    spacing: at(whole.nodes, points >> 1) - at(whole.nodes, (points >> 1) - 1),
  };
}

/** With J the reversal of the nodes, J d/du is symmetric. If it takes v to λv, then v + iJv has the momentum -λ. */
function buildMomentum({ family, points, scale }: MeshOptions): Spectrum {
  const mesh = MESHES[family](points);
  const last = points - 1;
  const { values, vectors } = symmetricEigen(points, (i, j) => mesh.slope(last - i, j));
  const root = (node: number): number => Math.sqrt(scale * at(mesh.weights, node));
  const complex = (re: Entry, im: Entry): Matrix => ({
    ...matrixOf(points, points, re),
    im: matrixOf(points, points, im).re,
  });
  const part: Entry = (node, n) => entryOf(vectors, node, n) / Math.SQRT2;
  return {
    values: values.map((value) => -value / scale),
    to: complex(
      (n, node) => part(node, n) * root(node),
      (n, node) => -part(last - node, n) * root(node),
    ),
    from: complex(
      (node, n) => part(node, n) / root(node),
      (node, n) => part(last - node, n) / root(node),
    ),
  };
}

export const meshAxis = remembered(buildAxis);
/** -i d/dx, on an axis that is not folded. */
export const meshMomentum = remembered(buildMomentum);
