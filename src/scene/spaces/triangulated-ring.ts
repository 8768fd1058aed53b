import * as z from "zod";
import { refuse } from "../../errors.ts";
import { at } from "../../math/arrays.ts";
import { nextSmooth } from "../../math/integers.ts";
import { isAcute, ringMesh, type RingMesh } from "../../math/ring-mesh.ts";
import { DETECTORS } from "../../observe/detectors.ts";
import { triangulatedRing } from "../../space/triangulated-ring.ts";
import { LIMITS } from "../limits.ts";
import { object, oneOf, points, positive, whole } from "../schema-parts.ts";
import { checkSize, type SpacePlan } from "./plan.ts";

const detector = object({
  kind: oneOf(DETECTORS),
  below: positive.optional(),
  rise: positive.optional(),
  saturation: positive.optional(),
  threshold: positive.optional(),
  reach: whole(1, 32).optional(),
});

export const triangulatedRingSchema = object({
  basis: z.literal("triangulated-ring"),
  radii: z.tuple([positive, positive], "Give the radii of the two walls, such as [6, 14]"),
  points,
  boundary: oneOf(["hard", "reflecting"]).optional(),
  detector: detector.optional(),
});

type Entry = z.output<typeof triangulatedRingSchema>;

const FEWEST_SECTORS = 8;
/** The table of a row's phases is looked up by l times the row, which f32 must hold exactly. */
const MOST_SECTORS = 4096;

function checkDetector({ kind, ...settings }: z.output<typeof detector>): void {
  const own = {
    density: ["below", "rise"],
    "pseudo-vorticity": ["threshold"],
    "regularised-vorticity": ["threshold", "saturation"],
  };
  const taken = [...own[kind], "reach"];
  const stray = Object.keys(settings).find((key) => !taken.includes(key));
  if (stray)
    refuse(`space.detector.${stray}`, `the detector "${kind}" has no such setting`, `Use only ${taken.join(", ")}`);
}

function meshOf({ radii, points: counts, boundary = "hard" }: Entry): RingMesh {
  const field = "space.points";
  if (counts.length !== 2) refuse(field, `it has ${counts.length} axes`, "Give [triangles in a row, rows]");
  const [sectors, rows] = [at(counts, 0), at(counts, 1)];
  if (rows % 2 === 1 || rows > LIMITS.nodesPerMatrix)
    refuse(
      `${field}[1]`,
      `there cannot be ${rows} rows`,
      `Give two for each band, and at most ${LIMITS.nodesPerMatrix}`,
    );
  if (sectors < FEWEST_SECTORS || sectors > MOST_SECTORS)
    refuse(`${field}[0]`, `a row cannot have ${sectors} triangles`, `Give ${FEWEST_SECTORS} to ${MOST_SECTORS}`);
  checkSize(field, counts);
  const withSectors = (count: number): RingMesh => ringMesh(radii, count, rows / 2, boundary);
  const mesh = withSectors(sectors);
  if (isAcute(mesh)) return mesh;
  let enough = sectors;
  while (enough <= MOST_SECTORS && !isAcute(withSectors(enough))) enough = nextSmooth(enough + 1);
  const fix =
    enough > MOST_SECTORS ? "Give fewer rows, or widen space.radii" : `Give [${enough}, ${rows}], or fewer rows`;
  return refuse(field, "some triangles are obtuse, so their circumcentres lie outside them", fix);
}

export function planTriangulatedRing(entry: Entry): SpacePlan {
  const [inner, outer] = entry.radii;
  if (inner >= outer) refuse("space.radii", `[${inner}, ${outer}] is not a ring`, "Give the inner radius first");
  if (entry.detector) checkDetector(entry.detector);
  const mesh = meshOf(entry);
  return {
    dimensions: 2,
    trap: undefined,
    // The walls hold the gas.
    potential: 0,
    start: entry.boundary === "reflecting" ? "1" : `(r - ${inner})*(${outer} - r)`,
    build: () => triangulatedRing(mesh),
  };
}
