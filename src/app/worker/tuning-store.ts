import type { TuningStore } from "../../engine/gpu/line-tuner.ts";

/** Other pages of the same origin may share the database. */
const PREFIX = "webgpe tuning ";

/** In IndexedDB, as a worker has no localStorage. Only a hardware GPU ever loads it. */
export const tuningStore: TuningStore = {
  get: async (key) => (await import("idb-keyval")).get(PREFIX + key),
  set: async (key, shape) => (await import("idb-keyval")).set(PREFIX + key, shape),
};
