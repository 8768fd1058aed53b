/** The FFT of a line buffer. All kernels of one length share its module, so that it is compiled and optimised once. */
import { remembered, total } from "../../math/arrays.ts";
import { chooseRadices, stagesOf, twiddlesOf, type Stage } from "../fft/stockham.ts";
import { emitStage } from "./emit-stage.ts";
import { assemble, call, FunctionBuilder, i32, when } from "./wasm.ts";

/** A larger butterfly would not fit the sixteen vector registers of x86-64. */
export const LARGEST_RADIX = 4;

interface LineFft {
  /** In the order in which they run, each with the place of its twiddles. Each moves the line to the other buffer. */
  readonly stages: readonly (Stage & { readonly offset: number })[];
  readonly twiddles: Float64Array;
}

export const lineFftOf = remembered((length: number): LineFft => {
  const stages = stagesOf(chooseRadices(length, LARGEST_RADIX)).toReversed();
  const tables = stages.map(twiddlesOf);
  const offsetOf = (stage: number): number => total(tables.slice(0, stage).map((table) => table.length));
  const twiddles = new Float64Array(offsetOf(stages.length));
  tables.forEach((table, stage) => twiddles.set(table, offsetOf(stage)));
  return { stages: stages.map((stage, i) => ({ ...stage, offset: offsetOf(i) })), twiddles };
});

/** Its "run" takes the addresses of the data, of a spare line buffer and of the twiddles, and whether to run the last stage. */
export const fftModuleOf = remembered(({ length, isShared }: { length: number; isShared: boolean }) => {
  const { stages } = lineFftOf(length);
  const main = new FunctionBuilder(4);
  stages.forEach(({ offset }, stage) => {
    const twiddles = i32.add(main.parameter(2), i32.const(8 * offset));
    const run = call(stage, main.parameter(stage % 2), main.parameter(1 - (stage % 2)), twiddles);
    main.body.push(stage === stages.length - 1 ? when(main.parameter(3), run) : run);
  });
  return WebAssembly.compile(assemble([], [...stages.map((stage) => emitStage(length, stage)), main], isShared));
});
