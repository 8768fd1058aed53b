// Times the built command from its start to its end: on the way to a ground state, and with a batch on several threads.
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { range } from "../src/math/arrays.ts";
import { compileBaseline } from "./fftw.js";
import { announce, fail, median, scratchFolder, summary } from "./measure.js";

const CLI = fileURLToPath(new URL("../dist/lib/cli.js", import.meta.url));
const FILE = join(scratchFolder(), "scene.json");
const SEEDS = range(11).map((n) => n + 1);
const BASELINE_STEPS = 1000;
/** Of an independent code: see docs/verification.md. */
const LATTICE_ENERGY = 3.1903711;

function run(scene, ...flags) {
  writeFileSync(FILE, JSON.stringify(scene));
  const begun = performance.now();
  const args = [CLI, "run", FILE, "--engine", "cpu", "--json", ...flags];
  const output = execFileSync(process.execPath, args, { encoding: "utf8", stdio: ["ignore", "pipe", "ignore"] });
  return { seconds: (performance.now() - begun) / 1000, output, last: JSON.parse(output).stages.at(-1) };
}

const lattice = (seed, stages = [{ kind: "ground" }]) => ({
  space: { points: [96, 96] },
  model: { g: 100, rotation: 0.8 },
  initial: { psi: "exp(-r^2/8)", noise: 1, seed },
  stages,
});

function timeGroundState(runBaseline) {
  announce(`The 7-vortex ground state at 96², for ${SEEDS.length} seeds: median (least to most)`);
  const rounds = SEEDS.map((seed) => ({
    baseline: runBaseline(256, BASELINE_STEPS, 0.8).msPerStep / 1000,
    ground: run(lattice(seed)),
    empty: run(lattice(seed, [])),
  }));
  const inSteps = rounds.map(({ baseline, ground }) => ground.seconds / baseline);
  console.log(`  the whole command, s          ${summary(rounds.map(({ ground }) => ground.seconds))}
  the same with no stage, s     ${summary(rounds.map(({ empty }) => empty.seconds))}
  in FFTW's steps at 256²       ${summary(inSteps)}`);
  if (!rounds.every(({ ground: { last } }) => last.vortices === 7 && Math.abs(last.energy - LATTICE_ENERGY) < 1e-6))
    fail("a seed missed the lattice");
  if (median(inSteps) > BASELINE_STEPS) fail(`it takes longer than ${BASELINE_STEPS} steps`);
}

function timeThreads(threads) {
  announce(`An ensemble of 64 members of 64², for 1000 steps, on 1 and on ${threads} threads`);
  const scene = {
    space: { points: [64, 64] },
    ensemble: 64,
    model: { g: 100, rotation: 0.5 },
    initial: { noise: 0.01 },
    stages: [{ kind: "evolve", duration: 1, dt: 0.001 }],
  };
  const rounds = range(3).map(() => [1, threads].map((count) => run(scene, "--threads", String(count))));
  console.log(`  on one thread, s   ${summary(rounds.map(([alone]) => alone.seconds))}
  times faster       ${summary(rounds.map(([alone, team]) => alone.seconds / team.seconds))}`);
  if (!rounds.every(([alone, team]) => alone.output === team.output)) fail("the results depend on the threads");
}

const runBaseline = compileBaseline();
if (runBaseline) timeGroundState(runBaseline);
timeThreads(availableParallelism());
