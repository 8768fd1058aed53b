/** Checks an engine against the CPU engine, and then times it. It needs no browser. */
import { createEngine } from "../../engine/create-engine.ts";
import type { Engine } from "../../engine/engine.ts";
import { copy } from "../../engine/primitives.ts";
import { withWorkspace } from "../../engine/workspace.ts";
import { product, relativeDistance } from "../../math/arrays.ts";
import { median } from "../../math/statistics.ts";
import { Scheduler } from "../../simulation/scheduler.ts";
import { CHECK, createSplitStep, initialState, nameOfGrid, stableStep } from "./split-step.ts";

export interface Workload {
  readonly grids: readonly (readonly number[])[];
  /** Of the field that is copied. On hardware it has to overflow the caches. */
  readonly copyPoints: number;
}

export interface Findings {
  /** The distance of ψ from the CPU engine's, for each grid so far. */
  readonly errors: number[];
  /** Bytes read and written in a second. */
  copyBandwidth?: number;
  /** For each grid so far. */
  readonly stepsPerSecond: number[];
}

export interface BenchmarkOptions {
  /** Called before each task. */
  onProgress?(task: string, fraction: number, findings: Findings): void;
  now?(): number;
}

const square = (length: number): number[] => [length, length];
const cube = (length: number): number[] => [length, length, length];

export const WORKLOADS = {
  hardware: { grids: [...[128, 256, 512, 1024, 2048].map(square), ...[64, 128].map(cube)], copyPoints: 2 ** 23 },
  software: { grids: [square(32), square(64), cube(16)], copyPoints: 2 ** 16 },
} as const satisfies Record<string, Workload>;

/** A complex f32 field, read once and written once. */
const BYTES_A_PASS = 16;
const ROUNDS = 3;
/** Some browsers notice the end of a submission only ten times a second. */
const ROUND_MILLISECONDS = 400;

/** A NaN fails too. */
export const passes = (error: number): boolean => error <= CHECK.tolerance;

/** A step is one pass over the field in 2D, and two in 3D. */
export function bytesPerStep(points: readonly number[]): number {
  return BYTES_A_PASS * product(points) * (points.length - 1);
}

/** The median of some rounds, after a warm-up that finds how many repeats fill one. */
async function repeatsPerSecond(engine: Engine, action: () => void, now: () => number): Promise<number> {
  const scheduler = new Scheduler(engine, now);
  const timed = async (count: number): Promise<number> => {
    const begun = now();
    await scheduler.repeat(action, count);
    return now() - begun;
  };
  await timed(2);
  let count = 2;
  while ((await timed(count)) < ROUND_MILLISECONDS) count *= 2;
  const rates: number[] = [];
  while (rates.length < ROUNDS) rates.push((1000 * count) / (await timed(count)));
  return median(rates);
}

/** ψ after the steps of `CHECK`. */
export function checkedState(engine: Engine, points: readonly number[]): Promise<Float64Array> {
  return withWorkspace(engine, async (workspace) => (await createSplitStep(workspace, points)).check());
}

/** An engine that fails the self-test is not timed. */
export async function benchmarkDevice(
  engine: Engine,
  { grids, copyPoints }: Workload,
  { onProgress, now = () => performance.now() }: BenchmarkOptions = {},
): Promise<Findings> {
  const findings: Findings = { errors: [], stepsPerSecond: [] };
  let tasksDone = 0;
  const announce = (task: string): void => onProgress?.(task, tasksDone++ / (2 * grids.length + 1), findings);

  const oracle = await createEngine({ engine: "cpu" });
  try {
    for (const points of grids) {
      announce(`Checking ${nameOfGrid(points)} against the CPU`);
      findings.errors.push(relativeDistance(await checkedState(engine, points), await checkedState(oracle, points)));
    }
  } finally {
    oracle.dispose();
  }
  if (!findings.errors.every(passes)) return findings;

  announce("Timing a plain copy");
  findings.copyBandwidth = await withWorkspace(engine, async (workspace) => {
    const from = workspace.field("original", [copyPoints, 1, 1, 1]);
    // Some GPUs compress zeros on their way to memory.
    engine.write(from, initialState([256, copyPoints / 256]));
    const program = await workspace.compile(copy(from, workspace.like("copy", from)));
    return BYTES_A_PASS * copyPoints * (await repeatsPerSecond(engine, () => program.run(), now));
  });

  for (const points of grids) {
    announce(`Timing ${nameOfGrid(points)}`);
    await withWorkspace(engine, async (workspace) => {
      const { begin, step } = await createSplitStep(workspace, points);
      begin(stableStep(points));
      findings.stepsPerSecond.push(await repeatsPerSecond(engine, step, now));
    });
  }
  return findings;
}
