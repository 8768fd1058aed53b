import { expose } from "comlink";
import { encodeNpy } from "../../../io/npy.ts";
import { parseScene } from "../../../scene/parse.ts";
import type { State } from "../../../simulation/state.ts";
import { pointsOf } from "../../../study/sweep/points.ts";
import { sweep, sweepUpAndDown } from "../../../study/sweep/sweep.ts";
import { summaryOfPoint } from "../../../study/sweep/table.ts";
import { Interval } from "../../worker/interval.ts";
import { createJobEngine } from "../job-engine.ts";
import type { Finding, Order } from "./protocol.ts";
import { thumbnailOf } from "./thumbnail.ts";

const MOST_KEPT_BYTES = 2 ** 28;

/** Turns states into files until they have filled their room. From then on it reads none. */
function createKeeper(): (read: () => Promise<State>) => Promise<Blob | undefined> {
  let room = MOST_KEPT_BYTES;
  return async (read) => {
    const state = room > 0 ? await read() : undefined;
    return state && (room -= state.values.byteLength) >= 0 ? new Blob([encodeNpy(state)]) : undefined;
  };
}

async function run(
  order: Order,
  onFinding: (finding: Finding) => unknown,
  onProgress: (fraction: number) => unknown,
): Promise<void> {
  const { space } = order.scene;
  // A fault that all points would share is told once.
  const scene = parseScene({
    ...order.scene,
    space: { ...space, ...(order.gridPoints && { points: order.gridPoints }) },
  });
  const points = pointsOf(scene, order.variations, ({ name }) => name);
  const [keep, reports] = [createKeeper(), new Interval(80, 1)];
  await (order.isContinued ? sweepUpAndDown : sweep)(await createJobEngine(order.engine), scene, points, {
    state: order.state,
    onProgress: (fraction) => reports.isDue && void reports.time(async () => void onProgress(fraction)),
    async onPoint(result, simulation) {
      await onFinding({
        ...summaryOfPoint(result),
        thumbnail: simulation && (await thumbnailOf(await simulation.getGridValues(), scene.model.components)),
        state: simulation && !result.error ? await keep(() => simulation.getState()) : undefined,
      });
    },
  });
}

const service = { run };
export type SweepService = typeof service;
expose(service);
