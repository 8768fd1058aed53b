import type { Engine } from "../../engine/engine.ts";
import { lentThreads } from "../../engine/threads.ts";
import { product } from "../../math/arrays.ts";
import { parseScene } from "../../scene/parse.ts";
import type { SceneInput } from "../../scene/schema.ts";
import { buildSystem } from "../../scene/system.ts";
import { STARTS_WITH_ROTATION } from "../../simulation/ground-search.ts";
import { Batch } from "../batch/batch.ts";

/** Plenty to fill a GPU. The members' arguments still fit a uniform buffer. */
const MOST = { points: 2 ** 22, members: 128, lanes: 32 } as const;
/** The CPU gains only by its threads and by compiling once, and a narrow batch gives its first results sooner. */
const LANES_PER_THREAD = 2;

function widthOf(engine: Engine, source: string | SceneInput, count: number): number {
  const scene = parseScene(source);
  const { space, components } = buildSystem(scene);
  const starts = scene.stages.map((stage) => (stage.kind === "ground" ? (stage.starts ?? STARTS_WITH_ROTATION) : 1));
  const members = Math.max(scene.ensemble ?? 1, ...starts);
  const points = members * product(space.measuring.shape(components));
  const lanes = engine.kind === "cpu" ? LANES_PER_THREAD * (lentThreads()?.count ?? 1) : MOST.lanes;
  return Math.floor(Math.min(count, lanes, MOST.points / points, MOST.members / members));
}

/** Does a task for each item, as many at a time as the batch axis has room for runs of the scene. */
export async function sideBySide<Item>(
  engine: Engine,
  source: string | SceneInput,
  items: readonly Item[],
  task: (engine: Engine, item: Item) => Promise<void>,
): Promise<void> {
  const width = widthOf(engine, source, items.length);
  if (width <= 1) {
    for (const item of items) await task(engine, item);
    return;
  }
  const batch = new Batch(engine, width);
  try {
    for (let first = 0; first < items.length; first += width)
      await batch.run(items.slice(first, first + width).map((item) => (lane) => task(lane, item)));
  } finally {
    batch.dispose();
  }
}
