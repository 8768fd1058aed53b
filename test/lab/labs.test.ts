/** Carries out every row of every lab. TEST_FIGURES prints them, for docs/labs.md, and TEST_GPU_ONLY takes the GPU. */
import { readdirSync } from "node:fs";
import { renderToString } from "katex";
import { describe, expect, test } from "vitest";
import { parseCatalogue } from "../../src/study/lab/catalogue.ts";
import { measure } from "../../src/study/lab/measure.ts";
import { cellsOf, plotOf } from "../../src/study/lab/results.ts";
import { sceneAt } from "../../src/study/lab/setting.ts";
import { useEngine } from "../support/engines.ts";
import { labBytes, LABS, readLab, record, tablesOf } from "./support.ts";

const QUICK = ["thomas-fermi", "collective-modes", "rotation", "numerics"];
const catalogue = parseCatalogue(labBytes("index.json"));
const on = useEngine(process.env.TEST_GPU_ONLY ? "gpu" : "cpu");

const texIn = (value) =>
  typeof value !== "object" || value === null ? [] : "tex" in value ? [value.tex] : Object.values(value).flatMap(texIn);

function described({ column, value, theory, tolerance }) {
  const [found, wanted, allowed] = [value, theory, tolerance].map((each) => each?.toPrecision(5));
  return `${column.name} = ${found}${wanted ? ` (${wanted} ± ${allowed ?? "any"})` : ""}`;
}

test("the catalogue lists each file once", () => {
  const files = catalogue.map(({ name }) => `${name}.md`);
  expect(readdirSync(LABS).toSorted()).toEqual([...files, "index.json"].toSorted());
});

describe.each(catalogue)("$name", ({ name, title }) => {
  const lab = readLab(name);

  test("has its listed title, and TeX that can be set", () => {
    expect(lab.title).toBe(title);
    const formulas = texIn(lab.blocks);
    expect(formulas.length).toBeGreaterThan(20);
    for (const tex of formulas) expect(() => renderToString(tex, { strict: true }), tex).not.toThrow();
  });

  for (const table of tablesOf(lab)) {
    test(`${table.name} agrees with its theory`, { tags: QUICK.includes(name) ? [] : "slow" }, async () => {
      const entries = [];
      for (const setting of table.settings) {
        const { recording, advice } = await record(on.engine, sceneAt(table, setting));
        const outcome = measure(table, recording);
        expect(outcome).toEqual({ entry: { setting, measured: expect.anything() } });
        // Only the lab that breaks the methods on purpose may draw the page's warnings.
        expect(name === "numerics" ? [] : advice).toEqual([]);
        entries.push(outcome.entry);
      }
      const rows = entries.map((entry) => cellsOf(table, entry));
      const lines = rows.map((cells, i) => `${JSON.stringify(table.settings[i])} ${cells.map(described).join(", ")}`);
      if (process.env.TEST_FIGURES) console.log(lines.join("\n"));
      expect(lines.filter((_, i) => rows[i].some(({ agrees }) => agrees === false))).toEqual([]);
      expect(rows.flat().filter(({ agrees }) => agrees).length).toBeGreaterThanOrEqual(3);

      const plot = plotOf(table, entries);
      expect(plot.points).toHaveLength(entries.length);
      expect(plot.lines.length).toBeGreaterThan(0);
      for (const { label, points } of plot.lines) expect(points.length, label).toBeGreaterThan(2);
    });
  }
});
