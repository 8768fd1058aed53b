import { createEngine } from "../../engine/create-engine.ts";
import type { Engine } from "../../engine/engine.ts";
import { lendThreadsIfIsolated } from "../worker/threads.ts";
import { tuningStore } from "../worker/tuning-store.ts";

/** For a job's worker. Give it the kind of the live scene's engine, which has already made the choice. */
export function createJobEngine(kind: Engine["kind"]): Promise<Engine> {
  lendThreadsIfIsolated();
  return createEngine({ engine: kind }, tuningStore);
}
