/** What the tab and its worker tell each other. */
import type { Scene } from "../../../scene/schema.ts";
import type { Moment } from "../../../simulation/condensate.ts";
import type { Variation } from "../../../study/sweep/points.ts";
import type { PointSummary } from "../../../study/sweep/table.ts";
import type { EngineInfo } from "../../protocol.ts";

export interface Order {
  readonly scene: Scene;
  /** Those of the live scene, if they stand in for the scene's own. */
  readonly gridPoints: number[] | undefined;
  /** The live run, if the scene starts from a file. It holds that file. */
  readonly run: unknown;
  /** The last one runs across the chart, and continuation goes along it. */
  readonly variations: readonly Variation[];
  readonly isGroundOnly: boolean;
  readonly isContinued: boolean;
  readonly engine: EngineInfo["kind"];
}

export interface Finding extends PointSummary {
  /** A failed point shows its last good state, if it had one. */
  readonly thumbnail: Blob | undefined;
  /** Only of a point that succeeded, and while there is room. */
  readonly end: Moment | undefined;
}
