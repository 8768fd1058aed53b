/** What a method is given and what it must provide. The scheduler decides when it runs. */
import type { Inputs } from "../engine/engine.ts";
import type { Workspace } from "../engine/workspace.ts";
import type { Field, Real } from "../formula/tree.ts";
import type { Hamiltonian } from "../model/hamiltonian.ts";

/** What an equation may have beyond one component with -½∇², V, local interactions and rotation. */
export type Feature =
  | "components"
  /** A linear term that mixes the components at each point. */
  | "coupling"
  /** A nonlinear one. */
  | "exchange"
  /** Other summands, or other symbols, than those of H₀ and L_z. */
  | "dispersion"
  /** Such summands whose basis is larger than the space, so that they have no exact flow. */
  | "flowless"
  | "nonlocal"
  | "loss";

/**
 * dψ = -iHψ dt - γ(H - μ)ψ dt - (Γ/2)ψ dt + dW, projected on the space, with ⟨|dW|²⟩ = 2γT dt in each mode.
 * Γ is the Hamiltonian's rate of loss. γ, μ and T are formulas of the parameters and the time.
 */
export interface Equation {
  readonly hamiltonian: Hamiltonian;
  /** Each with a key of the scene that asks for it. */
  readonly features: ReadonlyMap<Feature, string>;
  /** The part of the model's V that the space's H₀ leaves out, in the variables x, y and z. */
  readonly perturbation: Real;
  /** The energy density beside that of V and g, in x, y, z and `density`. */
  readonly localEnergy: Real;
  /** Ω. */
  readonly rotation: Real;
  readonly damping: Real;
  /** Without one, μ = ⟨H⟩, so that damping takes no atoms. */
  readonly chemicalPotential: Real | undefined;
  readonly temperature: Real;
}

/** The circumstances in which a method takes over a state. */
export interface Start {
  readonly parameters: Readonly<Record<string, number>>;
  readonly time: number;
  /** ∫|ψ|²: of all members, or of each. */
  readonly norm: number | readonly number[];
  /** One for each member. */
  readonly chemicalPotential: readonly number[];
  /** For several components: the inputs of the Hamiltonian's `mixture`. */
  readonly mixture?: Inputs;
}

export interface StepperStart extends Start {
  readonly dt: number;
  /** Steps that the state has behind it, for a method that alternates. */
  readonly stepsTaken: number;
  /** Whether collapse is possible, and so worth watching for closely. */
  readonly attractive: boolean;
  /** For a method that draws noise. */
  readonly seed?: number;
}

/** Here `dt` is only the first step to try. */
export interface AdaptiveStart extends StepperStart {
  /** On the error of one step, as a share of ‖ψ‖. */
  readonly tolerance: number;
  /** The scale of time on which the equation acts. */
  readonly typicalStep: number;
}

type Kept = Readonly<Record<"start" | "now", number>>;

/** What happened between `begin` and the last `synchronise`. */
export interface StepperRecord {
  /** The fraction of the norm that rescaling has put back, where the equation itself conserves it. */
  readonly normCorrection: number;
  /** The largest -n·dU/dn seen on the way. */
  readonly attraction: number;
  /** What the scheme keeps in place of the whole energy and the norm of ψ. */
  readonly invariants?: { readonly energy?: Kept; readonly norm: Kept };
  /** What spoils the result, if the method knows of something. */
  readonly warning?: string;
}

/** Advances a state of its own, so that looking at a run never changes it. */
export interface Stepper {
  /** Takes the state from ψ. */
  begin(start: StepperStart): void;
  /** Queues one step. */
  step(): void;
  /**
   * For a method whose steps can fall short on the device. It resolves with how many of the latest steps are undone,
   * and must be queued again. Call it before `synchronise`, and at least every `stride()` steps.
   */
  review?(): Promise<number>;
  stride?(): number;
  /** Overwrites ψ with the state after the steps so far, of which there is at least one. Steps may follow. */
  synchronise(): void;
  /** One for each member. */
  record(): Promise<StepperRecord[]>;
}

/** Where one member stands. */
export interface StepProgress {
  /** Since `begin`, at the end of the last step that was kept. */
  readonly elapsed: number;
  /** The next step that it will try. */
  readonly dt: number;
  /** Since the last call of `progress`. The short step that arrives is not among them. */
  readonly accepted: number;
  readonly rejected: number;
  /** Whether the last attempt reached its time. */
  readonly hasArrived: boolean;
}

/** A stepper that chooses its own steps. `synchronise` is valid once all members have arrived. */
export interface AdaptiveStepper extends Pick<Stepper, "synchronise" | "record"> {
  begin(start: AdaptiveStart): void;
  /** Queues one try at a step towards the time `elapsed` after the start. Further tries after arriving change nothing. */
  attempt(elapsed: number, hasEquationChanged?: boolean): void;
  progress(): Promise<StepProgress[]>;
}

