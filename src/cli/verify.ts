import { verify as verifyCases, type CaseResult } from "../index.ts";
import { allCases, type Case } from "../verify/case.ts";
import { EXIT, JSON_OPTION, printJson, type Command } from "./command.ts";
import { ENGINE_OPTIONS, engineOptions } from "./engine-option.ts";
import { ProgressBar } from "./progress.ts";

const EXPECTATIONS: Record<CaseResult["comparison"][string], (value: string, tolerance: number) => string> = {
  absolute: (value, tolerance) => `${value} ± ${tolerance}`,
  relative: (value, tolerance) => `${value}, within a share of ${tolerance}`,
  factor: (value, tolerance) => `${value}, within a factor of ${tolerance}`,
  "at least": (value, tolerance) => `at least ${value}${tolerance > 0 ? ` - ${tolerance}` : ""}`,
  "at most": (value, tolerance) => `at most ${value}${tolerance > 0 ? ` + ${tolerance}` : ""}`,
};

function listed(values: number | readonly number[]): string {
  return [values]
    .flat()
    .map((value) => Number(value.toPrecision(10)))
    .join(", ");
}

function describeCase(result: CaseResult): string {
  const { paper, id, engine, computed, expected, comparison, tolerance, error } = result;
  const width = Math.max(...Object.keys(computed).map((name) => name.length));
  const rows = Object.entries(computed).map(([name, value]) => {
    const expectation = EXPECTATIONS[comparison[name]!](listed(expected[name]!), tolerance[name]!);
    return `${name.padEnd(width)}  ${listed(value).padEnd(14)} expected ${expectation}`;
  });
  const lines = [result.citation, result.source, ...rows, ...(error ? [error] : [])];
  const heading = `${result.passed ? "passed" : "FAILED"}  ${paper} ${id} (${engine})`;
  return [heading, ...lines.map((line) => `  ${line}`), ""].join("\n");
}

export const verify: Command = {
  name: "verify",
  operand: "[PAPER]",
  summary: "Recompute published results.",
  options: { case: { value: "ID", help: "only this case" }, ...ENGINE_OPTIONS, json: JSON_OPTION },
  async run(args, signal) {
    const bar = new ProgressBar();
    const cases = await verifyCases({
      ...(await engineOptions(args)),
      paper: args.operand,
      case: args.one("case"),
      signal,
      onProgress: (progress) => bar.update(progress),
      onCase(result) {
        bar.clear();
        if (!args.has("json")) process.stdout.write(describeCase(result));
        bar.begin("");
      },
    });
    if (args.has("json")) printJson({ cases });
    const failed = cases.filter(({ passed }) => !passed).length;
    bar.note(`${cases.length - failed} of ${cases.length} cases passed.`);
    const isLeftOut = ({ long, paper }: Case): boolean =>
      long && !args.has("case") && paper === (args.operand ?? paper);
    for (const { paper, id } of allCases().filter(isLeftOut))
      bar.note(`Left out for its length: webgpe verify ${paper} --case ${id}`);
    return failed > 0 ? EXIT.numericsFailed : EXIT.done;
  },
};
