/** The FFT of a line buffer. All kernels of one length share its module, so that it is compiled and optimised once. */
import { remembered, total } from "../../math/arrays.ts";
import { chooseRadices, stagesOf, twiddlesOf } from "../fft/stockham.ts";
import { emitStage } from "./emit-stage.ts";
import { assemble, call, FunctionBuilder, i32 } from "./wasm.ts";

/** A larger butterfly would not fit the sixteen vector registers of x86-64. */
const LARGEST_RADIX = 4;

export interface LineFft {
  /** Its "run" takes the addresses of the data, of a spare line buffer and of the twiddles. */
  readonly module: Promise<WebAssembly.Module>;
  readonly twiddles: Float64Array;
  /** Whether the result is left in the spare buffer. */
  readonly changesBuffer: boolean;
}

export const lineFftOf = remembered((length: number): LineFft => {
  const stages = stagesOf(chooseRadices(length, LARGEST_RADIX)).toReversed();
  const tables = stages.map(twiddlesOf);
  const twiddles = new Float64Array(total(tables.map((table) => table.length)));
  const main = new FunctionBuilder(3);
  let offset = 0;
  tables.forEach((table, stage) => {
    const own = i32.add(main.parameter(2), i32.const(8 * offset));
    main.body.push(call(stage, main.parameter(stage % 2), main.parameter(1 - (stage % 2)), own));
    twiddles.set(table, offset);
    offset += table.length;
  });
  const bytes = assemble([], [...stages.map((stage) => emitStage(length, stage)), main]);
  return { module: WebAssembly.compile(bytes), twiddles, changesBuffer: stages.length % 2 === 1 };
});
