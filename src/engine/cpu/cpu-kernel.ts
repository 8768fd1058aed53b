/**
 * A kernel as a WebAssembly module. It takes two lines at a time through all segments and transforms, one line in each
 * SIMD lane, between two line buffers that stay in the first-level cache.
 */
import { MEMBER, type Field } from "../../formula/tree.ts";
import { at, cached, product, range } from "../../math/arrays.ts";
import type { Matrix } from "../../math/matrix.ts";
import { IDLE, type FieldStorage, type Inputs, type Program } from "../engine.ts";

import { channelsOf, loadsOf, LOWEST, partsFed, reductionsOf, shapeAt, storesOf, type Kernel } from "../kernel.ts";
import { lower } from "../lowering.ts";
import { layersOf } from "../matmul/blocks.ts";
import { HOST_FUNCTIONS, IMPORTS } from "./emit-formula.ts";
import { emitMatmul } from "./emit-matmul.ts";
import { SegmentEmitter, type Addresses } from "./emit-segment.ts";
import { POINT_BYTES } from "./emit-stage.ts";
import { emitTridiagonal } from "./emit-tridiagonal.ts";
import { layoutOf, type Heap } from "./heap.ts";
import { lineFftOf } from "./line-fft.ts";
import { assemble, call, FunctionBuilder, i32, type Code } from "./wasm.ts";

/** The number of the imported FFT, which follows the functions of the host. */
const FFT = IMPORTS.length;

const hasFft = ({ segments, matrix, solves }: Kernel): boolean => segments.length > 1 && !matrix && !solves;

type RunLines = (first: number, second: number, member: number) => void;

/** In one member. */
function linesOf({ shape, axis }: Kernel): number {
  return product(shape) / (shape[MEMBER] * shape[axis]);
}

/** What takes the line buffers from each segment to the next. */
interface Transforms {
  /** The line buffer of a channel, as the segment at `position` finds and leaves it. */
  buffer(position: number, channel: number): number;
  after(position: number): Code;
}

interface ModuleParts {
  readonly addresses: Addresses;
  /** Adds a function to the module, and returns its number. */
  define(fn: FunctionBuilder): number;
  lineBuffer(length: number): number;
}

function byFft(kernel: Kernel, { addresses, lineBuffer }: ModuleParts): Transforms {
  const { shape, axis, segments } = kernel;
  const length = shape[axis];
  const buffers = range(2 * channelsOf(kernel)).map(() => lineBuffer(length));
  const buffer = (position: number, channel: number, spare = 0): number =>
    at(buffers, 2 * channel + ((position * Number(position > 0 && lineFftOf(length).changesBuffer) + spare) % 2));
  return {
    buffer,
    after: (position) =>
      at(segments, position).feeds.map((_, channel) => {
        const lines = [0, 1].map((spare) => buffer(position, channel, spare));
        return call(FFT, ...[...lines, addresses.table(lineFftOf(length).twiddles)].map(i32.const));
      }),
  };
}

function byMatrix(kernel: Kernel, matrix: Matrix, packed: number, { define, lineBuffer }: ModuleParts): Transforms {
  const input = lineBuffer(matrix.columns);
  const outputs = layersOf(matrix).map(() => lineBuffer(matrix.rows));
  const multiply = define(
    emitMatmul({ matrix, parts: partsFed(kernel), isLoneLine: linesOf(kernel) === 1, packed, input, outputs }),
  );
  return {
    buffer: (position, channel) => (position === 0 ? input : at(outputs, channel)),
    after: (position) => (position === 0 ? call(multiply) : []),
  };
}

function bySolve(kernel: Kernel, { define, lineBuffer }: ModuleParts): Transforms {
  const length = kernel.shape[kernel.axis];
  const buffers = range(channelsOf(kernel)).map(() => lineBuffer(length));
  const solve = define(emitTridiagonal(length, buffers));
  return { buffer: (_, channel) => at(buffers, channel), after: (position) => (position === 0 ? call(solve) : []) };
}

function emitModule(
  kernel: Kernel,
  addresses: Addresses,
  allocate: (bytes: number) => number,
  packed?: number,
): Uint8Array<ArrayBuffer> {
  const { axis, segments, matrix } = kernel;
  const functions: FunctionBuilder[] = [];
  const imports = hasFft(kernel) ? [...IMPORTS, { name: "fft", arity: 3, takesAddresses: true }] : IMPORTS;
  const define = (fn: FunctionBuilder): number => imports.length + functions.push(fn) - 1;
  const parts = { addresses, define, lineBuffer: (length: number) => allocate(length * POINT_BYTES) };
  const transforms = matrix
    ? byMatrix(kernel, matrix, packed!, parts)
    : (kernel.solves ? bySolve : byFft)(kernel, parts);

  const main = new FunctionBuilder(3);
  segments.forEach((segment, position) => {
    const buffers = (channel: number): number => transforms.buffer(position, channel);
    const pointwise = define(new SegmentEmitter(segment, shapeAt(kernel, position), axis, addresses, buffers).emit());
    main.body.push(call(pointwise, ...range(3).map((i) => main.parameter(i))), transforms.after(position));
  });
  define(main);
  return assemble(imports, functions);
}

