/** What a table looks like on the page and in the report, and as CSV. */
import { encodeTable } from "../../io/csv.ts";
import type { Column, Entry, Setting, Table } from "../../study/lab/lab.ts";
import { cellsOf, type Cell } from "../../study/lab/results.ts";
import { element } from "../dom.ts";
import { formatNumber } from "../format.ts";
import { nodesOf, type Medium } from "./prose.ts";

export const DIGITS = 5;

export const formatValue = (value: number | undefined): string =>
  value === undefined ? "" : formatNumber(value, DIGITS);

/** Such as "g = 10". */
export function settingText({ varied }: Table, setting: Setting): string {
  return varied.map(({ name, plainLabel }) => `${plainLabel} = ${formatValue(setting[name])}`).join(", ");
}

export function headings({ varied, columns }: Table, medium: Medium): HTMLElement[] {
  const heading = ({ label, plainLabel, theory }: Column): HTMLElement => {
    const note = theory ? element("small", {}, "theory") : "";
    // Not every screen reader speaks MathML.
    const [seen, spoken] = [
      element("span", { "aria-hidden": "true" }, ...nodesOf(label, medium)),
      element("span", { class: "spoken" }, plainLabel),
    ];
    return element("th", { scope: "col" }, seen, spoken, note);
  };
  return [...varied, ...columns].map(heading);
}

export function settingCells({ varied }: Table, setting: Setting): HTMLElement[] {
  return varied.map(({ name }) => element("th", { scope: "row" }, formatValue(setting[name])));
}

/** The small print under a value. A theory that is not claimed to hold there stands in brackets. */
export function theoryOf({ theory, tolerance, agrees }: Cell): HTMLElement {
  if (theory === undefined) return element("small");
  if (tolerance === undefined)
    return element("small", { title: "The theory is not claimed to hold here" }, `(${formatValue(theory)})`);
  const text = formatValue(theory) + (tolerance > 0 ? ` ± ${formatNumber(tolerance, 2)}` : "");
  if (agrees === undefined) return element("small", {}, text);
  const verdict = agrees ? "agrees" : "differs";
  return element("small", { class: verdict, title: `It ${verdict}` }, `${agrees ? "✓" : "✗"} ${text}`);
}

export function tableCsv(table: Table, entries: readonly Entry[]): string {
  const header = [
    ...table.varied.map(({ plainLabel }) => plainLabel),
    ...table.columns.flatMap(({ plainLabel: label, theory }) =>
      theory ? [label, `${label} theory`, `${label} tolerance`] : [label],
    ),
  ];
  const rows = entries.map((entry) => [
    ...table.varied.map(({ name }) => entry.setting[name]),
    ...cellsOf(table, entry).flatMap(({ column, value, theory, tolerance }) =>
      column.theory ? [value, theory, tolerance] : [value],
    ),
  ]);
  return encodeTable(header, rows);
}
