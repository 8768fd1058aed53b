/** The kinds of space that a scene can ask for. Each has a file beside this one. */
import * as z from "zod";
import { cylindricalSchema, differenceSchema, planDifferences } from "./finite-difference.ts";
import { completeFourier, fourierSchema, planFourier, type FourierEntry, type FourierGridEntry } from "./fourier.ts";
import { hermiteSchema, planHermite } from "./hermite.ts";
import { magneticSchema, planMagnetic } from "./magnetic.ts";
import { lagrangeHermiteSchema, mappedChebyshevSchema, planMesh, sincSchema } from "./mesh.ts";
import type { SpacePlan } from "./plan.ts";
import { planRing, ringSchema } from "./ring.ts";
import { planTriangulatedRing, triangulatedRingSchema } from "./triangulated-ring.ts";
import { cosineSchema, planWalled, sineSchema } from "./walled.ts";

const SCHEMAS = [
  fourierSchema,
  hermiteSchema,
  lagrangeHermiteSchema,
  sincSchema,
  mappedChebyshevSchema,
  sineSchema,
  cosineSchema,
  differenceSchema,
  cylindricalSchema,
  triangulatedRingSchema,
  ringSchema,
  magneticSchema,
] as const;
const BASES = [
  "fourier",
  ...SCHEMAS.slice(1).flatMap(({ shape }) => ("value" in shape.basis ? [shape.basis.value] : [])),
];

export const spaceSchema = z.discriminatedUnion("basis", SCHEMAS, {
  error: ({ code }) =>
    code === "invalid_union"
      ? `Use one of ${BASES.map((basis) => `"${basis}"`).join(", ")}`
      : 'Give an object such as { "points": [128, 128] }',
});

type Written = z.output<typeof spaceSchema>;
export type SpaceEntry = FourierEntry | Exclude<Written, { basis?: "fourier" }>;

/** With the defaults that follow from the entry itself. */
export function completeSpace(written: Written): SpaceEntry {
  return written.basis === undefined || written.basis === "fourier"
    ? completeFourier(written)
    : (written as SpaceEntry);
}

/** Whether the state is ψ on evenly spaced nodes in a box. */
export function isFourierGrid(entry: SpaceEntry): entry is FourierGridEntry {
  return entry.basis === "fourier" && entry.cutoff === undefined;
}

/** Checks the entry. A fault throws an `InputError`. */
export function planSpace(entry: SpaceEntry): SpacePlan {
  switch (entry.basis) {
    case "fourier":
      return planFourier(entry);
    case "hermite":
      return planHermite(entry);
    case "lagrange-hermite":
    case "sinc":
    case "mapped-chebyshev":
      return planMesh(entry);
    case "sine":
    case "cosine":
      return planWalled(entry);
    case "finite-difference":
    case "cylindrical":
      return planDifferences(entry);
    case "triangulated-ring":
      return planTriangulatedRing(entry);
    case "magnetic":
      return planMagnetic(entry);
    case "ring":
      return planRing(entry);
  }
}
