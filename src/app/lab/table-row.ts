/** One row of a measurement table. It changes in place, so that the focus stays where it is. */
import { at } from "../../math/arrays.ts";
import type { Entry, Table } from "../../study/lab/lab.ts";
import { cellsOf } from "../../study/lab/results.ts";
import { button, element, setText } from "../dom.ts";
import { icon } from "../icons.ts";
import { DIGITS, formatValue, settingCells, settingText, theoryOf } from "./cells.ts";

/** What the row's one button does next. */
export type Move = "Run" | "Skip" | "Record";

export interface RowHands {
  act(move: Move): unknown;
  type(column: string, field: HTMLInputElement): void;
  /** Only a row of the student's own can go. */
  remove?(): void;
}

export function numberField(label: string, placeholder = ""): HTMLInputElement {
  return element("input", { "aria-label": label, placeholder, size: "1", autocomplete: "off", spellcheck: "false" });
}

export class TableRow {
  readonly root: HTMLElement;
  private readonly table: Table;
  private readonly where: string;
  private readonly cells: readonly HTMLElement[];
  private readonly button: HTMLButtonElement;
  private move: Move = "Run";

  constructor(table: Table, { setting }: Entry, hands: RowHands) {
    [this.table, this.where] = [table, settingText(table, setting)];
    this.cells = table.columns.map(({ name, plainLabel, measurement }) => {
      if (!measurement) return element("td", {}, element("span"), element("small"));
      const field = numberField(`${plainLabel} at ${this.where}`);
      field.addEventListener("change", () => hands.type(name, field));
      return element("td", {}, field, element("small"));
    });
    this.button = button({}, () => hands.act(this.move));
    const { remove } = hands;
    const remover = remove
      ? button({ class: "close", "aria-label": `Remove ${this.where}` }, remove, icon("close"))
      : "";
    const buttons = element("td", { class: "moves" }, element("div", {}, remover, this.button));
    this.root = element("tr", {}, ...settingCells(table, setting), ...this.cells, buttons);
  }

  show(entry: Entry): void {
    cellsOf(this.table, entry).forEach((cell, position) => {
      const { firstElementChild: shown, lastElementChild: note } = at(this.cells, position);
      note!.replaceWith(theoryOf(cell));
      if (!(shown instanceof HTMLInputElement)) return setText(shown!, formatValue(cell.value));
      // In a form that can be typed. What is being typed stays, unless the value under it has changed.
      const rounded = Number(cell.value?.toPrecision(DIGITS));
      const text =
        cell.value === undefined ? "" : Math.abs(rounded) < 1e-3 && rounded ? rounded.toExponential(2) : `${rounded}`;
      if (shown.dataset["value"] !== text)
        [shown.value, shown.dataset["value"], shown.ariaInvalid] = [text, text, null];
    });
  }

  offer(move: Move): void {
    this.move = move;
    setText(this.button, move);
    this.button.ariaLabel = `${move} ${this.where}`;
    this.button.className = move === "Record" ? "action" : "move";
    this.root.classList.toggle("running", move !== "Run");
  }
}
