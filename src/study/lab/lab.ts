/**
 * A guided lab, as `parseLab` reads it from its Markdown file (docs/labs.md). A front end uses it so:
 *
 * 1. `parseCatalogue` lists the labs of `labs/index.json`, and `parseLab` reads one. Both throw an `InputError`.
 * 2. Show `lab.blocks` in order. Prose is a tree of harmless tags: its strings become text nodes, never markup.
 * 3. A `Step` with a `scene` opens that. Then, in either case, move the sliders in `set` and apply `show`.
 * 4. A `Table` starts with an `Entry` for each of its `settings`. `sceneAt` gives the scene to open for one.
 * 5. Keep a `Recording` of each take of any scene: `add` every report, and call `disturb` on any change to the run.
 * 6. `measure` turns a recording into an entry, or says why not. A skip to the scene's end always runs far enough.
 *    The entry carries the setting that really ran, which may be one of the student's own.
 * 7. `cellsOf` gives the figures of an entry with their theory, and `plotOf` the table's plot. Typed values are
 *    entries like any other. Entries and answers are all that need storing, under the names of tables and questions.
 */
import type { Real } from "../../formula/tree.ts";
import type { ParameterValues } from "../../scene/parameters.ts";
import type { PageOptions, Scene } from "../../scene/schema.ts";
import type { Prose } from "./prose.ts";
import type { ReducerName } from "./reducers.ts";

export interface Lab {
  /** The text of the first heading, which is not among the blocks. */
  readonly title: string;
  readonly blocks: readonly Block[];
}

export type Block = { readonly kind: "prose"; readonly prose: Prose } | Step | Table | Question;

/** A button that sets the controls. */
export interface Step {
  readonly kind: "step";
  readonly label: Prose;
  /** With the step's values and look already in it. Without one, the step acts on the running scene. */
  readonly scene?: Scene;
  readonly set: ParameterValues;
  readonly show: Omit<PageOptions, "cpuPoints">;
}

export interface Question {
  readonly kind: "question";
  /** Its place among the questions, from 1. */
  readonly number: number;
  readonly prose: Prose;
}

/** A value for each quantity that a table varies: parameters of its scene, `dt`, or `points` along each axis. */
export type Setting = Readonly<Record<string, number>>;

export interface Quantity {
  readonly name: string;
  readonly label: Prose;
  /** The label as plain text, for a canvas. */
  readonly plainLabel: string;
}

/** How a column follows from the time series of a run. */
export interface Measurement {
  readonly reducer: ReducerName;
  /** Of the run's columns and the setting. */
  readonly of: Real;
  /** The window in time. */
  readonly from: Real;
  readonly to: Real;
}

export interface Theory {
  readonly value: Real;
  /** The largest difference that still agrees. */
  readonly tolerance: Real;
  /** Not 0 where the theory is claimed to hold. */
  readonly where: Real;
}

/** It is either measured, and may then be typed as well, or follows by a formula from those before it. */
export interface Column extends Quantity {
  readonly measurement?: Measurement;
  readonly formula?: Real;
  readonly theory?: Theory;
}

export interface Plot {
  readonly x: Quantity;
  readonly y: Column;
  readonly logX: boolean;
  readonly logY: boolean;
  /** Besides the theory of `y`. Each is drawn where its `where` is not 0. */
  readonly curves: readonly { readonly label: string; readonly formula: Real; readonly where: Real }[];
}

export interface Table {
  readonly kind: "table";
  /** Unique in its lab. */
  readonly name: string;
  readonly title: Prose;
  readonly scene: Scene;
  /** The time at which the scene ends. No measurement needs more. */
  readonly duration: number;
  readonly varied: readonly Quantity[];
  /** The rows that the lab asks for. */
  readonly settings: readonly Setting[];
  readonly columns: readonly Column[];
  readonly plot?: Plot;
}

/** A row of a table. It is plain JSON. */
export interface Entry {
  readonly setting: Setting;
  /** By the names of measured columns. Any may be missing. */
  readonly measured: Readonly<Record<string, number>>;
}
