// Runs the benchmarks that are named, or all. Vite loads them, so that they can reach the engine's source and shaders.
import { fileURLToPath } from "node:url";
import { runnerImport } from "vite";

// WebGPU comes last, as Dawn keeps a core busy from then on, and keeps Node from exiting. Counting slows its calls.
const BENCHMARKS = ["cpu-step", "cpu-command", "projected-scaling", "matmul", "gpu-step", "gpu-counts"];

const wanted = process.argv.slice(2);
const unknown = wanted.find((name) => !BENCHMARKS.includes(name));
if (unknown !== undefined) {
  console.error(`There is no benchmark "${unknown}". Use any of ${BENCHMARKS.join(", ")}.`);
  process.exit(2);
}
for (const name of BENCHMARKS.filter((each) => wanted.length === 0 || wanted.includes(each))) {
  await runnerImport(fileURLToPath(new URL(`${name}.js`, import.meta.url)));
}
process.exit();
