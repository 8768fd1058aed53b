/** Three-point differences, on a Cartesian grid or in a cylinder. */
import * as z from "zod";
import { refuse } from "../../errors.ts";
import { AXES } from "../../formula/tree.ts";
import { at } from "../../math/arrays.ts";
import { hardAxis, periodicAxis, type DifferenceAxis } from "../../space/difference-axis.ts";
import { differenceSpace } from "../../space/finite-difference.ts";
import { unevenAxis, type UnevenOptions } from "../../space/uneven-axis.ts";
import { BOUNDARIES, type Boundary } from "../../space/walled.ts";
import { LIMITS } from "../limits.ts";
import { between, object, oneOf, perAxis, points } from "../schema-parts.ts";
import { completeFourier, fourierSchema, planFourier } from "./fourier.ts";
import { checkAxes, type SpacePlan } from "./plan.ts";

const keys = {
  points,
  box: fourierSchema.shape.box,
  boundaries: perAxis(oneOf(BOUNDARIES), '["periodic", "hard"]').optional(),
  stretch: perAxis(between(1, 1000), "[10, 1]").optional(),
};
export const differenceSchema = object({ basis: z.literal("finite-difference"), ...keys });
export const cylindricalSchema = object({
  basis: z.literal("cylindrical"),
  ...keys,
  stencil: oneOf(["psi", "rho-psi"]).optional(),
});

type Entry = z.output<typeof differenceSchema | typeof cylindricalSchema>;
type AxisPlan = Omit<UnevenOptions, "wall"> & { readonly boundary: Boundary };

/** By the number of axes: how many times more points than nodes the uniform view of a stretched axis may have. */
const VIEW_REFINEMENT = [8, 3, 1] as const;

const isEven = ({ kind, boundary, stretch }: AxisPlan): boolean =>
  kind === "straight" && boundary !== "reflecting" && stretch === 1;

function checkAxis(plan: AxisPlan, axis: number): void {
  const { kind, box, boundary, stretch } = plan;
  if (kind !== "straight" && box[0] !== 0)
    refuse(
      "space.box[0]",
      "x is the distance from the cylinder's axis",
      `Start it at 0, as in [0, ${Math.abs(box[1])}]`,
    );
  if (kind !== "straight" && boundary === "periodic")
    refuse("space.boundaries[0]", "a radius cannot wrap round", 'Use "hard" or "reflecting"');
  if (stretch !== 1 && boundary === "periodic")
    refuse(`space.stretch[${axis}]`, "a periodic axis has even steps", "Give 1, or give the axis walls");
  if (stretch !== 1 && kind === "rho-psi")
    refuse("space.stretch[0]", 'the stencil "rho-psi" has even steps', 'Give 1, or use the stencil "psi"');
  if (!isEven(plan) && plan.points > LIMITS.nodesPerMesh) {
    const cause = `a stretched, reflecting or radial axis has at most ${LIMITS.nodesPerMesh} nodes`;
    refuse(`space.points[${axis}]`, cause, "Give fewer, and put them where they are needed with space.stretch");
  }
}

function buildAxis(plan: AxisPlan, position: number, { length }: readonly AxisPlan[]): DifferenceAxis {
  const [axis, { boundary, ...options }] = [at(AXES, position), plan];
  if (boundary === "periodic") return periodicAxis(axis, plan.points, plan.box);
  if (isEven(plan)) return hardAxis(axis, plan.points, plan.box);
  return unevenAxis(axis, { ...options, wall: boundary }, at(VIEW_REFINEMENT, length - 1));
}

/** The checks of the box and the default start are those of a Fourier grid. */
export function planDifferences(entry: Entry): SpacePlan {
  const { points: counts, boundaries, stretch } = entry;
  const isCylinder = entry.basis === "cylindrical";
  if (isCylinder && counts.length !== 2)
    refuse("space.points", `it has ${counts.length} axes`, "Give [nodes along the radius, nodes along the axis]");
  const { box } = completeFourier({
    points: counts,
    box:
      entry.box ??
      (isCylinder
        ? [
            [0, 8],
            [-8, 8],
          ]
        : undefined),
  });
  const grid = planFourier(completeFourier({ points: counts, box }));
  checkAxes("space.boundaries", boundaries, counts.length, "space.points");
  checkAxes("space.stretch", stretch, counts.length, "space.points");
  const plans = counts.map((count, axis): AxisPlan => ({
    kind: isCylinder && axis === 0 ? (entry.stencil ?? "psi") : "straight",
    points: count,
    box: at(box, axis),
    boundary: boundaries?.[axis] ?? "hard",
    stretch: stretch?.[axis] ?? 1,
  }));
  plans.forEach(checkAxis);
  const build: SpacePlan["build"] = () => differenceSpace(plans.map(buildAxis), isCylinder);
  if (!isCylinder) return { ...grid, build };
  // The start suits the whole section, on both sides of the axis.
  const [radius, height] = [at(box, 0)[1], at(box, 1)];
  const section = completeFourier({ points: [2 * at(counts, 0), at(counts, 1)], box: [[-radius, radius], height] });
  return { ...planFourier(section), build };
}
