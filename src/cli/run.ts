import { messageOf, refuse } from "../errors.ts";
import { createSimulation, type Simulation, type StageResult } from "../index.ts";
import type { Sample } from "../io/csv.ts";
import { rounded } from "../observe/health.ts";
import { EXIT, failureKind, JSON_OPTION, printJson, type Arguments, type Command } from "./command.ts";
import { ENGINE_OPTIONS, engineOptions } from "./engine-option.ts";
import { loadScene, SET_OPTION, type LoadedScene } from "./load-scene.ts";
import { hasOwnGrid, prepareFolder, writeFolder } from "./output-folder.ts";
import { ProgressBar } from "./progress.ts";
import { runProgram } from "./run-program.ts";
import { describeSpace, describeStage, withoutArrays } from "./stage-report.ts";

async function runAndReport(
  simulation: Simulation,
  loaded: LoadedScene,
  args: Arguments,
  signal: AbortSignal,
): Promise<void> {
  const folder = args.one("out");
  const stages: StageResult[] = [];
  // Finding the vortices of a noisy start is slow. Without a folder, only a scene's own integrals need this first check.
  const looksFirst = folder !== undefined || Object.keys(simulation.scene.observe).length > 0;
  const samples: Sample[] = looksFirst ? [{ stage: 0, observation: await simulation.observe() }] : [];
  const bar = new ProgressBar();
  const beginStage = (): void => bar.begin(`${stages.length + 1}/${simulation.scene.stages.length}`);
  bar.note(`Engine: ${simulation.engine.kind}, ${simulation.engine.precision} (${simulation.engine.description})`);
  const space = describeSpace(simulation.scene);
  if (space) bar.note(space);
  beginStage();

  let failure: unknown;
  await simulation
    .run({
      signal,
      onProgress: (progress) => bar.update(progress),
      onWarning: (warning) => bar.note(`Warning: ${warning}`),
      onSample:
        folder === undefined ? undefined : (observation) => samples.push({ stage: stages.length + 1, observation }),
      onStage(result) {
        stages.push(result);
        bar.clear();
        if (!args.has("json")) process.stdout.write(describeStage(result, stages.length, simulation.engine.precision));
        beginStage();
      },
    })
    .catch((error: unknown) => (failure = error));
  bar.clear();

  const kind = failureKind(failure);
  const error =
    failure === undefined ? {} : { error: { kind, message: messageOf(failure), lastGoodTime: simulation.time } };
  const onGrid = folder !== undefined && kind !== "device-lost" && (await simulation.getGridValues());
  const summary = {
    engine: simulation.engine.kind,
    stages: stages.map(withoutArrays),
    ...(onGrid && hasOwnGrid(loaded.scene) && { grid: { shape: onGrid.shape, box: onGrid.box } }),
    ...error,
  };
  if (args.has("json")) printJson(summary);
  if (onGrid) {
    // The last row is that of the saved state, unless an observable is what failed.
    if (simulation.time > samples.at(-1)!.observation.time && kind !== "bad-input") {
      samples.push({ stage: stages.length + 1, observation: await simulation.observe() });
    }
    await writeFolder(folder, { ...loaded, summary, stages, samples, onGrid, finalState: await simulation.getState() });
    if (failure !== undefined)
      bar.note(`The last good state, at t = ${rounded(simulation.time)}, is saved in ${folder}.`);
  }
  if (failure !== undefined) throw failure;
}

export const run: Command = {
  name: "run",
  operand: "FILE|NAME",
  summary: "Run a scene file, a built-in scene or an input file of BEC-GP-ROT-OMP.",
  options: {
    ...ENGINE_OPTIONS,
    set: SET_OPTION,
    out: {
      value: "DIR",
      help: "write scene.json, summary.json, observables.csv, psi.npy, density.png, and any averages, modes and spectra",
    },
    overwrite: { help: "let --out replace earlier results" },
    spectral: { help: "solve the problem of a BEC-GP-ROT-OMP input file by pcg on a Fourier grid" },
    json: JSON_OPTION,
  },
  async run(args, signal) {
    const loaded = await loadScene(args.operand!, args.all("set"));
    if (!("scene" in loaded)) {
      await runProgram(loaded, args, signal);
      return EXIT.done;
    }
    const folder = args.one("out");
    if (folder === undefined && args.has("overwrite"))
      refuse("--overwrite", "there is no --out for it to act on", "Add --out DIR, or leave it out");
    if (args.has("spectral"))
      refuse("--spectral", "it is for input files of BEC-GP-ROT-OMP", "Leave it out; a scene names its own methods");
    const simulation = await createSimulation(loaded.scene, { ...(await engineOptions(args)), state: loaded.state });
    try {
      if (folder !== undefined) await prepareFolder(folder, loaded, args.has("overwrite"));
      await runAndReport(simulation, loaded, args, signal);
      return EXIT.done;
    } finally {
      await simulation.dispose();
    }
  },
};
