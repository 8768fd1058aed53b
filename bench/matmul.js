// Times the matmul primitive against a naive one on both engines, and checks that they give the same numbers.
import { engineOptions } from "../src/cli/engine-option.ts";
import { createEngine } from "../src/engine/create-engine.ts";
import { numbersIn } from "../src/engine/engine.ts";
import { fillShader } from "../src/engine/gpu/template.ts";
import { blocksOf } from "../src/engine/matmul/blocks.ts";
import { load, matmul, store } from "../src/engine/primitives.ts";
import { withWorkspace } from "../src/engine/workspace.ts";
import { withAxis } from "../src/formula/tree.ts";
import { product, range, total } from "../src/math/arrays.ts";
import { noisyMatrix } from "../test/support/matrices.ts";
import { noise, relativeError } from "../test/support/numbers.ts";
import { announce, cpuTime, fail, median, onEngine, printTable } from "./measure.js";
import naiveShader from "./naive-matmul.wgsl?raw";

const PROBLEMS = [
  { shape: [9, 33, 33, 1], axis: 0, rows: 17, mirror: "rows" },
  { shape: [17, 65, 33, 1], axis: 2, rows: 65, mirror: "rows" },
  { shape: [80, 80, 80, 1], axis: 1, rows: 40, mirror: "columns" },
  { shape: [64, 64, 1, 16], axis: 0, rows: 64, mirror: "none" },
  { shape: [256, 256, 1, 1], axis: 1, rows: 256, mirror: "none" },
  { shape: [512, 1, 1, 1], axis: 0, rows: 1024, mirror: "rows" },
];
const ROUNDS = 7;
const ROUND_MILLISECONDS = 50;
const NAIVE_THREADS = 64;

/** A contender runs its product `count` times, and reads the result. */
async function primitive(workspace, { matrix, axis, from, to }) {
  const { engine } = workspace;
  const program = await workspace.compile(matmul("bench", from.shape, axis, matrix, load(from), (y) => [store(to, y)]));
  return {
    run(count) {
      for (let i = 0; i < count; i++) program.run();
      return engine.submit();
    },
    read: () => engine.read(to),
  };
}

/** The loop of naive-matmul.wgsl, in JavaScript. */
function multiplyPlainly({ rows, columns, re: entries }, stride, values, products) {
  for (let point = 0; 2 * point < products.length; point++) {
    const row = Math.floor(point / stride) % rows;
    const first = (point % stride) + Math.floor(point / (stride * rows)) * stride * columns;
    let re = 0;
    let im = 0;
    for (let column = 0, from = 2 * first; column < columns; column++, from += 2 * stride) {
      const entry = entries[row * columns + column];
      re += entry * values[from];
      im += entry * values[from + 1];
    }
    products[2 * point] = re;
    products[2 * point + 1] = im;
  }
}

function plainLoop(_, { matrix, stride, to, values }) {
  const result = new Float64Array(numbersIn(to));
  return {
    run: (count) => range(count).forEach(() => multiplyPlainly(matrix, stride, values, result)),
    read: () => result,
  };
}

function naiveKernel(workspace, { matrix, stride, from, to }) {
  const { engine } = workspace;
  const { device } = engine;
  const entries = workspace.field("entries", [matrix.re.length, 1, 1, 1], { type: "real" });
  const result = workspace.field("naive product", to.shape);
  engine.write(entries, matrix.re);
  const pipeline = device.createComputePipeline({
    layout: "auto",
    compute: {
      module: device.createShaderModule({ code: fillShader(naiveShader, { threads: NAIVE_THREADS }) }),
      constants: { ROWS: matrix.rows, COLUMNS: matrix.columns, STRIDE: stride },
    },
  });
  const bindGroup = device.createBindGroup({
    layout: pipeline.getBindGroupLayout(0),
    entries: [entries, from, result].map((field, binding) => ({
      binding,
      resource: { buffer: engine.bufferOf(field) },
    })),
  });
  return {
    run(count) {
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginComputePass();
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, bindGroup);
      for (let i = 0; i < count; i++) pass.dispatchWorkgroups(Math.ceil(product(to.shape) / NAIVE_THREADS));
      pass.end();
      device.queue.submit([encoder.finish()]);
      return engine.submit();
    },
    read: () => engine.read(result),
  };
}

/** The median milliseconds of one product, after a warm-up that finds how many fill a round. */
async function millisecondsOf({ run }, clock) {
  const timed = async (count) => {
    const begun = clock();
    await run(count);
    return clock() - begun;
  };
  await run(1);
  let count = 1;
  while ((await timed(count)) < ROUND_MILLISECONDS) count *= 2;
  const rounds = [];
  while (rounds.length < ROUNDS) rounds.push((await timed(count)) / count);
  return median(rounds);
}

async function race(workspace, { shape, axis, rows, mirror }, { naive, clock, tolerance }) {
  const matrix = noisyMatrix(rows, shape[axis], { mirror });
  const [from, to] = [shape, withAxis(shape, axis, rows)].map((extent) => workspace.field("bench", extent));
  const values = noise(numbersIn(from));
  workspace.engine.write(from, values);
  const operands = { matrix, axis, stride: product(shape.slice(0, axis)), from, to, values };
  const [ours, theirs] = [await primitive(workspace, operands), naive(workspace, operands)];
  const [tiled, plain] = [await millisecondsOf(ours, clock), await millisecondsOf(theirs, clock)];

  const difference = relativeError(await ours.read(), await theirs.read());
  if (!(difference <= tolerance)) fail(`the two products of ${shape.join("×")} differ by ${difference}`);
  // A multiplication and an addition for each part of a value. What symmetry saves is not counted.
  const flops =
    (4 * total(blocksOf(matrix).all.map((block) => block.rows * block.columns)) * product(shape)) / shape[axis];
  const figures = [plain, tiled, plain / tiled, flops / tiled / 1e6].map((figure) => figure.toPrecision(3));
  return [shape.join("×"), "xyz"[axis], rows, mirror, ...figures, difference.toExponential(0)];
}

async function compareOn(kind, rules) {
  const engine = await createEngine(await engineOptions(onEngine(kind)));
  announce(`A real matrix times complex values, on ${engine.description}: medians of ${ROUNDS} rounds`);
  const table = [["x×y×z×batch", "axis", "rows", "mirror", "naive, ms", "tiled, ms", "ratio", "GFlop/s", "differ by"]];
  for (const problem of PROBLEMS)
    table.push(await withWorkspace(engine, (workspace) => race(workspace, problem, rules)));
  printTable(table);
  engine.dispose();
}

await compareOn("cpu", { naive: plainLoop, clock: cpuTime, tolerance: 1e-14 });
await compareOn("gpu", { naive: naiveKernel, clock: () => performance.now(), tolerance: 2e-6 });
