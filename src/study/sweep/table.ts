/** The table of a sweep, as the command and the page write it. */
import { encodeTable, rowOf, type Row } from "../../io/csv.ts";
import type { PointResult } from "./sweep.ts";

export interface PointSummary extends Pick<PointResult, "number" | "direction" | "error"> {
  /** The varied parameters, each as `parameter_NAME`, and the observables at the end, unless the point failed. */
  readonly row: Row;
  readonly warnings: readonly string[];
}

export function summaryOfPoint({
  number,
  direction,
  error,
  parameters,
  stages,
}: Omit<PointResult, "indices">): PointSummary {
  const last = error ? undefined : stages.at(-1);
  const named = Object.entries(parameters).map(([name, value]) => [`parameter_${name}`, value]);
  const row = { ...Object.fromEntries(named), ...(last && rowOf({ stage: stages.length, observation: last })) };
  return { number, direction, error, row, warnings: [...new Set(stages.flatMap(({ warnings }) => warnings))] };
}

export function messagesOf({ error, warnings }: PointSummary): string[] {
  return [...(error ? [error.message] : []), ...warnings];
}

export function encodePoints(points: readonly PointSummary[]): string {
  const names = [...new Set(points.flatMap(({ row }) => Object.keys(row)))];
  const isContinued = points.some(({ direction }) => direction);
  return encodeTable(
    ["point", ...(isContinued ? ["direction"] : []), "status", ...names, "messages"],
    points.map((point) => [
      point.number,
      ...(isContinued ? [point.direction] : []),
      point.error?.kind ?? "done",
      ...names.map((name) => point.row[name]),
      messagesOf(point).join(" "),
    ]),
  );
}
