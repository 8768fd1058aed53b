/** A state on a triangulated ring, taken apart into the modes φ_pl(r) exp(ilθ) of its radial potential. */
import { at, range, total } from "../math/arrays.ts";
import { wrap } from "../math/interpolation.ts";
import { radialMatrix, type RingMesh } from "../math/ring-mesh.ts";
import { eigenvalueOf, eigenvectorOf } from "../math/tridiagonal-eigen.ts";

export interface Population {
  /** Counted from 1. */
  readonly component: number;
  /** p, the number of nodes across the ring, and l. */
  readonly radial: number;
  readonly angular: number;
  /** Of the mode, under the kinetic energy and the mean of V round each row. */
  readonly energy: number;
  /** Of the atoms of all components. */
  readonly share: number;
}

export interface RadialModel {
  readonly mass: number;
  /** One for each row. */
  readonly potential: readonly number[];
}

/**
 * `states` hold Σ ψ exp(-ilθ) for each row and l, and `norms` their whole norms. The shares are means over them.
 * The modes are those of the finite volumes themselves, and so exactly orthogonal.
 */
export function populationsOf(
  mesh: RingMesh,
  { mass, potential }: RadialModel,
  highest: Record<"radial" | "angular", number>,
  states: readonly Float64Array[],
  norms: readonly number[],
): Omit<Population, "component">[] {
  const { sectors, rows } = mesh;
  const weights = rows.map(({ area }) => Math.sqrt(area / sectors));
  return range(highest.angular + 1)
    .flatMap((size) => {
      const { diagonal, beside } = radialMatrix(mesh, size);
      const matrix = {
        diagonal: diagonal.map((own, row) => own / mass + at(potential, row)),
        beside: beside.map((link) => link / mass),
      };
      const modes: Float64Array[] = [];
      return range(highest.radial + 1).flatMap((radial) => {
        const energy = eigenvalueOf(matrix, radial);
        const mode = eigenvectorOf(matrix, energy, modes);
        modes.push(mode);
        return (size === 0 ? [0] : [-size, size]).map((angular) => {
          const part = (state: Float64Array, which: 0 | 1): number =>
            total(
              weights.map(
                (weight, row) =>
                  weight * at(mode, row) * at(state, 2 * (row * sectors + wrap(angular, sectors)) + which),
              ),
            );
          const shares = states.map((state, member) => (part(state, 0) ** 2 + part(state, 1) ** 2) / at(norms, member));
          return { radial, angular, energy, share: total(shares) / states.length };
        });
      });
    })
    .toSorted((a, b) => a.radial - b.radial || a.angular - b.angular);
}
