import { at } from "../../math/arrays.ts";
import { bytesPerStep, passes, type Findings, type Workload } from "./device-benchmark.ts";
import { CHECK, nameOfGrid } from "./split-step.ts";

export interface Setting {
  readonly adapter: string;
  readonly isSoftware: boolean;
  readonly browser: string;
}

const figure = (value: number): string => String(Number(value.toPrecision(3)));

/** Padded, so that it also reads well as plain text. */
function markdownTable(rows: readonly string[][]): string[] {
  const widths = at(rows, 0).map((_, column) => Math.max(...rows.map((row) => at(row, column).length)));
  const rule = widths.map((width) => ":".padStart(width, "-"));
  return rows
    .toSpliced(1, 0, rule)
    .map((row) => `| ${row.map((cell, column) => cell.padStart(at(widths, column))).join(" | ")} |`);
}

/** What has been found so far, as Markdown. */
export function reportOf({ adapter, isSoftware, browser }: Setting, { grids }: Workload, findings: Findings): string {
  const { errors, copyBandwidth, stepsPerSecond } = findings;
  const rows = grids.map((points, i) => {
    const [error, rate] = [errors[i], stepsPerSecond[i]];
    const bandwidth = (rate ?? 0) * bytesPerStep(points);
    const speed =
      rate && copyBandwidth
        ? [figure(rate), figure(bandwidth / 1e9), `${figure((100 * bandwidth) / copyBandwidth)}%`]
        : ["", "", ""];
    return [nameOfGrid(points), error?.toExponential(1) ?? "", ...speed];
  });
  const verdict = !errors.every(passes) ? "FAILED" : errors.length < grids.length ? "unfinished" : "passed";
  return [
    "WebGPE benchmark: a split step with rotation, in f32",
    "",
    `- Adapter: ${adapter}${isSoftware ? " (SOFTWARE: these are not a GPU's figures)" : ""}`,
    `- Browser: ${browser}`,
    `- Self-test: ${verdict} (the error against the CPU engine may be ${CHECK.tolerance.toExponential()})`,
    ...(copyBandwidth ? [`- Copy bandwidth: ${figure(copyBandwidth / 1e9)} GB/s`] : []),
    "",
    ...markdownTable([["Grid", "Error", "Steps a second", "GB/s", "Share of copy bandwidth"], ...rows]),
  ].join("\n");
}
