/** Whole shaders: the files of shaders/, filled with generated formulas. */
import finishTemplate from "../../../shaders/finish.wgsl?raw";
import lineTemplate from "../../../shaders/line-fft.wgsl?raw";
import mapTemplate from "../../../shaders/map.wgsl?raw";
import matmulTemplate from "../../../shaders/matmul.wgsl?raw";
import math from "../../../shaders/math.wgsl?raw";
import reductionTemplate from "../../../shaders/reduction.wgsl?raw";
import tridiagonalTemplate from "../../../shaders/tridiagonal.wgsl?raw";
import { AXES, MEMBER, withAxis, type Field, type Shape } from "../../formula/tree.ts";
import { at, product } from "../../math/arrays.ts";
import type { Matrix } from "../../math/matrix.ts";
import { IDLE } from "../engine.ts";
import { channelsInto, channelsOf, finishOf, LOWEST, partsFed, reductionsOf } from "../kernel.ts";
import type { Kernel, Reduction, Segment } from "../kernel.ts";
import { lower, type Lowered } from "../lowering.ts";
import { blocksOf } from "../matmul/blocks.ts";
import { emitButterfly, emitChain } from "./emit-chain.ts";
import { literal } from "./emit-formula.ts";
import { element, emitSegment } from "./emit-segment.ts";
import type { Pass } from "./four-step.ts";
import { exchangeBytes, maxThreads, planLines, type Limits, type LinePlan } from "./line-plan.ts";
import { planMatmul, WORD_BYTES } from "./matmul-plan.ts";
import { Resources } from "./resources.ts";
import { seatingOf } from "./seating.ts";
import { fillShader } from "./template.ts";
import { planTridiagonal } from "./tridiagonal-plan.ts";

export interface Shader {
  readonly label: string;
  readonly code: string;
  readonly resources: Resources;
  readonly batch: number;
  readonly groupsPerMember: number;
  readonly writeArguments: Lowered["writeArguments"];
}

/** A reducing thread sums this many points by itself, before the barriers of the tree. */
const POINTS_PER_REDUCING_THREAD = 8;
const FINISH_THREADS = 64;

function sumsFirst(segments: readonly Segment[]): Reduction[] {
  return reductionsOf(segments).toSorted((a, b) => Number(a.kind === "max") - Number(b.kind === "max"));
}

/** What all kinds of shader share: lowered segments as functions, their buffers and the reduction code. */
class ShaderBuilder {
  readonly resources: Resources;
  private readonly lowered: Lowered;
  private readonly functions: string[];
  private readonly batch: number;
  private readonly limits: Limits;
  /** The argument that tells an idle member. It follows those of the formulas. */
  private readonly idleSlot: number | undefined;

  constructor(kernel: Omit<Kernel, "label" | "axis" | "finish">, limits: Limits) {
    const { segments, shape } = kernel;
    this.lowered = lower(segments, "f32");
    this.batch = shape[MEMBER];
    this.limits = limits;
    this.resources = new Resources(this.lowered.argumentCount + Number(kernel.skipsIdle ?? false), this.batch);
    this.idleSlot = kernel.skipsIdle ? this.lowered.argumentCount : undefined;
    const context = { shape, resources: this.resources, reductions: sumsFirst(this.lowered.segments) };
    this.functions = this.lowered.segments.flatMap((segment, i) =>
      emitSegment(`segment${i}`, segment, channelsInto(kernel, i), context),
    );
  }

  /** Adds the reduction code, and returns the words of workgroup memory that it needs. */
  addReduction(reductions: readonly Reduction[], threads: number, wordBytes: number, leavesPartials: boolean): number {
    if (reductions.length === 0) return 0;
    const atOnce = Math.min(
      reductions.length,
      Math.floor(this.limits.maxComputeWorkgroupStorageSize / (threads * wordBytes)),
    );
    this.resources.usePartials();
    this.functions.push(
      fillShader(reductionTemplate, {
        reductions: reductions.length,
        sums: reductions.filter(({ kind }) => kind === "sum").length,
        startingValues: reductions.map(({ kind }) => literal(kind === "sum" ? 0 : LOWEST)).join(", "),
        atOnce,
        leavesPartials,
      }),
    );
    return atOnce * threads;
  }

  build(
    label: string,
    groupsPerMember: number,
    template: string,
    values: Parameters<typeof fillShader>[1],
    extra: string[] = [],
  ): Shader {
    const { resources, batch, lowered, idleSlot } = this;
    const skipIdle = idleSlot === undefined ? "" : `if (${resources.argument(idleSlot, "member")} != 0.0) { return; }`;
    const writeArguments: Shader["writeArguments"] = (inputs, member, target, offset) => {
      lowered.writeArguments(inputs, member, target, offset);
      if (idleSlot !== undefined) target[offset + idleSlot] = at(inputs[IDLE] as readonly number[], member);
    };

    const declarations = [...resources.declarations(), math, ...extra, ...this.functions].join("\n");
    const code = fillShader(template, { ...values, groupsPerMember, declarations, skipIdle });
    return { label, code, resources, batch, groupsPerMember, writeArguments };
  }
}

export function mapShader({ label, shape, segments, skipsIdle }: Pass, limits: Limits): Shader {
  const builder = new ShaderBuilder({ segments, shape, skipsIdle }, limits);
  const threads = maxThreads(limits);
  const tileWords = builder.addReduction(sumsFirst(segments), threads, 4, true);
  const reduces = tileWords > 0;
  const pointsPerThread = reduces ? POINTS_PER_REDUCING_THREAD : 1;
  const groups = Math.ceil(product(shape) / shape[MEMBER] / (threads * pointsPerThread));
  return builder.build(label, groups, mapTemplate, {
    shape: shape.join(", "),
    threads,
    pointsPerThread,
    reduces,
    tileWords,
  });
}

