/** An evolve stage: a run of the evolver in legs, with a check and perhaps a sample after each. */
import { withWorkspace } from "../engine/workspace.ts";
import type { EvolveMethod } from "../method/method.ts";
import { EVOLVE_METHODS, methodById } from "../method/registry.ts";
import { rounded } from "../observe/health.ts";
import type { EvolveStage } from "../scene/schema.ts";
import type { Averaging } from "./averaging.ts";
import { stepConcern, type Concern } from "./concerns.ts";
import type { Evolver } from "./evolve.ts";
import type { EvolveResult, StageContext } from "./results.ts";
import { planSteps, STEP_TOLERANCE, toleranceOf } from "./time-step.ts";

/** When nobody takes samples, a stage stops to check its state only this often. On the GPU that is a read-back. */
const STEPS_BETWEEN_CHECKS = { cpu: 100, gpu: 500 } as const;

/** How a stage gets to its end. */
interface Course {
  /** The most stops that it can make, and about how many steps it takes. */
  readonly mostStops: number;
  readonly steps: number;
  /** Goes on to the given share of the duration. */
  goTo(share: number): Promise<unknown>;
  summary(): Pick<EvolveResult, "steps" | "dt" | "tolerance" | "rejectedSteps">;
}

async function inEqualSteps(
  evolver: Evolver,
  stage: EvolveStage,
  method: EvolveMethod,
  context: StageContext,
): Promise<Course> {
  const { condensate } = evolver;
  const { signal, onProgress } = context;
  const { dt, steps } = planSteps(stage, await evolver.defaultStep(method), context);
  const concern = await stepConcern(method, condensate, dt, `${context.field}.dt`);
  if (steps > 0) context.warn(concern?.message);
  let done = 0;
  const onSubmit = (queued: number): void =>
    onProgress?.({ kind: "evolve", fraction: (done + queued) / steps, steps: done + queued });
  return {
    mostStops: steps,
    steps,
    goTo: async (share) =>
      (done += await evolver.glide(method, dt, Math.round(share * steps) - done, { signal, onSubmit })),
    summary: () => ({ steps, dt }),
  };
}

async function underStepControl(
  evolver: Evolver,
  { duration, dt: firstStep }: EvolveStage,
  method: EvolveMethod,
  tolerance: number,
  context: StageContext,
): Promise<Course> {
  const { condensate, tally: before } = evolver;
  const { signal, onProgress } = context;
  const { time: start, engine } = condensate;
  if (engine.precision === "f32" && tolerance < STEP_TOLERANCE.f32) {
    const cause = `rounding in f32 outweighs errors below ${STEP_TOLERANCE.f32}, so ${tolerance} only costs steps`;
    context.warn(`${context.field}.tolerance: ${cause}. Raise it, or use the CPU engine.`);
  }
  const typicalStep = await evolver.defaultStep(method);
  const since = (key: "steps" | "rejected"): number => Math.round(evolver.tally[key] - before[key]);
  return {
    mostStops: duration > 0 ? Infinity : 0,
    steps: duration / typicalStep,
    goTo(share) {
      const [done, leg] = [condensate.time - start, start + share * duration - condensate.time];
      const onSubmit = (part: number): void =>
        onProgress?.({ kind: "evolve", fraction: (done + part * leg) / duration, steps: since("steps") });
      return evolver.glide(method, leg, 1, { signal, onSubmit, tolerance, firstStep });
    },
    summary() {
      const steps = since("steps") + Number(duration > 0);
      return { steps, dt: steps > 0 ? duration / steps : typicalStep, tolerance, rejectedSteps: since("rejected") };
    },
  };
}

async function runCourse(
  evolver: Evolver,
  stage: EvolveStage,
  context: StageContext,
  averaging: Averaging | undefined,
): Promise<EvolveResult> {
  const { condensate } = evolver;
  const { signal, onSample } = context;
  const { kind: engine, precision } = condensate.engine;
  const method = methodById(EVOLVE_METHODS, stage.method);
  const tolerance = toleranceOf(stage, precision);
  const course = await (tolerance === undefined
    ? inEqualSteps(evolver, stage, method, context)
    : underStepControl(evolver, stage, method, tolerance, context));
  const stops = Math.min(
    course.mostStops,
    onSample || averaging ? stage.samples : Math.ceil(course.steps / STEPS_BETWEEN_CHECKS[engine]),
  );

  let normCorrection = 0;
  const earlier = new Map<Concern["kind"], string>();
  for (let stop = 1; stop <= stops; stop++) {
    await course.goTo(stop / stops);
    normCorrection += await evolver.settle();
    signal?.throwIfAborted();
    onSample?.(await condensate.observe());
    await averaging?.offer(stops - stop);
    // Damping forgets a bad moment, such as a start from noise. Without it the error stays in the result.
    for (const { kind, message } of condensate.coefficients.damping === 0 ? await evolver.concerns() : []) {
      if (!earlier.has(kind)) earlier.set(kind, `At t = ${rounded(condensate.time)}: ${message}`);
    }
  }
  // Those that last to the end are reported with the final state.
  for (const { kind } of await evolver.concerns()) earlier.delete(kind);
  for (const message of earlier.values()) context.warn(message);
  if (stops > 0) context.warn(evolver.drift?.warning);
  const { warnings } = context;
  const invariants = stops > 0 && evolver.drift?.invariants;
  return {
    kind: "evolve",
    method: method.id,
    ...course.summary(),
    normCorrection,
    ...(invariants && { invariants }),
    ...(await condensate.observe()),
    ...(averaging && { averages: await averaging.finish() }),
    warnings,
  };
}

export function evolve(evolver: Evolver, stage: EvolveStage, context: StageContext): Promise<EvolveResult> {
  const { condensate } = evolver;
  return withWorkspace(condensate.engine, async (workspace) =>
    runCourse(
      evolver,
      stage,
      context,
      stage.average && (await (await import("./averaging.ts")).beginAveraging(workspace, condensate, stage, context)),
    ),
  );
}
