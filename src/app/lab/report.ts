/** A lab's report: one HTML file with no script, that asks no server for anything. It is built as nodes, never as text. */
import type { Block, Lab, Question, Table } from "../../study/lab/lab.ts";
import type { Prose } from "../../study/lab/prose.ts";
import { cellsOf, plotOf } from "../../study/lab/results.ts";
import { element } from "../dom.ts";
import { formatValue, headings, settingCells, theoryOf } from "./cells.ts";
import { figureOf } from "./figure.ts";
import type { Notebook, Picture } from "./notebook.ts";
import { nodesOf } from "./prose.ts";
import reportStyle from "./report.css?inline";
import resultsStyle from "./results.css?inline";

const POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";
const KEY =
  "Under a value stands its theory: ✓ within the tolerance, ✗ outside it, in brackets where it is not claimed to hold.";

const inReport = (prose: Prose): (Node | string)[] => nodesOf(prose, "report");

function pictureOf({ image, caption }: Picture): HTMLElement {
  const picture = element("img", { src: image, alt: caption });
  return element("figure", { class: "picture" }, picture, element("figcaption", {}, caption));
}

function tableOf(table: Table, notebook: Notebook): HTMLElement {
  const entries = notebook.entriesOf(table);
  const rows = entries.map((entry) => {
    const cells = cellsOf(table, entry).map((cell) =>
      element("td", {}, formatValue(cell.value) || "–", theoryOf(cell)),
    );
    return element("tr", {}, ...settingCells(table, entry.setting), ...cells);
  });
  const head = element("thead", {}, element("tr", {}, ...headings(table, "report")));
  const picture = notebook.pictureOf(table);
  const figures = [figureOf(plotOf(table, entries), "report") ?? "", picture ? pictureOf(picture) : ""];
  return element(
    "section",
    { class: "lab-table" },
    element("table", {}, element("caption", {}, ...inReport(table.title)), head, element("tbody", {}, ...rows)),
    element("div", { class: "figures" }, ...figures),
  );
}

function questionOf(question: Question, notebook: Notebook): HTMLElement {
  const answer = notebook.answerTo(question).trim();
  return element(
    "section",
    { class: "question" },
    element("h3", {}, `Question ${question.number}`),
    ...inReport(question.prose),
    element("p", { class: answer ? "answer" : "answer missing" }, answer || "Not answered"),
  );
}

/** Of the lab's own prose, only the heading above each table and question is kept. */
function bodyOf(blocks: readonly Block[], notebook: Notebook): (Node | string)[] {
  let heading: Prose = [];
  return blocks.flatMap((block) => {
    if (block.kind === "prose") {
      const last = block.prose.findLast((node) => typeof node === "object" && "tag" in node && node.tag === "h2");
      heading = last ? [last] : heading;
    }
    if (block.kind !== "table" && block.kind !== "question") return [];
    const above = inReport(heading);
    heading = [];
    return [...above, block.kind === "table" ? tableOf(block, notebook) : questionOf(block, notebook)];
  });
}

/** `present` is the view as it is now. It stands in if no table has a picture. */
export function reportOf({ title, blocks }: Lab, notebook: Notebook, present: Picture, engine: string): string {
  const { student } = notebook;
  const tables = blocks.filter((block) => block.kind === "table");
  const date = new Date().toLocaleDateString("en-GB", { dateStyle: "long" });
  const head = element(
    "head",
    {},
    element("meta", { charset: "utf-8" }),
    element("meta", { "http-equiv": "Content-Security-Policy", content: POLICY }),
    element("meta", { name: "viewport", content: "width=device-width, initial-scale=1" }),
    element("title", {}, student ? `${title}: ${student}` : title),
    element("style", {}, resultsStyle, reportStyle),
  );
  const body = element(
    "body",
    {},
    element("h1", {}, title),
    element(
      "p",
      { class: "byline" },
      element("strong", {}, student || "No name given"),
      ` · ${date} · WebGPE, ${engine}`,
    ),
    tables.length > 0 ? element("p", { class: "byline" }, KEY) : "",
    ...bodyOf(blocks, notebook),
    tables.some((table) => notebook.pictureOf(table)) ? "" : pictureOf(present),
  );
  return `<!doctype html>\n${element("html", { lang: "en" }, head, body).outerHTML}\n`;
}