export function geometryOf(pass: Pass): {
  length: number;
  lineGrid: Shape;
  count: number;
  channels: number;
  strided: boolean;
} {
  const { shape, axis, subLines } = pass;
  const lineGrid = withAxis(shape, axis, subLines);
  const strided = product(lineGrid.slice(0, axis + 1)) > 1;
  return {
    length: shape[axis] / subLines,
    lineGrid,
    count: product(lineGrid) / shape[MEMBER],
    channels: channelsOf(pass),
    strided,
  };
}

/** From one point of a line to the next. */
function stepOf(pass: Pass): string {
  return AXES.map((axis) => (axis === pass.axis ? pass.subLines : 0)).join(", ");
}

export function planPass(pass: Pass, limits: Limits): LinePlan | undefined {
  return planLines(geometryOf(pass), limits);
}

export function lineShader(pass: Pass, limits: Limits, plan = planPass(pass, limits)): Shader {
  const { label, segments } = pass;
  const { length, lineGrid, count, strided } = geometryOf(pass);
  if (!plan) throw new Error(`The lines of "${label}" do not fit a workgroup`);

  const builder = new ShaderBuilder(pass, limits);
  const seating = seatingOf(plan, strided);
  const chain = emitChain(
    length,
    segments.map(({ feeds }) => feeds.length),
    plan,
    seating,
    builder.resources,
  );
  const wordBytes = plan.byParts ? 4 : 8;
  const exchangeWords = plan.radices.length > 1 ? exchangeBytes(length, plan) / wordBytes : 1;
  const reductionWords = builder.addReduction(
    sumsFirst(segments),
    plan.linesPerGroup * plan.threadsPerLine,
    wordBytes,
    true,
  );
  const values = {
    length,
    step: stepOf(pass),
    lineGrid: lineGrid.join(", "),
    lines: plan.linesPerGroup,
    threadsPerLine: plan.threadsPerLine,
    byParts: plan.byParts,
    ...seating,
    tileWords: Math.max(exchangeWords, reductionWords),
    reduces: reductionWords > 0,
    chain: chain.join("\n  "),
  };
  const butterflies = [...new Set(plan.radices)].flatMap(emitButterfly);
  return builder.build(label, Math.ceil(count / plan.linesPerGroup), lineTemplate, values, butterflies);
}

export function matmulShader(pass: Pass, matrix: Matrix, packed: Field, limits: Limits): Shader {
  const { lineGrid, count, strided } = geometryOf(pass);
  const blocks = blocksOf(matrix);
  const plan = planMatmul(blocks, count, pass.shape[MEMBER], limits);

  const builder = new ShaderBuilder(pass, limits);
  builder.resources.usePacked(packed);
  const reductionWords = builder.addReduction(sumsFirst(pass.segments), plan.threads, WORD_BYTES, true);
  return builder.build(pass.label, plan.groupsPerMember, matmulTemplate, {
    ...plan,
    rows: matrix.rows,
    columns: matrix.columns,
    parities: blocks.parities,
    blocks: blocks.all.length,
    strips: blocks.strips * blocks.all.length,
    depth: blocks.depth,
    mirroredRows: blocks.mirror === "rows",
    mirroredColumns: blocks.mirror === "columns",
    complexEntries: matrix.im !== undefined,
    complexValues: partsFed(pass).includes("im"),
    step: stepOf(pass),
    lineGrid: lineGrid.join(", "),
    strided,
    tileWords: Math.max(plan.words, reductionWords),
    reduces: reductionWords > 0,
  });
}

/** `allocate` gives a complex field of a shape, for lines too long for the threads' own memory. */
export function tridiagonalShader(pass: Pass, allocate: (shape: Shape) => Field, limits: Limits): Shader {
  const { lineGrid, ...lines } = geometryOf(pass);
  const batch = pass.shape[MEMBER];
  const plan = planTridiagonal(lines, batch, limits);

  const builder = new ShaderBuilder(pass, limits);
  const spills = plan.spilled > 0;
  if (spills) builder.resources.useSpill(allocate([plan.spilled, 1, 1, batch]), "Kept");
  const threads = plan.linesPerGroup * plan.threadsPerLine;
  const reductionWords = builder.addReduction(sumsFirst(pass.segments), threads, 8, true);
  return builder.build(pass.label, plan.groupsPerMember, tridiagonalTemplate, {
    ...lines,
    ...plan,
    spills,
    step: stepOf(pass),
    lineGrid: lineGrid.join(", "),
    tileWords: Math.max(plan.words, reductionWords),
    reduces: reductionWords > 0,
  });
}

export function finishShader(pass: Pass, partialsPerMember: number, limits: Limits): Shader {
  const builder = new ShaderBuilder(
    { segments: [finishOf(pass)], shape: [1, 1, 1, pass.shape[MEMBER]], skipsIdle: pass.skipsIdle },
    limits,
  );
  const reductions = sumsFirst(pass.segments);
  const reduces = reductions.length > 0;
  const threads = reduces ? Math.min(FINISH_THREADS, partialsPerMember) : 1;
  const storeTotals = reductions.map(
    ({ field, component }, slot) =>
      `${builder.resources.field(field, "write")}[${element(field, component)}] = totals[${slot}];`,
  );
  const tileWords = builder.addReduction(reductions, threads, 4, false);
  const values = { threads, partialsPerMember, reduces, tileWords, storeTotals: storeTotals.join("\n    ") };
  return builder.build(`${pass.label}, finish`, 1, finishTemplate, values);
}