interface CompileOptions {
  /** The address of the kernel's matrix. */
  readonly packed?: number;
  /** Whether the kernel reads no field and has its results to itself, so that they last while its arguments do. */
  readonly isTable?: boolean;
}

/** Compiles the segments of a kernel; its `finish` is left to the caller. */
export async function compileCpuKernel(
  kernel: Kernel,
  heap: Heap,
  storage: FieldStorage<number>,
  { packed, isTable = false }: CompileOptions = {},
): Promise<Program> {
  const { segments, argumentCount, writeArguments } = lower(kernel.segments, "f64");
  const fields: Field[] = [...new Set([...loadsOf(segments), ...storesOf(segments)].map(({ field }) => field))];
  const reductions = reductionsOf(segments).map((reduction) => ({ reduction, layout: layoutOf(reduction.field) }));

  const owned: number[] = [];
  const allocate = (bytes: number): number => at(owned, owned.push(heap.allocate(bytes)) - 1);
  const pointers = allocate(4 * fields.length);
  const argumentBlock = allocate(8 * argumentCount);
  const accumulators = allocate(16 * reductions.length);
  const tables = new Map<Float64Array, number>();
  const longestLine = Math.max(kernel.shape[kernel.axis], kernel.matrix?.columns ?? 0);
  const spills = new Map<number, number>();
  const addresses: Addresses = {
    fieldPointer: (field) => pointers + 4 * fields.indexOf(field),
    argument: (slot) => argumentBlock + 8 * slot,
    accumulator: (wanted) => accumulators + 16 * reductions.findIndex(({ reduction }) => reduction === wanted),
    spill: (number) => cached(spills, number, () => allocate(16 * longestLine)),
    table: (values) =>
      cached(tables, values, () => {
        const address = allocate(values.byteLength);
        heap.f64.set(values, address / 8);
        return address;
      }),
  };

  const bytes = emitModule({ ...kernel, segments }, addresses, allocate, packed);
  const host: WebAssembly.ModuleImports = { memory: heap.memory, ...HOST_FUNCTIONS };
  if (hasFft(kernel)) {
    const { exports } = await WebAssembly.instantiate(await lineFftOf(kernel.shape[kernel.axis]).module, { host });
    host["fft"] = exports["run"]!;
  }
  const { instance } = await WebAssembly.instantiate(bytes, { host });
  const runLines = instance.exports["run"] as RunLines;
  const batch = kernel.shape[MEMBER];
  const lines = linesOf(kernel);

  const latestArguments = new Map<number, Float64Array>();
  function isUpToDate(member: number): boolean {
    const given = heap.f64.subarray(argumentBlock / 8, argumentBlock / 8 + argumentCount);
    if (latestArguments.get(member)?.every((value, slot) => value === given[slot])) return true;
    latestArguments.set(member, given.slice());
    return false;
  }

  function runMember(inputs: Inputs, member: number): void {
    const memory = heap.f64;
    const lanesOf = (i: number): number => accumulators / 8 + 2 * i;
    writeArguments(inputs, member, memory, argumentBlock / 8);
    if (isTable && isUpToDate(member)) return;
    reductions.forEach(({ reduction }, i) =>
      memory.fill(reduction.kind === "sum" ? 0 : LOWEST, lanesOf(i), lanesOf(i + 1)),
    );

    for (let line = 0; line < lines; line += 2) runLines(line, Math.min(line + 1, lines - 1), member);

    reductions.forEach(({ reduction: { kind, field, component }, layout }, i) => {
      const [first, second] = [at(memory, lanesOf(i)), at(memory, lanesOf(i) + 1)];
      const target = storage.of(field) + member * layout.strides[MEMBER] + component * layout.componentStride;
      memory[target / 8] = kind === "sum" ? first + second : Math.max(first, second);
    });
  }

  return {
    run(inputs = {}) {
      fields.forEach((field, i) => (heap.u32[pointers / 4 + i] = storage.of(field)));
      const idle = (inputs[IDLE] ?? []) as readonly number[];
      for (let member = 0; member < batch; member++) if (!idle[member]) runMember(inputs, member);
    },
    dispose: () => owned.splice(0).forEach((address) => heap.free(address)),
  };
}
