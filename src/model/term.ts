import type { SmallMatrix } from "../formula/small-matrix.ts";
import type { Complex, Real } from "../formula/tree.ts";
import type { Basis, Summand } from "../space/space.ts";

/** The name of the time in formulas and in kernels' inputs. Each parameter is a variable of its own name. */
export const TIME = "t";

/**
 * E = ∫ energyDensity(|ψ|²), and the operator multiplies ψ by potential(|ψ|²). Both are on the space's quadrature.
 * In a mixture the density is that of each component, and an energy density is the share of each, or else the whole.
 */
export interface LocalTerm {
  readonly kind: "local";
  readonly name: string;
  energyDensity(density: Real): Real;
  potential(density: Real): Real;
}

/**
 * Moves atoms between the components at a node, as their phases decide. Its operator is matrix(ψ) ψ, where the matrix is
 * Hermitian and of second degree in ψ. So E = ∫ ψ† matrix(ψ) ψ/2.
 */
export interface ExchangeTerm {
  readonly kind: "exchange";
  readonly name: string;
  matrix(psi: Complex): SmallMatrix;
}

/** A linear operator. E is its expectation. */
export interface LinearTerm {
  readonly kind: "linear";
  readonly name: string;
  readonly summands: readonly Summand[];
  /** The same as a part that is diagonal in the space's `modes` and constant in time, and the rest. By default all is rest. */
  readonly inModes?: { readonly energy: Real; readonly remainder: readonly Summand[] };
  /** The potential that it includes, in x, y and z. Reports count that as potential energy. */
  readonly trap?: Real;
  /** For each axis, what completes the square of the momentum along it, as mΩ²y²/2 does for p²/2m + Ωyp. */
  readonly centrifugal?: readonly Real[];
  /** How far it raises the fastest mode, as a formula of the parameters and the time. Time steps are chosen by it. */
  readonly highestEnergy?: Real;
}

/** The potential Φ = from ∘ symbol ∘ to of the total density n at the nodes of the quadrature, with E = ∫ nΦ/2. */
export interface NonlocalTerm {
  readonly kind: "nonlocal";
  readonly name: string;
  /** All the nonlocal terms of a Hamiltonian share it. */
  readonly basis: Basis;
  readonly symbol: Real;
  /** A bound on the symbol, as a formula of the parameters and the time. */
  readonly strongest: Real;
  /** δ, if the term is -δ∇²n. */
  readonly stiffness?: Real;
}

/** Takes atoms away as n_t = -rate(n) n, in real time only. It has no energy. */
export interface Loss {
  readonly kind: "loss";
  readonly name: string;
  rate(density: Real): Real;
}

/** A part of the energy E[ψ], with the operator δE/δψ* that it adds to the equation. */
export type Term = LocalTerm | ExchangeTerm | LinearTerm | NonlocalTerm;
