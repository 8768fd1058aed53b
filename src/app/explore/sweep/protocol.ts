/** What the tab and its worker tell each other. */

import type { Scene, StageInput } from "../../../scene/schema.ts";
import type { State } from "../../../simulation/state.ts";
import type { Variation } from "../../../study/sweep/points.ts";
import type { PointSummary } from "../../../study/sweep/table.ts";
import type { EngineInfo } from "../../protocol.ts";

/** A scene with the stages that each point runs. */
export type Staged = Omit<Scene, "stages"> & { readonly stages: StageInput[] };

export interface Order {
  readonly scene: Staged;
  /** The scene's own, if the points run others. */
  readonly ownStages: StageInput[] | undefined;
  /** Those of the live scene, if they stand in for the scene's own. */
  readonly gridPoints: number[] | undefined;
  /** What its `initial.file` holds. */
  readonly state: State | undefined;
  /** The last one runs across the chart, and continuation goes along it. */
  readonly variations: readonly Variation[];
  readonly isContinued: boolean;
  readonly engine: EngineInfo["kind"];
}

export interface Finding extends PointSummary {
  /** A failed point shows its last good state, if it had one. */
  readonly thumbnail: Blob | undefined;
  /** A .npy file, while there is room for it. */
  readonly state: Blob | undefined;
}
