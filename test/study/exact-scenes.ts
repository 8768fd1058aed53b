/** Scenes in 1D whose ends are known in closed form, as `figures` and as `psi(x)` up to a global phase. */
import { polar } from "../support/scenes.ts";

export const fourier = (points, reach) => ({ points: [points], box: [[-reach, reach]] });
export const differences = (points, reach) => ({ basis: "finite-difference", ...fourier(points, reach) });

/** The oscillator's ground state, let go at x = 1. */
export function coherentState(space, stage) {
  const { duration: t = 1 } = stage;
  return {
    scene: { space, initial: { psi: "exp(-(x - 1)^2/2)" }, stages: [{ kind: "evolve", duration: t, ...stage }] },
    figures: {
      norm: 1,
      energy: 1,
      chemicalPotential: 1,
      centre_x: Math.cos(t),
      rms_x: Math.sqrt(0.5 + Math.cos(t) ** 2),
    },
    psi: (x) => polar(Math.PI ** -0.25 * Math.exp(-((x - Math.cos(t)) ** 2) / 2), -x * Math.sin(t)),
  };
}

/** A bright soliton of width 1, at the speed v. */
export function soliton(space, stage, v = 0.8) {
  const { duration: t = 1 } = stage;
  return {
    scene: {
      space,
      model: { potential: 0, g: -2 },
      initial: { psi: `exp(i*${v}*x)/cosh(x)` },
      stages: [{ kind: "evolve", duration: t, ...stage }],
    },
    figures: {
      norm: 1,
      energy: v ** 2 / 2 - 1 / 6,
      chemicalPotential: v ** 2 / 2 - 1 / 2,
      centre_x: v * t,
      rms_x: Math.sqrt(Math.PI ** 2 / 12 + (v * t) ** 2),
    },
    psi: (x) => polar(Math.SQRT1_2 / Math.cosh(x - v * t), v * x),
  };
}

/** The lowest level of an oscillator of frequency 1.3, from a start that is too wide and off centre. */
export function lowestLevel(space, stage = {}) {
  return {
    scene: {
      space,
      model: { potential: "1.69*x^2/2" },
      initial: { psi: "exp(-(x - 0.3)^2/3)" },
      stages: [{ kind: "ground", ...stage }],
    },
    figures: { norm: 1, energy: 0.65, chemicalPotential: 0.65, centre_x: 0, rms_x: Math.sqrt(1 / 2.6) },
    psi: (x) => [(1.3 / Math.PI) ** 0.25 * Math.exp(-0.65 * x ** 2), 0],
  };
}

/** In L2 on a uniform grid, at the best global phase. */
export function distanceFromExact({ shape: [count], box: [[low, high]], values }, psi) {
  const spacing = (high - low) / count;
  const pairs = Array.from({ length: count }, (_, j) => [values[2 * j], values[2 * j + 1], ...psi(low + j * spacing)]);
  const sum = (term) => pairs.reduce((total, pair) => total + term(...pair), 0);
  const angle = Math.atan2(
    sum((a, b, c, d) => b * c - a * d),
    sum((a, b, c, d) => a * c + b * d),
  );
  const [cos, sin] = polar(1, angle);
  return Math.sqrt(spacing * sum((a, b, c, d) => (a - c * cos + d * sin) ** 2 + (b - c * sin - d * cos) ** 2));
}
