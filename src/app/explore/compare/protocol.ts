/** What the tabs "Compare methods" and "Convergence" tell their worker, and what they hear. */
import type { Engine } from "../../../engine/engine.ts";
import type { Scene } from "../../../scene/schema.ts";

import type { Span } from "../../../study/compare/span.ts";

export interface Order {
  /** On the grid that the live scene runs on. */
  readonly scene: Scene;
  /** The live run, if the scene starts from a file: it holds that. */
  readonly run: unknown;
  readonly span: Span;
  readonly engine: Engine["kind"];
}

/** Of |ψ|², and of its square distance from the first method's. */
export type Pictures = Readonly<Record<"density" | "difference", Blob | undefined>>;

export type OnProgress = (label: string, fraction: number) => unknown;
