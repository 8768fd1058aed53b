import { MEMBER, type Field } from "../../formula/tree.ts";
import { assertFills, FieldStorage, inSequence, numbersIn, numbersPerPoint } from "../engine.ts";
import type { Engine, Program } from "../engine.ts";
import { withSmoothLength } from "../fft/bluestein.ts";
import type { Kernel } from "../kernel.ts";
import { MatrixStore } from "../matmul/matrix-store.ts";
import { map } from "../primitives.ts";
import { Workspace } from "../workspace.ts";
import { compileCpuKernel } from "./cpu-kernel.ts";
import { Heap, layoutOf } from "./heap.ts";
import { tabulateFactors } from "./line-factors.ts";

/** How long the engine may hold its thread before timers, input and signals get a turn. */
const TURN_MILLISECONDS = 25;

/** f64 on one thread, in WebAssembly SIMD generated from the kernels. Programs run as they are queued. */
export class CpuEngine implements Engine {
  readonly kind = "cpu";
  readonly precision = "f64";
  readonly description = "WebAssembly SIMD";
  private readonly heap = new Heap();
  private readonly storage = new FieldStorage<number>();
  private readonly matrices = new MatrixStore(this);
  private turnStart = performance.now();

  allocate(field: Field): void {
    this.storage.add(field, this.heap.allocate(layoutOf(field).bytes));
  }

  release(field: Field): void {
    this.heap.free(this.storage.remove(field));
  }

  write(field: Field, values: Float64Array): void {
    assertFills(field, values);
    this.forEachRow(field, (row, offset) => row.set(values.subarray(offset, offset + row.length)));
  }

  read(field: Field): Promise<Float64Array> {
    const values = new Float64Array(numbersIn(field));
    this.forEachRow(field, (row, offset) => values.set(row, offset));
    return Promise.resolve(values);
  }

  swap(a: Field, b: Field): void {
    this.storage.swap(a, b);
  }

  async compile(kernels: readonly Kernel[]): Promise<Program> {
    const workspace = new Workspace(this);
    const programs = kernels.map(withSmoothLength).flatMap((kernel) => {
      const { label, shape, finish } = kernel;
      const { tables, segments } = tabulateFactors(kernel, workspace);
      return [
        ...tables.map((table) => compileCpuKernel(table, this.heap, this.storage, { isTable: true })),
        this.compilePass({ ...kernel, segments }),
        ...(finish.length > 0 ? [this.compilePass(map(label, [1, 1, 1, shape[MEMBER]], finish))] : []),
      ];
    });
    return inSequence(await Promise.all(programs), () => workspace.dispose());
  }

  async submit(): Promise<void> {
    if (performance.now() - this.turnStart < TURN_MILLISECONDS) return;
    await new Promise((resolve) => setTimeout(resolve));
    this.turnStart = performance.now();
  }

  dispose(): void {
    // The memory goes to the garbage collector with the engine.
  }

  private compilePass(pass: Kernel): Promise<Program> {
    const { heap, storage } = this;
    if (!pass.matrix) return compileCpuKernel(pass, heap, storage);
    return this.matrices.lend(pass.matrix, (packed) =>
      compileCpuKernel(pass, heap, storage, { packed: storage.of(packed) }),
    );
  }

  /** Visits the padded rows in host order, each with its offset in the host's array. */
  private forEachRow(field: Field, visit: (row: Float64Array, offset: number) => void): void {
    const [nx, ny] = field.shape;
    const [, rowStride, planeStride] = layoutOf(field).strides;
    const length = nx * numbersPerPoint(field);
    for (let row = 0; row * length < numbersIn(field); row++) {
      const start = (this.storage.of(field) + (row % ny) * rowStride + Math.floor(row / ny) * planeStride) / 8;
      visit(this.heap.f64.subarray(start, start + length), row * length);
    }
  }
}
