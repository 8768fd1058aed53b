import { at } from "../math/arrays.ts";
import { rounded } from "../observe/health.ts";
import { compare as compareMethods, measuredOrder, type Comparison, type Run } from "../study/compare/comparison.ts";
import { settingName } from "../study/compare/wording.ts";
import { EXIT, type Command } from "./command.ts";
import { roughly, runStudy, studyOptions, type Study } from "./study.ts";
import { alignedRows } from "./table.ts";

type Findings = Comparison & { readonly orders: Readonly<Record<string, number | undefined>> };

function worstDrift({ drift }: Run, of: "norm" | "energy"): string {
  const sizes = drift.flatMap((sample) => sample[of] ?? []);
  return sizes.length > 0 ? roughly(Math.max(...sizes)) : "-";
}

function describe(findings: Findings): string[] {
  const { kind, methods, time, reference, runs, orders, notes } = findings;
  const [setting, evolves] = [settingName(findings), kind === "evolve"];
  const figuresOf = (run: Run): string[] => [
    run.isBelowFloor ? `< ${roughly(reference.floor + reference.error)}` : roughly(run.error),
    roughly(run.difference),
    ...(evolves ? [worstDrift(run, "norm"), worstDrift(run, "energy")] : [run.energy!.toPrecision(12)]),
  ];
  const rows = runs.map((run) => [
    run.method,
    rounded(run.setting),
    ...(run.fault ? ["", "", run.fault.kind] : [String(run.steps), run.seconds.toPrecision(2), ...figuresOf(run)]),
  ]);
  const header = ["method", setting, "steps", "seconds", "error", `from ${at(methods, 0)}`];
  const measured = methods.map((method) => `${method} ${orders[method]?.toFixed(2) ?? "not measured"}`);
  return [
    `Relative L2 distances${evolves ? ` at t = ${time}` : ""}, without the global phase.`,
    `Reference: ${reference.method} at ${setting} ${rounded(reference.setting)}, itself good to ${roughly(reference.error)}.`,
    "",
    ...alignedRows([[...header, ...(evolves ? ["norm drift", "energy drift"] : ["energy"])], ...rows], 1),
    "",
    ...(evolves ? [`Order in dt: ${measured.join(", ")}.`] : []),
    ...runs.flatMap((run) =>
      run.fault ? `${run.method} at ${setting} ${rounded(run.setting)}: ${run.fault.message}` : [],
    ),
    ...notes,
  ];
}

export const compare: Command = {
  name: "compare",
  operand: "FILE|NAME",
  summary: "Run a scene under several methods, and give their differences, their drift and their error against cost.",
  options: {
    method: { value: "ID", repeats: true, help: "two or more. Differences are from the first" },
    ground: { help: "compare searches in the first ground stage, even if the scene evolves" },
    ...studyOptions("one that takes seconds"),
  },
  async run(args, signal) {
    const choice = {
      methods: args.all("method"),
      methodsField: "--method",
      ...(args.has("ground") && { kind: "ground" as const }),
    };
    const study: Study<Findings> = {
      span: "brief",
      describe,
      async run(engine, scene, options) {
        const comparison = await compareMethods(engine, scene, { ...options, ...choice });
        const orders = comparison.methods.map((method) => [method, measuredOrder(comparison, method)]);
        return { ...comparison, orders: Object.fromEntries(orders) };
      },
    };
    const { methods, runs } = await runStudy(study, args, signal);
    // A ladder is meant to reach steps that fail. A method with no sound run at all has not been compared.
    const isCompared = (id: string): boolean => runs.some(({ method, fault }) => method === id && !fault);
    return methods.every(isCompared) ? EXIT.done : EXIT.numericsFailed;
  },
};
