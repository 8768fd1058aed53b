/** Gradients and vorticities on a triangulated ring. Chauleur et al., Section 6. */
import { at } from "../math/arrays.ts";
import { rowAcrossBase, type RingMesh } from "../math/ring-mesh.ts";

/** In the frame of a cell, whose first axis points outwards and whose second anticlockwise. */
interface Edge {
  /** The cell across it: its row, which may lie beyond a wall, its place from this one's, and how far it is turned. */
  readonly row: number;
  readonly step: number;
  readonly cos: number;
  readonly sin: number;
  /** The outward normal, times the edge's length and over the cell's area. */
  readonly normal: readonly [number, number];
  /** The share of the way from this circumcentre to the next at which the edge lies. */
  readonly share: number;
}

function edgesOf({ sectors, rows }: RingMesh, row: number): Edge[] {
  const { height, depth, halfBase, area, sideLink, baseLink } = at(rows, row);
  const outwards = 1 - 2 * (row % 2);
  const sides = [-1, 1].map((sense): Edge => ({
    row: row ^ 1,
    step: (sense + outwards) / 2,
    cos: Math.cos(Math.PI / sectors),
    sin: sense * Math.sin(Math.PI / sectors),
    normal: [(outwards * halfBase) / area, (sense * height) / area],
    share: (sideLink * halfBase) / (2 * height),
  }));
  const normal = [(-2 * outwards * halfBase) / area, 0] as const;
  return [
    ...sides,
    { row: rowAcrossBase(row), step: 0, cos: 1, sin: 0, normal, share: (baseLink * depth) / (2 * halfBase) },
  ];
}

/** Calls `visit` for each edge of each cell. `across` is -1 at a wall. */
function forEdges(mesh: RingMesh, visit: (cell: number, across: number, edge: Edge) => void): void {
  const { sectors, rows } = mesh;
  rows.forEach((_, row) => {
    for (const edge of edgesOf(mesh, row))
      for (let i = 0; i < sectors; i++)
        visit(
          row * sectors + i,
          edge.row in rows ? edge.row * sectors + ((i + edge.step + sectors) % sectors) : -1,
          edge,
        );
  });
}

/** For each cell, in its own frame: ∇Re ψ and then ∇Im ψ. It is Gauss's integral of ψ over the edges. */
function gradientsOf(mesh: RingMesh, psi: Float64Array): Float64Array {
  const gradients = new Float64Array(2 * psi.length);
  forEdges(mesh, (cell, across, { normal, share }) => {
    for (let part = 0; part < 2; part++) {
      const rise = share * ((across < 0 ? 0 : psi[2 * across + part]!) - psi[2 * cell + part]!);
      gradients[4 * cell + 2 * part]! += rise * normal[0];
      gradients[4 * cell + 2 * part + 1]! += rise * normal[1];
    }
  });
  return gradients;
}

/** ∇Re ψ × ∇Im ψ, which is half the curl of the current. */
export function pseudoVorticity(mesh: RingMesh, psi: Float64Array): Float64Array {
  const g = gradientsOf(mesh, psi);
  return new Float64Array(psi.length / 2).map(
    (_, cell) => g[4 * cell]! * g[4 * cell + 3]! - g[4 * cell + 1]! * g[4 * cell + 2]!,
  );
}

/** The curl of j/(|ψ|² + δ), with the mean of the two cells' velocities on each edge. */
export function regularisedVorticity(mesh: RingMesh, psi: Float64Array, saturation: number): Float64Array {
  const g = gradientsOf(mesh, psi);
  const velocity = psi.map((_, entry) => {
    const [cell, axis] = [entry >> 1, entry & 1];
    const [re, im] = [psi[2 * cell]!, psi[2 * cell + 1]!];
    return (re * g[4 * cell + 2 + axis]! - im * g[4 * cell + axis]!) / (re * re + im * im + saturation);
  });
  const curl = new Float64Array(psi.length / 2);
  // A cell's own velocity adds up to nothing round its edges, so only the differences from it count.
  forEdges(mesh, (cell, across, { cos, sin, normal }) => {
    if (across < 0) return;
    const [u, v] = [velocity[2 * across]!, velocity[2 * across + 1]!];
    const [du, dv] = [cos * u - sin * v - velocity[2 * cell]!, sin * u + cos * v - velocity[2 * cell + 1]!];
    curl[cell]! += (normal[0] * dv - normal[1] * du) / 2;
  });
  return curl;
}
