import type { Comparison } from "./case.ts";

const MISS: Record<Comparison, (found: number, wanted: number) => number> = {
  absolute: (found, wanted) => Math.abs(found - wanted),
  // A value that should vanish has no size to take a share of.
  relative: (found, wanted) => Math.abs((found - wanted) / (wanted || 1)),
  factor: (found, wanted) => Math.exp(Math.abs(Math.log(found / wanted))),
  "at most": (found, wanted) => found - wanted,
  "at least": (found, wanted) => wanted - found,
};

export function agrees(found: number, wanted: number, comparison: Comparison, tolerance: number): boolean {
  return MISS[comparison](found, wanted) <= tolerance;
}
