import { lendThreads, USUAL_THREADS } from "../../engine/threads.ts";

/** Only a page that its server has isolated may share memory. */
export function lendThreadsIfIsolated(): void {
  if (!crossOriginIsolated) return;
  lendThreads({
    count: Math.min(navigator.hardwareConcurrency, USUAL_THREADS),
    spawn: () => new Worker(new URL("helper-thread.ts", import.meta.url), { type: "module" }),
  });
}
