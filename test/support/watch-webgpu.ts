/** Counts at the WebGPU API itself, for tests and benchmarks. */
import { globals } from "webgpu";
import { withWorkspace } from "../../src/engine/workspace.ts";
import { product, total } from "../../src/math/arrays.ts";
import { parseScene } from "../../src/scene/parse.ts";
import { buildSystem } from "../../src/scene/system.ts";
import { Scheduler } from "../../src/simulation/scheduler.ts";
import { noise } from "./numbers.ts";

let log;
let isWatching = false;

function tap(owner, name, notice = () => {}) {
  const { prototype } = globals[owner];
  const original = prototype[name];
  prototype[name] = function (...args) {
    const result = log?.isDry && name === "dispatchWorkgroups" ? undefined : original.apply(this, args);
    log?.calls.push(name);
    notice(args, result, this);
    return result;
  };
}

function watchDispatches() {
  // A dispatch is charged for every byte that it binds, and twice where it may both read and write.
  const [layouts, bytes, codes] = [new WeakMap(), new WeakMap(), new WeakMap()];
  const bound = {};
  tap("GPUDevice", "createBindGroupLayout", ([{ entries }], layout) => layouts.set(layout, entries));
  tap("GPUDevice", "createBindGroup", ([{ layout, entries }], group) => {
    const passes = (binding) => (layouts.get(layout)?.[binding]?.buffer?.type === "storage" ? 2 : 1);
    const size = (resource) => resource.size ?? resource.buffer?.size ?? 0;
    bytes.set(group, total(entries.map(({ binding, resource }) => passes(binding) * size(resource))));
  });
  tap("GPUDevice", "createShaderModule", ([{ code }], module) => codes.set(module, code));
  tap("GPUDevice", "createComputePipeline");
  tap("GPUDevice", "createComputePipelineAsync", ([{ compute }], compiling) =>
    compiling.then(
      (pipeline) => codes.set(pipeline, codes.get(compute.module)),
      () => {},
    ),
  );
  tap("GPUComputePassEncoder", "setPipeline", ([pipeline]) => (bound.code = codes.get(pipeline)));
  tap("GPUComputePassEncoder", "setBindGroup", ([, group]) => (bound.bytes = bytes.get(group)));
  tap("GPUComputePassEncoder", "dispatchWorkgroups", ([x, y = 1]) => log?.dispatches.push({ groups: x * y, ...bound }));
}

function watchBuffers() {
  tap("GPUDevice", "createBuffer", (_, buffer) => {
    if (!log) return;
    log.buffers.add(buffer);
    if (bytesIn(log.buffers) > bytesIn(log.peak)) log.peak = [...log.buffers];
  });
  tap("GPUBuffer", "destroy", (_, __, buffer) => log?.buffers.delete(buffer));
  tap("GPUBuffer", "mapAsync");
  tap("GPUCommandEncoder", "copyBufferToBuffer");
  tap("GPUQueue", "submit");
}

export const bytesIn = (buffers) => total([...buffers].map(({ size }) => size));

/**
 * Runs an action, and tells what that asked of the device. Of the buffers that it made, `buffers` are those that are
 * left, and `peak` those that were alive when they took the most memory. With `isDry`, dispatches are counted and
 * not made, which spares a software GPU the large grids.
 */
export async function during(action, { isDry = false } = {}) {
  if (!isWatching) [watchDispatches, watchBuffers].forEach((watch) => watch());
  isWatching = true;
  const own = (log = { calls: [], dispatches: [], buffers: new Set(), peak: [], isDry });
  try {
    await action(own);
    return own;
  } finally {
    log = undefined;
  }
}

/** What the device is asked for in so many steps of a method, after as many in `warmUp`. */
export function watchLoop(engine, { space, model, members = 1, isDry = false }, begin, steps) {
  return withWorkspace(engine, async (workspace) => {
    const system = buildSystem(parseScene({ space, model, stages: [] }));
    const psi = workspace.field("psi", system.space.shape(members), { width: system.components });
    engine.write(psi, noise(2 * system.components * product(psi.shape)));
    const own = { norm: 0.5, chemicalPotential: 1 };
    const mixture = system.hamiltonian.mixture.inputs([{ ...own, norm: 1, components: [own, own] }], () => true);
    const start = { parameters: {}, time: 0, norm: 1, chemicalPotential: Array(members).fill(1), mixture };
    let method;
    await during(async () => (method = await begin(workspace, system, psi, start)));
    // A clock that stands still makes the size of a submission independent of the machine.
    const scheduler = new Scheduler(engine, () => 0);
    const loop = () => scheduler.repeat(() => method.step(), steps);
    const warmUp = await during(loop, { isDry });
    return { ...(await during(loop, { isDry })), warmUp, checked: await method.check?.() };
  });
}

/** The `begin` of `watchLoop` for a method of equal steps. */
export const beginning =
  ({ createStepper }, dt = 1e-3) =>
  async (workspace, system, psi, start) => {
    const stepper = await createStepper(workspace, system, psi);
    stepper.begin({ ...start, dt, stepsTaken: 0, attractive: false });
    return stepper;
  };
