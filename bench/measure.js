// What the benchmarks share.
import { mkdtempSync, rmSync } from "node:fs";
import { cpus, loadavg, tmpdir } from "node:os";
import { join } from "node:path";

export const GRIDS = [...[128, 256, 512, 1024].map((n) => [n, n]), ...[64, 128].map((n) => [n, n, n])];
/** 1024² has 16 times the points of 256², and 20 times the butterflies. */
export const MOST_GROWTH = 25;

/** The command's arguments for an engine. */
export const onEngine = (engine) => ({ one: () => engine });

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "webgpe-bench-"));
  process.on("exit", () => rmSync(folder, { recursive: true }));
  return folder;
}

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

export const summary = (values) =>
  `${median(values).toFixed(2)} (${Math.min(...values).toFixed(2)} to ${Math.max(...values).toFixed(2)})`;

export function announce(title) {
  const machine = `${cpus()[0].model}, ${cpus().length} cores, load ${loadavg()[0].toFixed(1)}, Node ${process.version}`;
  console.log(`\n${title}\n${machine}`);
}

/** Milliseconds that this process has spent on a processor. Other programs disturb it less than they do the clock. */
export function cpuTime() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

export function printTable(rows) {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => String(row[column]).length)));
  for (const row of rows) console.log(row.map((cell, column) => String(cell).padStart(widths[column] + 2)).join(""));
}

export function fail(fault) {
  console.error(`  FAILED: ${fault}`);
  process.exitCode = 1;
}
