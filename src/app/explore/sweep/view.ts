/** What the charts of a sweep share. */
import { clamp } from "../../../math/interpolation.ts";
import { button, element } from "../../dom.ts";
import { formatColumn, formatNumber } from "../../format.ts";
import { nameOf, statusOf, valueAt, type Slot } from "./results.ts";

/** What a visitor does to a point. */
export interface Hands {
  select(slot: Slot): void;
  /** By a click or by Enter. */
  activate(slot: Slot, event: MouseEvent): void;
}

export interface Chart {
  /** The chart itself, and what stands under it and the chosen point. */
  readonly figure: HTMLElement;
  readonly footer?: HTMLElement;
  draw(column: string): void;
  mark(slot: Slot): void;
  dispose?(): void;
}

function describe(slot: Slot, column: string): string {
  const [status, value] = [statusOf(slot), valueAt(slot, column)];
  if (value === undefined) return `${nameOf(slot)}: ${status}`;
  return `${nameOf(slot)}: ${formatColumn(column)} ${formatNumber(value, 6)}${status === "warned" ? ", with a warning" : ""}`;
}

/** A button for each point, with its thumbnail. They are one stop for Tab, and the arrow keys move among them. */
export class PointButtons {
  readonly root: HTMLElement;
  readonly buttons: ReadonlyMap<Slot, HTMLButtonElement>;
  private marked: HTMLElement | undefined;
  private stop: HTMLElement | undefined;

  constructor(label: string, slots: readonly Slot[], hands: Hands) {
    this.buttons = new Map(slots.map((slot) => [slot, this.buttonFor(slot, hands)]));
    this.root = element("div", { class: "points", role: "group", "aria-label": label }, ...this.buttons.values());
    this.root.addEventListener("keydown", (event) => this.move(event));
    this.stopAt(this.root.firstElementChild as HTMLElement);
  }

  draw(column: string): void {
    for (const [slot, own] of this.buttons) {
      own.dataset["status"] = statusOf(slot);
      own.ariaLabel = describe(slot, column);
      if (slot.picture && !own.querySelector("img"))
        own.prepend(element("img", { src: slot.picture, alt: "", loading: "lazy" }));
    }
  }

  mark(slot: Slot): void {
    this.marked?.removeAttribute("aria-current");
    this.marked = this.buttons.get(slot);
    this.marked?.setAttribute("aria-current", "true");
  }

  private buttonFor(slot: Slot, hands: Hands): HTMLButtonElement {
    const own = button({ tabindex: "-1" }, () => {}, element("span"));
    own.addEventListener("click", (event) => hands.activate(slot, event));
    own.addEventListener("pointermove", ({ pointerType }) => pointerType !== "touch" && hands.select(slot));
    own.addEventListener("focus", () => {
      this.stopAt(own);
      if (own.matches(":focus-visible")) hands.select(slot);
    });
    return own;
  }

  private stopAt(own: HTMLElement): void {
    if (this.stop) this.stop.tabIndex = -1;
    (this.stop = own).tabIndex = 0;
  }

  private move(event: KeyboardEvent): void {
    const all = [...this.buttons.values()];
    const columns = getComputedStyle(this.root).gridTemplateColumns.split(" ").length;
    const steps = {
      ArrowLeft: -1,
      ArrowRight: 1,
      ArrowUp: -columns,
      ArrowDown: columns,
      Home: -Infinity,
      End: Infinity,
    };
    const step = steps[event.key as keyof typeof steps] as number | undefined;
    if (step === undefined) return;
    event.preventDefault();
    const next = all.indexOf(event.target as HTMLButtonElement) + step;
    all[Number.isFinite(step) ? next : clamp(next, 0, all.length - 1)]?.focus();
  }
}
