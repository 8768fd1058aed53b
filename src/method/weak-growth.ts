import type { Space } from "../space/space.ts";
import type { Rates } from "./method.ts";

/** For a method that no dt makes quite stable: the rate of growth to put up with. It is slow beside the state's own motion. */
export function bearableGrowth({ meanField }: Rates, { energyGap }: Space): number {
  return 0.1 * (meanField + energyGap);
}
