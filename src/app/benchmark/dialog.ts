import { byId, copyText, setText } from "../dom.ts";
import type { Session } from "../session.ts";
import type { BenchmarkNews } from "./worker.ts";

const dialog = byId<HTMLDialogElement>("benchmark");
const report = byId<HTMLTextAreaElement>("benchmark-report");
const progress = byId<HTMLProgressElement>("benchmark-progress");
const [note, problem] = [byId("benchmark-note"), byId("benchmark-problem")];
const [runButton, copyButton] = [byId<HTMLButtonElement>("run-benchmark"), byId("copy-benchmark")];

let worker: Worker | undefined;

function show(news: BenchmarkNews): void {
  if (news.fraction === undefined) {
    worker?.terminate();
    worker = undefined;
  }
  setText(note, news.note ?? "");
  if (news.problem !== undefined) setText(problem, news.problem);
  if (news.report !== undefined) report.value = news.report;
  report.rows = report.value.split("\n").length + 1;
  progress.value = news.fraction ?? 0;
  problem.hidden = !problem.textContent;
  report.hidden = !report.value;
  progress.hidden = !worker;
  copyButton.hidden = !report.value || Boolean(worker);
  setText(runButton, worker ? "Cancel" : "Start");
}

function start(): void {
  const own = (worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" }));
  // What a cancelled worker had already sent may still arrive.
  const hear = (news: BenchmarkNews): unknown => worker === own && show(news);
  own.addEventListener("message", ({ data }: MessageEvent<BenchmarkNews>) => hear(data));
  own.addEventListener("error", ({ message }) =>
    hear({ problem: `The benchmark stopped (${message ?? "its script did not load"}). Reload the page.` }),
  );
  show({ note: "Starting…", problem: "", report: "", fraction: 0 });
}

function cancel(): void {
  if (worker) show({ note: "Cancelled." });
}

runButton.addEventListener("click", () => (worker ? cancel() : start()));
copyButton.addEventListener("click", () => copyText(report, note));
dialog.addEventListener("close", cancel);

export function openBenchmark(session: Session): void {
  if (!dialog.open) return;
  runButton.disabled = false;
  runButton.focus();
  session.restWhileOpen(dialog);
}
