/** How a scene asks for the vortices of a triangulated ring to be found. ring-vortices.ts does it. */
export const DETECTORS = ["density", "pseudo-vorticity", "regularised-vorticity"] as const;

/** The defaults follow the state's peak density. */
export interface Detector {
  readonly kind: (typeof DETECTORS)[number];
  /** A core's density is `below` this, and that of a whole ring of cells round it is higher by `rise`. */
  readonly below?: number;
  readonly rise?: number;
  /** δ, in the velocity j/(|ψ|² + δ). */
  readonly saturation?: number;
  /** The least size of the vorticity at a core. */
  readonly threshold?: number;
  /** In rings of cells: the widest core, and the least distance between two. */
  readonly reach?: number;
}
