/**
 * The average vector field: a step d is h times the mean of the slope over the straight line from u to u + d. The slope
 * is -i times the gradient of the energy, so the energy changes by Re⟨d, i d⟩ = 0. With u' = Du + N(u),
 *
 *     d = h (Du + Σ b_l N(u + c_l d)) / (1 - hD/2),
 *
 * where Gauss's rule (c, b) takes the mean of a polynomial N exactly.
 */
import * as C from "../../formula/complex.ts";
import * as R from "../../formula/real.ts";
import { table, variable } from "../../formula/tree.ts";
import { at } from "../../math/arrays.ts";
import { gaussLegendre } from "../../math/gauss-legendre.ts";
import type { Equation, EvolveMethod } from "../method.ts";
import { ANY_HAMILTONIAN, degreeOf, needsNoDamping, needsNoNoise, needsPolynomialEnergy } from "../needs.ts";
import { createImplicitStepper } from "./implicit-steps.ts";
import { unturned } from "./rotating-coordinates.ts";
import type { StageRule } from "./sweeps.ts";

const STEP = "avf.dt";

/** At degree p in the densities the slope has degree 2p - 1 in ψ, and so needs p nodes. */
function averagingRule(equation: Equation): StageRule {
  const nodes = gaussLegendre(degreeOf(equation));
  const times = nodes.map(({ x }) => x);
  const [h, rate] = [variable(STEP), C.complex(0, R.neg(equation.hamiltonian.diagonal))];
  return {
    times,
    // As an increment, whose rounding shrinks with h. A rounded factor of u itself would bias every step alike.
    valueAt(k, u, slopes) {
      const meanSlope = C.add(C.mul(rate, u), ...nodes.map(({ weight }, l) => C.mul(weight, at(slopes, l))));
      const step = C.div(C.mul(h, meanSlope), C.sub(1, C.mul(R.div(h, 2), rate)));
      return C.add(u, C.mul(table(Float64Array.of(...times, 1), k), step));
    },
    prepare: (dt) => ({ [STEP]: dt }),
  };
}

export const averageVectorField: EvolveMethod = {
  kind: "evolve",
  id: "avf",
  summary: "Average vector field, which keeps the energy",
  source: "L. Wang, W. Cai and Y. Wang, Adv. Appl. Math. Mech. 13, 203 (2021)",
  order: 2,
  // A sweep multiplies the error by up to dt · max|U| / 2.
  stabilityLimit: 2,
  isExplicit: true,
  isConservative: true,
  takes: [...ANY_HAMILTONIAN, "flowless", "loss"],
  refusal: (equation) => needsNoNoise(equation) ?? needsNoDamping(equation) ?? needsPolynomialEnergy(equation),
  // In rotating coordinates the equation would depend on time, and have no energy to keep.
  createStepper: (workspace, equation, psi) =>
    createImplicitStepper(workspace, unturned(equation), psi, averagingRule(equation)),
};
