import { Worker } from "node:worker_threads";
import { expect, onTestFinished, test } from "vitest";
import { CpuEngine } from "../../src/engine/cpu/cpu-engine.ts";
import { WORD } from "../../src/engine/cpu/team-protocol.ts";
import { IDLE } from "../../src/engine/engine.ts";
import { lineFft, load, map, store, sum } from "../../src/engine/primitives.ts";
import { Workspace } from "../../src/engine/workspace.ts";
import * as C from "../../src/formula/complex.ts";
import * as R from "../../src/formula/real.ts";
import { index, pointAt, table, variable } from "../../src/formula/tree.ts";
import { product, range } from "../../src/math/arrays.ts";
import { noise, relativeError } from "../support/numbers.ts";
import { polar } from "../support/scenes.ts";

function workspaceOn(engine = new CpuEngine()) {
  onTestFinished(() => engine.dispose());
  return new Workspace(engine);
}

const SHAPE = [37, 70, 1, 2];
const even = (j) => -3 + 0.1 * j;

test.each([
  { name: "linear across even lines", axis: 0, nodeAt: even, power: 1, tables: true },
  { name: "linear across even columns", axis: 1, nodeAt: even, power: 1, tables: true },
  { name: "linear across uneven lines", axis: 0, nodeAt: (j) => even(j) + 1e-9 * j * j, power: 1, tables: false },
  { name: "quadratic across the lines", axis: 0, nodeAt: even, power: 2, tables: false },
])("an exponent that is $name follows its inputs", async ({ axis, nodeAt, power, tables }) => {
  const workspace = workspaceOn();
  const field = workspace.field("factor", SHAPE);
  const y = table(Float64Array.from(range(SHAPE[1 - axis]), nodeAt), index(1 - axis));
  const phase = R.mul(variable("rate"), index(axis), R.add(1, R.wholePower(y, power, R.mul)));
  const kernel = { ...map("factor", SHAPE, [store(field, C.exp(C.mul(phase, C.complex(-0.01, 1))))]), axis };
  const allocations = [];
  const { engine } = workspace;
  const allocate = engine.allocate.bind(engine);
  engine.allocate = (own) => allocate(allocations[allocations.push(own) - 1]);
  const program = await workspace.compile(kernel);
  expect(allocations.length > 0).toBe(tables);

  for (const rate of [[0.3, 0.7], [0.3, -0.2], 0.3, 0.3]) {
    program.run({ rate });
    const expected = range(2).flatMap((member) =>
      range(product(SHAPE) / 2).flatMap((entry) => {
        const point = pointAt(SHAPE, entry);
        const angle = (rate[member] ?? rate) * point[axis] * (1 + nodeAt(point[1 - axis]) ** power);
        return polar(Math.exp(-0.01 * angle), angle);
      }),
    );
    expect(relativeError(await engine.read(field), expected)).toBeLessThan(5e-14);
  }
});

test.each([1, -1])(
  "an exponential that plunges across the lines, one way or the other (%i), ends at 0",
  async (way) => {
    const workspace = workspaceOn();
    const field = workspace.field("steep", [3, 70, 1, 1], { type: "real" });
    const depthAt = (j) => (way > 0 ? j : 69 - j);
    const depth = table(Float64Array.from(range(70), depthAt), index(1));
    (await workspace.compile(map("steep", field.shape, [store(field, R.exp(R.mul(-300, index(0), depth)))]))).run();
    const expected = range(70).flatMap((j) => range(3).map((i) => Math.exp(-300 * i * depthAt(j))));
    expect(relativeError(await workspace.engine.read(field), expected)).toBeLessThan(1e-15);
  },
);

// On so many points, formulas take over an FFT's last stage. These lengths end in the radices 4, 3 and 5.
test.each([64, 54, 50])("a transform of length %i is the same on many lines as on few", async (length) => {
  const workspace = workspaceOn();
  const transformed = async (lines) => {
    const field = workspace.field("lines", [length, lines, 1, 1]);
    const scalars = workspace.scalars("sums", 1, ["power"]);
    const values = noise(2 * length * 401).slice(0, 2 * length * lines);
    workspace.engine.write(field, values);
    const kernel = lineFft("filter", field.shape, 0, (line) => {
      const [modes] = line.forward(load(field));
      return [sum(scalars.of.power, C.abs2(modes)), store(field, line.inverse(C.mul(index(0), modes))[0])];
    });
    (await workspace.compile(kernel)).run();
    const [{ power }] = await scalars.read();
    // Parseval's theorem.
    expect(power / length / values.reduce((squares, value) => squares + value ** 2, 0)).toBeCloseTo(1, 12);
    return (await workspace.engine.read(field)).slice(0, 2 * length * 3);
  };
  expect(await transformed(401)).toEqual(await transformed(3));
});

/** Sums and phases that depend on every step so far, for five members. */
async function batchOn(engine) {
  const workspace = workspaceOn(engine);
  const field = workspace.field("batch", [96, 96, 1, 5]);
  const scalars = workspace.scalars("sums", 5, ["re"]);
  engine.write(field, noise(2 * product(field.shape)));
  const program = await workspace.compile(
    lineFft("turn", field.shape, 1, (line) => {
      const [modes] = line.forward(load(field));
      const [value] = line.inverse(C.mul(C.cis(R.mul(variable("rate"), C.abs2(modes))), modes));
      return [store(field, value), sum(scalars.of.re, value.re)];
    }),
  );
  return {
    step: (idle = []) => program.run({ rate: [1, 2, 3, 4, 5], [IDLE]: idle }),
    read: async () => [await engine.read(field), await scalars.read()],
  };
}

test("an idle member keeps its values and its sums", async () => {
  const { step, read } = await batchOn(new CpuEngine());
  step();
  const [, before] = await read();
  step([0, 1, 0, 0, 1]);
  const [, after] = await read();
  expect(after.map(({ re }, member) => re === before[member].re)).toEqual([false, true, false, false, true]);
});

test("a batch on three threads ends bit for bit where one thread does", async () => {
  let words;
  const spawn = () => {
    const worker = new Worker(new URL("../../dist/lib/helper-thread.js", import.meta.url));
    return {
      postMessage(letter) {
        ({ words } = letter);
        worker.postMessage(letter);
      },
      terminate: () => worker.terminate(),
    };
  };
  const batches = [await batchOn(new CpuEngine()), await batchOn(new CpuEngine({ count: 3, spawn }))];
  const stepBoth = (idle) => batches.forEach(({ step }) => step(idle));
  while (!words) stepBoth();
  await expect
    .poll(() => [0, 1].map((helper) => Atomics.load(words, WORD.read + helper)), { timeout: 60_000 })
    .toEqual([1, 1]);
  const bell = Atomics.load(words, WORD.bell);
  for (const step of range(40)) stepBoth([0, step % 2]);
  expect(Atomics.load(words, WORD.bell)).toBe(bell + 40);
  const [[alone, sums], [shared, sharedSums]] = [await batches[0].read(), await batches[1].read()];
  expect(relativeError(shared, alone)).toBe(0);
  expect(sharedSums).toEqual(sums);
});