export interface MinimiserStart extends Start {
  readonly tolerance: number;
  /** A step to keep to, for a method with a `restOrder`. */
  readonly dt?: number;
  /** ε, for a method that has a `regularisation`. */
  readonly regularisation?: number;
  /** The largest energy that matters in the starting states; a first step size can come from it. */
  readonly energyScale: number;
}

/** How one member moves in imaginary time. */
export interface Motion {
  /** ‖dψ/dτ‖/‖ψ‖, over the last stride. */
  readonly rate: number;
  /** Whether it goes to and fro, and shows no sign of stopping. */
  readonly swings: boolean;
  /** The largest -n·dU/dn. */
  readonly attraction: number;
}

export interface Minimiser {
  /** Steps between two calls of `residuals`. */
  readonly stride: number;
  /** Queues one step for all members. */
  step(): void;
  /** Brings ψ up to date, and returns ‖Hψ - μψ‖/‖ψ‖ for each member. */
  residuals(): Promise<number[]>;
  /** Names the members that need no steps for now. They may still take them. */
  pause?(members: readonly boolean[]): void;
  /** The residual that the rounding of the method's own steps leaves at present, if that can exceed the grid's. */
  roundingFloor?(): number;
  /** For a method with a `restOrder`: one for each member, as of the last call of `residuals`. */
  motions?(): readonly Motion[];
  /** For a method with a `regularisation`, whose residuals are those of that energy: the same, per particle. */
  regularisedEnergies?(): readonly number[];
  /** For a method whose state is more than ψ: the share of its norm that is not in ψ. */
  ghosts?(): Promise<number[]>;
}

/** How fast the equation acts on a state: E_max, the largest |U|, n·dU/dn and |n·dU/dn|, Ω and μ. */
export type Rates = Readonly<
  Record<"highestEnergy" | "potentialPeak" | "repulsion" | "meanField" | "rotation" | "chemicalPotential", number>
>;

export interface StepLimit {
  readonly dt: number;
  /** What happens beyond it. */
  readonly danger: string;
  /** Whether the grid plays no part in it. */
  readonly isOfPotential?: boolean;
}

interface MethodRecord {
  readonly id: string;
  readonly summary: string;
  readonly source: string;
  /** The registry refuses an equation with any other feature, so that no term is ever dropped unseen. */
  readonly takes?: readonly Feature[];
  /** Why the method cannot serve an equation, as words that follow its id. Undefined if it can. */
  refusal(equation: Equation): string | undefined;
  /** Whether it comes before the registry's order. */
  isDefaultFor?(equation: Equation): boolean;
  /** Where it gives one, this stands in for any `stabilityLimit`. */
  stepLimit?(rates: Rates, equation: Equation): StepLimit | undefined;
}

export interface EvolveMethod extends MethodRecord {
  readonly kind: "evolve";
  /** Of the global error in dt. A generic test measures it. */
  readonly order: number;
  /** Beyond this value of dt·E_max the method is unstable. For an explicit one it bounds dt·max|U| instead. */
  readonly stabilityLimit: number;
  /** Whether it steps the local terms by their slope, and not by their flow. */
  readonly isExplicit?: boolean;
  /** Whether it keeps to rounding the `invariants` of its record, or else the whole energy. Its drift is theirs. */
  readonly isConservative?: boolean;
  /** What to do about a drift, if a lower dt is not all. */
  readonly driftAdvice?: string;
  createStepper(workspace: Workspace, equation: Equation, psi: Field): Promise<Stepper>;
  /** For a method that estimates its own error. */
  readonly createAdaptiveStepper?: (workspace: Workspace, equation: Equation, psi: Field) => Promise<AdaptiveStepper>;
}

export interface GroundMethod extends MethodRecord {
  readonly kind: "ground";
  /** The default limit on a stage's steps. */
  readonly maxSteps: number;
  /** For a method that takes steps in imaginary time: at a fixed dt it rests O(dt^restOrder) from the true state. */
  readonly restOrder?: number;
  /** For a method whose dt is part of its model, and so stays as it is: the default. */
  ownStep?(rates: Rates, equation: Equation): number;
  /** For such a method, the shortest dt that means something. */
  leastStep?(equation: Equation): number;
  /** For a method that minimises the energy smoothed below a density ε: the default of that. */
  readonly regularisation?: number;
  /** How many times more than a plain step it rounds. */
  readonly roundingGain?: number;
  /** Whether it finds the least of E - μN, if the equation has a chemical potential. Others are never given one. */
  readonly holdsChemicalPotential?: boolean;
  /** For a method that follows ψ_τ = -(H - μ)ψ: its stepper, and that stepper's order. */
  readonly flow?: Pick<EvolveMethod, "order" | "createStepper">;
  createMinimiser(workspace: Workspace, equation: Equation, psi: Field, start: MinimiserStart): Promise<Minimiser>;
}

export type Method = EvolveMethod | GroundMethod;
