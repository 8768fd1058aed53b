/**
 * A ring of isosceles triangles, and the two-point fluxes between their circumcentres. Q. Chauleur, R. Chicireanu,
 * G. Dujardin, J.-C. Garreau and A. Rançon, Numerical study of the Gross-Pitaevskii equation on a two-dimensional ring
 * and vortex nucleation, Section 3.
 *
 * Vertex i of circle j lies at the angle (2i - j)π/sectors. The band between circles j and j + 1 has two rows: row 2j
 * with its bases on the inner circle, and row 2j + 1 with them on the outer. Cell i has the vertices i and i + 1 there.
 */
import { at, range } from "./arrays.ts";
import type { Wall } from "./three-point-line.ts";
import type { SymmetricTridiagonal } from "./tridiagonal-eigen.ts";

/** What the triangles of a row share. */
export interface Row {
  /** Of the circumcentres. That of cell i lies at the angle (2i + turn)π/sectors. */
  readonly radius: number;
  readonly turn: number;
  readonly area: number;
  /** From the middle of the base to the apex and to the circumcentre, and to an end of the base. */
  readonly height: number;
  readonly depth: number;
  readonly halfBase: number;
  /** An edge's length over the distance across it: to the next circumcentre, or to a hard wall. 0 at a reflecting one. */
  readonly sideLink: number;
  readonly baseLink: number;
}

export interface RingMesh {
  readonly sectors: number;
  readonly circles: Float64Array;
  readonly rows: readonly Row[];
}

/** The bands are thinnest in the middle, where the gas is. */
function circlesOf([inner, outer]: readonly [number, number], bands: number): Float64Array {
  const [width, circles] = [outer - inner, [inner]];
  const bend = (6 * bands * width) / (bands ** 2 + 2);
  for (let k = 1; k <= bands; k++)
    circles.push(at(circles, k - 1) + bend * (k / bands - 0.5) ** 2 + width / (2 * bands));
  return Float64Array.from(circles);
}

/** The row across the bases of this one. It may lie beyond a wall. */
export const rowAcrossBase = (row: number): number => (row % 2 === 0 ? row - 1 : row + 1);

export function ringMesh(radii: readonly [number, number], sectors: number, bands: number, wall: Wall): RingMesh {
  const [circles, angle] = [circlesOf(radii, bands), Math.PI / sectors];
  const shapes = range(2 * bands).map((row) => {
    const [band, isOuter] = [row >> 1, row % 2];
    const [base, apex, outwards] = [at(circles, band + isOuter), at(circles, band + 1 - isOuter), 1 - 2 * isOuter];
    const [foot, halfBase] = [base * Math.cos(angle), base * Math.sin(angle)];
    const height = outwards * (apex - foot);
    const depth = (height ** 2 - halfBase ** 2) / (2 * height);
    return {
      radius: foot + outwards * depth,
      turn: 1 - band - isOuter,
      area: height * halfBase,
      height,
      depth,
      halfBase,
    };
  });
  const rows = shapes.map((own, row) => {
    const [twin, across] = [at(shapes, row ^ 1), shapes[rowAcrossBase(row)]];
    return {
      ...own,
      sideLink: 2 / (own.halfBase / own.height + twin.halfBase / twin.height),
      baseLink: across || wall === "hard" ? (2 * own.halfBase) / (own.depth + (across?.depth ?? 0)) : 0,
    };
  });
  return { sectors, circles, rows };
}

/** The fluxes need each circumcentre inside its triangle. */
export function isAcute({ rows }: RingMesh): boolean {
  return rows.every(({ height, halfBase }) => height > halfBase);
}

/** -½∇² on the waves exp(ilθ), acting on √area · ψ of the rows. */
export function radialMatrix({ sectors, rows }: RingMesh, l: number): SymmetricTridiagonal {
  return {
    diagonal: Float64Array.from(rows, ({ sideLink, baseLink, area }) => (2 * sideLink + baseLink) / (2 * area)),
    beside: Float64Array.from(rows, ({ sideLink, baseLink, area }, row) => {
      const link = row % 2 === 0 ? baseLink : 2 * sideLink * Math.cos((Math.PI * l) / sectors);
      return row === 0 ? 0 : -link / (2 * Math.sqrt(area * at(rows, row - 1).area));
    }),
  };
}
