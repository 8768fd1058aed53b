import { expose } from "comlink";
import { lendThreads, USUAL_THREADS } from "../../engine/threads.ts";
import { Service } from "./service.ts";

// Only a page that its server has isolated may share memory.
if (crossOriginIsolated) {
  lendThreads({
    count: Math.min(navigator.hardwareConcurrency, USUAL_THREADS),
    spawn: () => new Worker(new URL("helper-thread.ts", import.meta.url), { type: "module" }),
  });
}

expose(new Service());
