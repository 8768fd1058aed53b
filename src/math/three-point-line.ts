/**
 * Three-point differences on any nodes, in the form that is symmetric under the nodes' weights:
 *
 *     -w_j ψ″_j = c_j (ψ_j - ψ_(j-1)) + c_(j+1) (ψ_j - ψ_(j+1)).
 */
import { at, range, total } from "./arrays.ts";

export interface ThreePointLine {
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
  /** c. The first and the last lead to walls at which ψ = 0, and are 0 where nothing flows through the end. */
  readonly links: Float64Array;
}

/** A hard wall lies one step beyond the last node, and a reflecting one on it. */
export type Wall = "hard" | "reflecting";

/** From `low` to `high` in geometric steps, of which the longest is `stretch` times the shortest. */
function marksBetween([low, high]: readonly [number, number], ranks: readonly number[], stretch: number): number[] {
  const steps = ranks.map((rank) => stretch ** (rank / Math.max(...ranks, 1)));
  const [marks, unit] = [[low], (high - low) / total(steps)];
  let sum = 0;
  for (const step of steps) marks.push(low + unit * (sum += step));
  return marks.with(steps.length, high);
}

/** Finite volumes that end half way between the marks. `area` is that of a face, and `volume` its integral. */
function volumesOn(
  marks: readonly number[],
  area: (x: number) => number,
  volume: (x: number) => number,
): ThreePointLine {
  const faces = range(marks.length + 1).map(
    (j) => ((marks[j - 1] ?? at(marks, j)) + (marks[j] ?? at(marks, j - 1))) / 2,
  );
  return {
    nodes: Float64Array.from(marks),
    weights: Float64Array.from(marks, (_, j) => volume(at(faces, j + 1)) - volume(at(faces, j))),
    links: Float64Array.from(faces, (face, j) =>
      j % marks.length === 0 ? 0 : area(face) / (at(marks, j) - at(marks, j - 1)),
    ),
  };
}

/** Without so many nodes at either end, where ψ is then 0. */
function trimmed({ nodes, weights, links }: ThreePointLine, first: number, last: number): ThreePointLine {
  const end = nodes.length - last;
  return { nodes: nodes.slice(first, end), weights: weights.slice(first, end), links: links.slice(first, end + 1) };
}

/** The steps grow from the middle outwards. */
export function straightLine(
  points: number,
  box: readonly [number, number],
  wall: Wall,
  stretch: number,
): ThreePointLine {
  const beyond = Number(wall === "hard");
  const cells = points - 1 + 2 * beyond;
  const ranks = range(cells).map((cell) => Math.floor(Math.abs(cell - (cells - 1) / 2)));
  return trimmed(
    volumesOn(
      marksBetween(box, ranks, stretch),
      () => 1,
      (x) => x,
    ),
    beyond,
    beyond,
  );
}

/** ψ″ + ψ′/ρ, by rings round a first node on the axis. The steps grow from there outwards. */
export function radialLine(points: number, radius: number, wall: Wall, stretch: number): ThreePointLine {
  const beyond = Number(wall === "hard");
  const marks = marksBetween([0, radius], range(points - 1 + beyond), stretch);
  return trimmed(
    volumesOn(
      marks,
      (rho) => 2 * Math.PI * rho,
      (rho) => Math.PI * rho ** 2,
    ),
    0,
    beyond,
  );
}

/**
 * The same by centred differences of Φ = ρψ, which is 0 on the axis: Φ″ - Φ′/ρ + Φ/ρ², at ρ = lh from l = 1 on.
 * M. M. Cerimele et al., Phys. Rev. E 62, 1382 (2000), Eq. (3). Divided by ρ, it is symmetric under these weights alone.
 */
export function scaledRadialLine(points: number, radius: number, wall: Wall): ThreePointLine {
  const isHard = wall === "hard";
  const step = radius / (points + Number(isHard));
  const weight = (l: number): number => (2 * Math.PI * step ** 2 * l ** 3) / (l ** 2 - 1 / 4);
  return {
    nodes: Float64Array.from(range(points), (j) => (j + 1) * step),
    weights: Float64Array.from(range(points), (j) => weight(j + 1) / (j + 1 === points && !isHard ? 2 : 1)),
    links: Float64Array.from(range(points + 1), (l) =>
      l === points && !isHard ? 0 : (2 * Math.PI * l * (l + 1)) / (l + 1 / 2),
    ),
  };
}
