// Times a split step of the GPU engine against jax-js on the same adapter, in alternating runs.
import { engineOptions } from "../src/cli/engine-option.ts";
import { createEngine } from "../src/engine/create-engine.ts";
import { withWorkspace } from "../src/engine/workspace.ts";
import { messageOf } from "../src/errors.ts";
import { relativeDistance } from "../src/math/arrays.ts";
import { Scheduler } from "../src/simulation/scheduler.ts";
import { bytesPerStep, checkedState } from "../src/verify/speed/device-benchmark.ts";
import { CHECK, createSplitStep, nameOfGrid, stableStep } from "../src/verify/speed/split-step.ts";
import { createJaxSplitStep, startJax } from "./jax-split-step.js";
import { announce, fail, GRIDS, median, MOST_GROWTH, onEngine, printTable, summary } from "./measure.js";

const ROUNDS = { most: 7, least: 3, milliseconds: 300, budget: 20_000 };
/** A grid on which a software GPU would need longer than this for one step of the peer is left out. */
const SLOWEST_STEP = 4000;
const LEAST_LEAD = { "256²": 2.5, "512²": 2.5 };

/** jax-js uses WGSL's own sine, which is promised only to 2⁻¹¹. */
const PEER_TOLERANCE = CHECK.steps * 2 ** -11;

async function ourContender(workspace, points) {
  const { step, ...rest } = await createSplitStep(workspace, points);
  const scheduler = new Scheduler(workspace.engine);
  return { ...rest, run: (steps) => scheduler.repeat(step, steps) };
}

/** A function that gives the milliseconds of a step, from a run that is long enough to time. */
async function stopwatch({ begin, run }, dt) {
  const timed = async (steps) => {
    const begun = performance.now();
    await run(steps);
    return performance.now() - begun;
  };
  await begin(dt);
  let steps = 2;
  while ((await timed(steps)) < ROUNDS.milliseconds) steps *= 2;
  return async () => (await timed(steps)) / steps;
}

async function race(contenders, points, expected) {
  const errors = [];
  for (const { check } of contenders) errors.push(relativeDistance(await check(), expected));
  const agrees = errors[0] <= CHECK.tolerance && errors[1] <= PEER_TOLERANCE;
  const timeOurs = await stopwatch(contenders[0], stableStep(points));
  const timeTheirs = await stopwatch(contenders[1], stableStep(points));
  const [ours, theirs] = [[], []];
  const end = performance.now() + ROUNDS.budget;
  while (ours.length < (performance.now() < end ? ROUNDS.most : ROUNDS.least)) {
    ours.push(await timeOurs());
    theirs.push(await timeTheirs());
  }
  return { points, ours, theirs, errors, agrees, leads: theirs.map((time, round) => time / ours[round]) };
}

const options = await engineOptions(onEngine("gpu"));
const [engine, oracle] = [await createEngine(options), await createEngine({ engine: "cpu" })];
const peerDevice = await startJax(options.gpu);
announce(`A split step with rotation on ${engine.description}, in alternating runs: median (least to most)`);

const results = new Map();
for (const points of GRIDS) {
  const name = nameOfGrid(points);
  const latest = [...results.values()].at(-1);
  const forecast = latest ? (median(latest.theirs) * bytesPerStep(points)) / bytesPerStep(latest.points) : 0;
  if (forecast > SLOWEST_STEP) {
    console.log(`  ${name} is left out: jax-js would take about ${Math.round(forecast / 1000)} s a step here.`);
    continue;
  }
  const peer = createJaxSplitStep(points);
  await withWorkspace(engine, async (workspace) => {
    const contenders = [await ourContender(workspace, points), peer];
    results.set(name, await race(contenders, points, await checkedState(oracle, points)));
  }).catch((error) => fail(`${name} was not timed: ${messageOf(error)}`));
  peer.dispose();
}

printTable([
  ["grid", "runs", "ours, ms a step", "jax-js, ms a step", "times faster", "our error", "its error"],
  ...[...results].map(([name, { ours, theirs, leads, errors }]) => [
    name,
    ours.length,
    ...[ours, theirs, leads].map(summary),
    ...errors.map((error) => error.toExponential(1)),
  ]),
]);
for (const [name, { agrees }] of results) {
  if (agrees) continue;
  fail(`the times at ${name} do not count, as a contender is too far from the CPU engine`);
  results.delete(name);
}
for (const [name, least] of Object.entries(LEAST_LEAD)) {
  if (results.has(name) && median(results.get(name).leads) < least) fail(`at ${name} we are not ${least} times faster`);
}
if (results.has("256²") && results.has("1024²")) {
  const growth = median(results.get("1024²").ours) / median(results.get("256²").ours);
  console.log(`  Our time at 1024² over that at 256²: ${growth.toFixed(1)}`);
  if (growth > MOST_GROWTH) fail(`that is over ${MOST_GROWTH}`);
}
peerDevice.destroy();
[engine, oracle].forEach((each) => each.dispose());
