// Times a split step of the CPU engine against native FFTW and against fft.js, on one thread and in alternating runs.
import { CpuEngine } from "../src/engine/cpu/cpu-engine.ts";
import { withWorkspace } from "../src/engine/workspace.ts";
import { createSimulation } from "../src/index.ts";
import { product, range, relativeDistance } from "../src/math/arrays.ts";
import { createSplitStep, nameOfGrid, PROBLEM, stableStep } from "../src/verify/speed/split-step.ts";
import { createFftJsSplitStep } from "./fftjs-split-step.js";
import { compileBaseline } from "./fftw.js";
import { announce, fail, GRIDS, median, MOST_GROWTH, printTable, summary } from "./measure.js";

const ROUNDS = 15;
const POINTS_A_RUN = 2 ** 24;
const NO_SLOWER_AT = ["256²", "512²"];
const BASELINE = { dt: 0.001, steps: 6 };

/** The baseline splits the step differently, so the two agree only to O(dt²). */
async function agreesWithBaseline(runBaseline, points) {
  const { reach, ...model } = PROBLEM;
  const { dt, steps } = BASELINE;
  const scene = {
    space: { points, box: points.map(() => [-reach, reach]) },
    model,
    initial: { psi: "(x + i*y)*exp(-r^2/4)" },
    stages: [{ kind: "evolve", duration: steps * dt, dt }],
  };
  const simulation = await createSimulation(scene, { engine: "cpu" });
  const before = Math.hypot(...(await simulation.observe()).rms);
  const after = Math.hypot(...(await simulation.run())[0].rms);
  return Math.abs(after - runBaseline(points[0], steps, model.rotation).rms) < 1e-3 * Math.abs(after - before);
}

function timed({ step }, steps) {
  const begun = performance.now();
  range(steps).forEach(() => step());
  return (performance.now() - begun) / steps;
}

async function race(workspace, points, runBaseline) {
  const [ours, fftJs] = [await createSplitStep(workspace, points), createFftJsSplitStep(points)];
  const hasBaseline = runBaseline !== undefined && points.length === 2;
  const agrees =
    relativeDistance(await ours.check(), fftJs.check()) < 1e-11 &&
    (!hasBaseline || (await agreesWithBaseline(runBaseline, points)));
  if (!agrees) return fail(`at ${nameOfGrid(points)} the contenders are not the same physics`);

  const steps = POINTS_A_RUN / product(points);
  [ours, fftJs].forEach(({ begin }) => begin(stableStep(points)));
  timed(ours, steps);
  return range(ROUNDS).map(() => ({
    fftw: hasBaseline ? runBaseline(points[0], steps, PROBLEM.rotation).msPerStep : undefined,
    ours: timed(ours, steps),
    fftJs: timed(fftJs, Math.max(2, steps / 8)),
  }));
}

announce(`A split step with rotation on one thread, in ${ROUNDS} alternating runs: median (least to most)`);
const runBaseline = compileBaseline();
const results = new Map();
for (const points of GRIDS) {
  const rounds = await withWorkspace(new CpuEngine(), (workspace) => race(workspace, points, runBaseline));
  if (rounds) results.set(nameOfGrid(points), rounds);
}

const againstFftw = ({ ours, fftw }) => ours / fftw;
const COLUMNS = {
  "ours, ms a step": ({ ours }) => ours,
  "FFTW, ms a step": ({ fftw }) => fftw,
  "ours over FFTW": againstFftw,
  "fft.js over ours": ({ ours, fftJs }) => fftJs / ours,
};
const cell = (values) => (values.every(Number.isFinite) ? summary(values) : "-");
printTable([
  ["grid", ...Object.keys(COLUMNS)],
  ...[...results].map(([name, rounds]) => [name, ...Object.values(COLUMNS).map((value) => cell(rounds.map(value)))]),
]);
for (const name of NO_SLOWER_AT) {
  if (median(results.get(name)?.map(againstFftw) ?? []) > 1) fail(`at ${name} we are slower than FFTW`);
}
const [small, large] = ["256²", "1024²"].map((name) => median(results.get(name)?.map(({ ours }) => ours) ?? []));
console.log(`  Our time at 1024² over that at 256²: ${(large / small).toFixed(1)}`);
if (large / small > MOST_GROWTH) fail(`that is over ${MOST_GROWTH}`);
