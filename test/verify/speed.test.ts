import { expect, test } from "vitest";
import { CpuEngine } from "../../src/engine/cpu/cpu-engine.ts";
import { total } from "../../src/math/arrays.ts";
import { benchmarkDevice, checkedState } from "../../src/verify/speed/device-benchmark.ts";
import { reportOf } from "../../src/verify/speed/report.ts";
import { CHECK, initialState } from "../../src/verify/speed/split-step.ts";
import { expectNear, relativeError } from "../support/numbers.ts";

const WORKLOAD = {
  grids: [
    [32, 32],
    [16, 16, 16],
  ],
  copyPoints: 1024,
};
const SETTING = { adapter: "an adapter", isSoftware: false, browser: "a browser" };

test.each([[[64, 64]], [[16, 16, 16]]])("the start on %j has norm 1", (points) => {
  const cell = (20 / points[0]) ** points.length;
  expectNear(cell * total(initialState(points).map((value) => value ** 2)), 1, 1e-9);
});

test("the self-test's steps move ψ by far more than its tolerance", async () => {
  const moved = relativeError(await checkedState(new CpuEngine(), [32, 32]), initialState([32, 32]));
  expect(moved).toBeGreaterThan(1000 * CHECK.tolerance);
});

test("rates and shares follow from the clock", async () => {
  // Each pass over a field takes 25 ms.
  let time = 0;
  const engine = new CpuEngine();
  const compile = engine.compile.bind(engine);
  engine.compile = async (kernels) => {
    const program = await compile(kernels);
    const passes = kernels.filter(({ shape }) => shape[0] > 1).length;
    return { dispose: () => program.dispose(), run: (inputs) => ((time += 25 * passes), program.run(inputs)) };
  };
  const fractions = [];
  const onProgress = (_, fraction) => fractions.push(fraction);
  const findings = await benchmarkDevice(engine, WORKLOAD, { now: () => time, onProgress });
  expect(findings).toEqual({ errors: [0, 0], copyBandwidth: 40 * 16 * 1024, stepsPerSecond: [40, 20] });
  expect(fractions).toEqual([0, 0.2, 0.4, 0.6, 0.8]);
  const report = reportOf(SETTING, WORKLOAD, findings);
  expect(report).toContain("Self-test: passed");
  expect(report).toMatch(/32² \|.*\| +40 \| +0.000655 \| +100% \|\n.*16³ \|.*\| +20 \| +0.00262 \| +400% \|/);
});

test.each([1.0001, NaN])("an engine whose answers are off by a factor %d fails, and is not timed", async (factor) => {
  const engine = new CpuEngine();
  const read = engine.read.bind(engine);
  engine.read = async (field) => (await read(field)).map((value) => factor * value);
  const findings = await benchmarkDevice(engine, WORKLOAD);
  expect(findings.stepsPerSecond).toEqual([]);
  expect(reportOf(SETTING, WORKLOAD, findings)).toContain("Self-test: FAILED");
});
