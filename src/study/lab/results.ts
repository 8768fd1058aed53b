/** What a table shows of its entries: derived figures, their theory, and the plot. */
import { evaluate } from "../../formula/evaluate.ts";
import { constant, type Real } from "../../formula/tree.ts";
import { range } from "../../math/arrays.ts";
import { mix } from "../../math/interpolation.ts";
import { namesOf } from "./formulas.ts";
import type { Column, Entry, Plot, Table } from "./lab.ts";
import { variablesOf } from "./setting.ts";

const CURVE_POINTS = 101;

export interface Cell {
  readonly column: Column;
  /** Undefined until all that it needs is there. */
  readonly value: number | undefined;
  /** Only if the column has a theory. `tolerance` is absent where that is not claimed to hold. */
  readonly theory?: number;
  readonly tolerance?: number;
  /** Only if there are both a value and a tolerance. */
  readonly agrees?: boolean;
}

export type Pair = readonly [x: number, y: number];

export interface PlotData extends Plot {
  /** The entries that have both coordinates, by ascending x. None lies at or below 0 on a logarithmic axis. */
  readonly points: readonly Pair[];
  /** The theory first, if `y` has one. Each is by ascending x. */
  readonly lines: readonly { readonly label: string; readonly points: readonly Pair[] }[];
}

type Values = Record<string, number>;

/** Undefined if it needs a name that has no value, or is not finite. */
function valueOf(formula: Real, values: Values): number | undefined {
  const value = namesOf(formula).every((name) => Object.hasOwn(values, name)) ? evaluate(formula, values) : NaN;
  return Number.isFinite(value) ? value : undefined;
}

/** With each derived column that follows from those given. */
function withDerived({ columns }: Table, given: Values): Values {
  const values = { ...given };
  for (const { name, formula } of columns) {
    const value = formula && valueOf(formula, values);
    if (value !== undefined) values[name] = value;
  }
  return values;
}

function valuesOf(table: Table, { setting, measured }: Entry): Values {
  return withDerived(table, { ...variablesOf(table.scene), ...setting, ...measured });
}

/** One for each column. */
export function cellsOf(table: Table, entry: Entry): Cell[] {
  const values = valuesOf(table, entry);
  return table.columns.map((column): Cell => {
    const value = Object.hasOwn(values, column.name) ? values[column.name] : undefined;
    const theory = column.theory && valueOf(column.theory.value, values);
    if (!column.theory || theory === undefined) return { column, value };
    const tolerance = valueOf(column.theory.where, values) ? valueOf(column.theory.tolerance, values) : undefined;
    if (tolerance === undefined) return { column, value, theory };
    const verdict = value !== undefined && { agrees: Math.abs(value - theory) <= tolerance };
    return { column, value, theory, tolerance, ...verdict };
  });
}

function spread(xs: readonly number[], isLog: boolean): number[] {
  const [to, back] = isLog ? [Math.log, Math.exp] : [Number, Number];
  const [low, high] = [to(Math.min(...xs)), to(Math.max(...xs))];
  return low < high ? range(CURVE_POINTS).map((i) => back(mix(low, high, i / (CURVE_POINTS - 1)))) : [];
}

/** A curve is smooth if x alone decides it. One that needs other columns joins its values at the rows. */
export function plotOf(table: Table, entries: readonly Entry[]): PlotData | undefined {
  const { plot } = table;
  if (!plot) return undefined;
  const { x, y, logX, logY } = plot;
  const fits = (value: number | undefined, isLog: boolean): value is number =>
    typeof value === "number" && (!isLog || value > 0);
  const trace = (rows: readonly Values[], height: (values: Values) => number | undefined): Pair[] =>
    rows
      .map((values) => [values[x.name], height(values)])
      .filter((pair): pair is [number, number] => fits(pair[0], logX) && fits(pair[1], logY))
      .toSorted(([a], [b]) => a - b);

  const filled = entries.map((entry) => valuesOf(table, entry));
  const rows = [...filled, ...table.settings.map((setting) => valuesOf(table, { setting, measured: {} }))];
  const fixed = Object.entries(variablesOf(table.scene)).filter(([key]) => table.varied.every((q) => q.name !== key));
  const xs = rows.map((values) => values[x.name]).filter((value) => fits(value, logX));
  const along = spread(xs, logX).map((at) => withDerived(table, { ...Object.fromEntries(fixed), [x.name]: at }));
  const curves = [
    ...(y.theory ? [{ label: "Theory", formula: y.theory.value, where: constant(1) }] : []),
    ...plot.curves,
  ];
  const lines = curves.map(({ label, formula, where }) => {
    const height = (values: Values): number | undefined =>
      valueOf(where, values) ? valueOf(formula, values) : undefined;
    const [smooth, joined] = [along, filled].map((each) => trace(each, height));
    return { label, points: smooth!.length > 0 ? smooth! : joined! };
  });
  return { ...plot, points: trace(filled, (values) => values[y.name]), lines };
}
