// The peer of gpu-step.js: the same splitting in jax-js, with all that its library allows. It has our ordering, which
// saves a third of the transforms; two steps are one jitted function; propagators and the trap are tables on the device;
// and the field is transposed only when the axis changes, so that every transform runs along the last one.
import { blockUntilReady, defaultDevice, getWebGPUDevice, init, jit, numpy as np, tree } from "@jax-js/jax";
import { globals } from "webgpu";
import { findAdapter } from "../src/engine/gpu/adapter.ts";
import { product, range, total } from "../src/math/arrays.ts";
import { CHECK, initialState, linearEnergy, positionOf, PROBLEM } from "../src/verify/speed/split-step.ts";

/** jax-js looks for WebGPU where a browser has it. */
export async function startJax(gpu) {
  const navigator = { userAgent: "Node", gpu: { requestAdapter: () => findAdapter(gpu) } };
  Object.defineProperty(Object.assign(globalThis, globals), "navigator", { value: navigator, configurable: true });
  if (!(await init("webgpu")).includes("webgpu")) throw new Error("jax-js could not start on this adapter");
  defaultDevice("webgpu");
  return getWebGPUDevice();
}

const times = (a, b) => ({
  real: a.real.ref.mul(b.real.ref).sub(a.imag.ref.mul(b.imag.ref)),
  imag: a.real.mul(b.imag).add(a.imag.mul(b.real)),
});

const alongLine = (psi, propagator) => np.fft.ifft(times(np.fft.fft(psi), propagator));

function pointwise(psi, trap, dt) {
  const phase = np.square(psi.real.ref).add(np.square(psi.imag.ref)).mul(PROBLEM.g).add(trap).mul(dt).neg();
  return times(psi, { real: np.cos(phase.ref), imag: np.sin(phase) });
}

export function createJaxSplitStep(points) {
  const axes = range(points.length);
  const last = axes.at(-1);

  /** The order of the axes in memory, slowest first, while `axis` is being transformed. */
  const layout = (axis) => [...axes.toReversed().filter((other) => other !== axis), axis];
  const turn = (psi, from, to) =>
    tree.map((part) => part.transpose(layout(to).map((axis) => layout(from).indexOf(axis))), psi);

  /** `value(nodes)` in the layout of an axis. Along axes that are not `used`, it is broadcast. */
  function table(axis, used, value) {
    const shape = layout(axis).map((each) => (used.includes(each) ? points[each] : 1));
    const strides = axes.map((each) => product(shape.slice(layout(axis).indexOf(each) + 1)));
    const entry = (_, i) => value(axes.map((each) => Math.floor(i / strides[each]) % points[each]));
    return np.array(Float32Array.from({ length: product(shape) }, entry), { shape });
  }

  function propagator(axis, dt) {
    const phase = (nodes) => -dt * linearEnergy(points, axis, nodes);
    const part = (of) => table(axis, axis === 2 ? [2] : [0, 1], (nodes) => of(phase(nodes)));
    return { real: part(Math.cos), imag: part(Math.sin) };
  }

  const trapAlong = (axis) =>
    table(axis, axes, (nodes) => total(nodes.map((node, each) => positionOf(points, each, node) ** 2 / 2)));
  const traps = [trapAlong(0), trapAlong(last)];

  /** X Y N Y X N, where the last N lasts for `closing`. */
  const twoSteps = jit((start, propagators, [firstTrap, lastTrap], dt, closing) => {
    const sweep = (psi, order) =>
      order.reduce(
        (state, axis, i) => alongLine(i > 0 ? turn(state, order[i - 1], axis) : state, tree.ref(propagators[axis])),
        psi,
      );
    const end = pointwise(sweep(pointwise(sweep(start, axes), lastTrap, dt), axes.toReversed()), firstTrap, closing);
    tree.dispose(propagators);
    return end;
  });

  const values = initialState(points);
  const part = (offset) =>
    np.array(
      Float32Array.from({ length: values.length / 2 }, (_, i) => values[2 * i + offset]),
      { shape: points.toReversed() },
    );
  const start = { real: part(0), imag: part(1) };
  let [psi, propagators, whole, half] = [[], [], [], []];

  async function begin(dt) {
    tree.dispose([psi, propagators, whole, half]);
    [propagators, whole, half] = [axes.map((axis) => propagator(axis, dt)), np.array([dt]), np.array([dt / 2])];
    psi = pointwise(tree.ref(start), traps[0].ref, half.ref);
    await run(0);
  }

  async function run(steps, isLast = false) {
    for (let left = steps; left > 0; left -= 2) {
      psi = twoSteps(psi, ...tree.ref([propagators, traps, whole, isLast && left === 2 ? half : whole]));
    }
    await blockUntilReady(psi);
    await getWebGPUDevice().queue.onSubmittedWorkDone();
  }

  return {
    begin,
    run,
    async check() {
      await begin(CHECK.dt);
      await run(CHECK.steps, true);
      const parts = [await psi.real.ref.data(), await psi.imag.ref.data()];
      return values.map((_, i) => parts[i % 2][i >> 1]);
    },
    dispose: () => tree.dispose([psi, propagators, whole, half, traps, start]),
  };
}
