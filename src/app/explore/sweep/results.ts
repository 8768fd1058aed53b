/** A sweep's points, and what has been found at them so far. */
import { at } from "../../../math/arrays.ts";
import { pointsOf, type Point } from "../../../study/sweep/points.ts";
import { encodePoints } from "../../../study/sweep/table.ts";
import { formatNumber } from "../../format.ts";
import type { Finding, Order } from "./protocol.ts";

export type Direction = Finding["direction"];

export interface Slot extends Point {
  readonly direction: Direction;
  finding?: Finding;
  /** The address of its thumbnail. */
  picture?: string;
}

export type Status = "pending" | "done" | "warned" | "failed";

export function statusOf({ finding }: Slot): Status {
  if (!finding) return "pending";
  return finding.error ? "failed" : finding.warnings.length > 0 ? "warned" : "done";
}

export function valueAt({ finding }: Slot, column: string): number | undefined {
  const value = finding?.row[column];
  return Number.isFinite(value) ? value : undefined;
}

export function formatParameter(value: number): string {
  return formatNumber(value, 6);
}

/** Such as "omega = 0.8, g = 100, going up". */
export function nameOf({ parameters, direction }: Slot): string {
  const values = Object.entries(parameters).map(([name, value]) => `${name} = ${formatParameter(value)}`);
  return [...values.toReversed(), ...(direction ? [`going ${direction}`] : [])].join(", ");
}

export class Results {
  readonly order: Order;
  /** The points in their order: once, or for each way of a continuation. */
  readonly lanes: readonly { readonly direction: Direction; readonly slots: readonly Slot[] }[];
  readonly slots: readonly Slot[];

  constructor(order: Order) {
    const points = pointsOf(order.scene, order.variations, ({ name }) => name);
    const directions: Direction[] = order.isContinued ? ["up", "down"] : [undefined];
    this.order = order;
    this.lanes = directions.map((direction) => ({
      direction,
      slots: points.map((point) => ({ ...point, direction })),
    }));
    this.slots = this.lanes.flatMap(({ slots }) => slots);
  }

  add(finding: Finding): Slot {
    const slot = at(at(this.lanes, Number(finding.direction === "down")).slots, finding.number);
    return Object.assign(slot, { finding, picture: finding.thumbnail && URL.createObjectURL(finding.thumbnail) });
  }

  count(status: Status): number {
    return this.slots.filter((slot) => statusOf(slot) === status).length;
  }

  get isEmpty(): boolean {
    return this.slots.every(({ finding }) => !finding);
  }

  /** A row for each point that has ended. */
  toCsv(): string {
    return encodePoints(this.slots.flatMap(({ finding }) => finding ?? []));
  }

  dispose(): void {
    for (const { picture } of this.slots) if (picture) URL.revokeObjectURL(picture);
  }
}
