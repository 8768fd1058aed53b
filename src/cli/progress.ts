import type { Progress } from "../index.ts";

const BAR_WIDTH = 24;
const REDRAW_MILLISECONDS = { terminal: 100, log: 5000 } as const;

type Stream = Pick<NodeJS.WriteStream, "write" | "isTTY" | "columns">;

/** A bar that redraws itself on a terminal, and that prints a line now and then into a log. */
export class ProgressBar {
  private readonly stream: Stream;
  private readonly now: () => number;
  private label = "";
  private begun: number;
  private drawn: number;

  constructor(stream: Stream = process.stderr, now: () => number = () => performance.now()) {
    this.stream = stream;
    this.now = now;
    this.begun = this.drawn = now();
  }

  begin(label: string): void {
    this.label = label;
    this.begun = this.now();
  }

  update({ kind, fraction, steps }: Progress): void {
    this.show(kind, fraction, `${steps} steps`);
  }

  show(what: string, fraction: number, count: string): void {
    const now = this.now();
    if (now - this.drawn < REDRAW_MILLISECONDS[this.stream.isTTY ? "terminal" : "log"]) return;
    this.drawn = now;
    const bar = "#".repeat(Math.round(fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, "-");
    const seconds = Math.round((now - this.begun) / 1000);
    const line = `${this.label} ${what} [${bar}] ${Math.floor(100 * fraction)}%  ${count}  ${seconds} s`.trim();
    this.stream.write(this.stream.isTTY ? `\r${line.slice(0, (this.stream.columns || 80) - 1)}\x1b[K` : `${line}\n`);
  }

  /** Call before anything else is printed. */
  clear(): void {
    if (this.stream.isTTY) this.stream.write("\r\x1b[K");
  }

  note(line: string): void {
    this.clear();
    this.stream.write(`${line}\n`);
  }
}
