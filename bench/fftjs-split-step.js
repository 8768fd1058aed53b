// The split step on fft.js, with our ordering and with tables for the propagators and the trap.
import FFT from "fft.js";
import { product, range, total } from "../src/math/arrays.ts";
import { CHECK, initialState, linearEnergy, positionOf, PROBLEM } from "../src/verify/speed/split-step.ts";

export function createFftJsSplitStep(points) {
  const [length, size, axes] = [points[0], product(points), range(points.length)];
  const nodesAt = (entry) => axes.map((axis) => Math.floor(entry / length ** axis) % length);
  const tableOf = (value) => new Float64Array(size).map((_, entry) => value(nodesAt(entry)));
  const trap = tableOf((nodes) => total(nodes.map((node, axis) => positionOf(points, axis, node) ** 2 / 2)));
  const [fft, line, modes] = [new FFT(length), new Float64Array(2 * length), new Float64Array(2 * length)];
  let psi, dt, propagators, steps;

  function pointwise(span) {
    for (let i = 0; i < size; i++) {
      const [re, im] = [psi[2 * i], psi[2 * i + 1]];
      const phase = -span * (trap[i] + PROBLEM.g * (re * re + im * im));
      const [cos, sin] = [Math.cos(phase), Math.sin(phase)];
      psi[2 * i] = re * cos - im * sin;
      psi[2 * i + 1] = re * sin + im * cos;
    }
  }

  function flow(axis) {
    const [stride, { cos, sin }] = [length ** axis, propagators[axis]];
    for (let number = 0; number < size / length; number++) {
      const first = (number % stride) + Math.floor(number / stride) * stride * length;
      for (let i = 0, at = first; i < length; i++, at += stride) {
        line[2 * i] = psi[2 * at];
        line[2 * i + 1] = psi[2 * at + 1];
      }
      fft.transform(modes, line);
      for (let i = 0, at = first; i < length; i++, at += stride) {
        const re = modes[2 * i];
        modes[2 * i] = re * cos[at] - modes[2 * i + 1] * sin[at];
        modes[2 * i + 1] = re * sin[at] + modes[2 * i + 1] * cos[at];
      }
      fft.inverseTransform(line, modes);
      for (let i = 0, at = first; i < length; i++, at += stride) {
        psi[2 * at] = line[2 * i];
        psi[2 * at + 1] = line[2 * i + 1];
      }
    }
  }

  function begin(stepSize) {
    [psi, dt, steps] = [initialState(points), stepSize, 0];
    propagators = axes.map((axis) => {
      const phases = tableOf((nodes) => -dt * linearEnergy(points, axis, nodes));
      return { cos: phases.map(Math.cos), sin: phases.map(Math.sin) };
    });
  }

  function step() {
    pointwise(steps === 0 ? dt / 2 : dt);
    (steps++ % 2 === 0 ? axes : axes.toReversed()).forEach(flow);
  }

  function check() {
    begin(CHECK.dt);
    range(CHECK.steps).forEach(step);
    pointwise(dt / 2);
    return psi;
  }
  return { begin, step, check };
}
