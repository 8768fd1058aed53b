import type { Remote } from "comlink";
import { messageOf } from "../../errors.ts";
import { Cell } from "../cell.ts";
import { button, element, setText } from "../dom.ts";
import type { Job } from "./job.ts";
import "./job-bar.css";

export const ENDINGS = { done: "Done", cancelled: "Cancelled", failed: "Stopped" } as const;
export type Ending = keyof typeof ENDINGS;

/** The button that starts a tab's work and cancels it, with its progress and what went wrong. */
export class JobBar {
  readonly root: HTMLElement;
  readonly isBusy = new Cell(false);
  private readonly progress = element("progress", { "aria-label": "Progress" });
  private readonly note = element("p", { role: "status" });
  private readonly problem = element("p", { class: "problem", role: "alert" });
  private readonly begin: () => unknown;
  private cancel = (): void => {};

  /** `extras` stand at the far end. */
  constructor(label: string, start: () => unknown, ...extras: HTMLElement[]) {
    this.begin = start;
    const main = button({ class: "action" }, () => (this.isBusy.value ? this.cancel() : this.start()));
    this.root = element("div", { class: "job-bar" }, main, this.progress, this.note, ...extras, this.problem);
    this.isBusy.watch((isBusy) => {
      setText(main, isBusy ? "Cancel" : label);
      this.progress.hidden = !isBusy;
    });
  }

  /** As the button does, unless work is under way. */
  async start(): Promise<void> {
    try {
      if (!this.isBusy.value) await this.begin();
    } catch (error) {
      this.complain(messageOf(error));
    }
  }

  /** The job ends with its work. */
  async run<Service>(job: Job<Service>, work: (service: Remote<Service>) => Promise<unknown>): Promise<Ending> {
    this.cancel = () => job.cancel();
    this.complain("");
    this.progress.removeAttribute("value");
    this.isBusy.set(true);
    try {
      return (await job.call((service) => work(service).then(() => "done" as const))) ?? "cancelled";
    } catch (error) {
      this.complain(messageOf(error));
      return "failed";
    } finally {
      job.cancel();
      this.isBusy.set(false);
    }
  }

  reach(fraction: number): void {
    this.progress.value = fraction;
  }

  say(text: string): void {
    setText(this.note, text);
  }

  complain(text: string): void {
    setText(this.problem, text);
  }
}
