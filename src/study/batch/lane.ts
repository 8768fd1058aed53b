import { assertFills, FieldStorage, inSequence, type Engine, type Inputs, type Program } from "../../engine/engine.ts";
import type { Kernel } from "../../engine/kernel.ts";
import { map, store } from "../../engine/primitives.ts";
import type { Precision } from "../../formula/polynomials.ts";
import { constant, type Field } from "../../formula/tree.ts";
import { range } from "../../math/arrays.ts";
import type { Operations, Request } from "./operations.ts";

/** What one simulation takes for its engine. It has a slice of each of the real engine's fields, and queues its work. */
export class Lane implements Engine {
  readonly kind: Engine["kind"];
  readonly precision: Precision;
  readonly description: string;
  private readonly operations: Operations;
  private readonly ask: (request: Request) => void;
  /** Gives the wide field in which each of the simulation's fields lies. */
  private readonly storage = new FieldStorage<Field>();
  private readonly inUse = new Set<Field>();
  private readonly everUsed = new Set<Field>();

  constructor(operations: Operations, ask: (request: Request) => void) {
    ({ kind: this.kind, precision: this.precision, description: this.description } = operations.engine);
    this.operations = operations;
    this.ask = ask;
  }

  allocate(field: Field): void {
    const wide = this.operations.wideField(field, this.inUse);
    this.storage.add(field, wide);
    this.inUse.add(wide);
    if (this.everUsed.has(wide)) {
      const whole = { ...field, width: 1 };
      const zeros = range(field.components).map((component) => ({ ...store(whole, constant(0), component), field }));
      this.programOf(map("clear", field.shape, zeros)).run();
    }
    this.everUsed.add(wide);
  }

  release(field: Field): void {
    this.inUse.delete(this.storage.remove(field));
  }

  swap(a: Field, b: Field): void {
    this.storage.swap(a, b);
  }

  write(field: Field, values: Float64Array): void {
    assertFills(field, values);
    this.ask({ operation: this.operations.write(this.storage.of(field)), values: values.slice() });
  }

  read(field: Field): Promise<Float64Array> {
    const operation = this.operations.read(this.storage.of(field));
    return new Promise((resolve, reject) => this.ask({ operation, waiter: { resolve, reject } }));
  }

  async compile(kernels: readonly Kernel[]): Promise<Program> {
    return inSequence(kernels.map((kernel) => this.programOf(kernel)));
  }

  async submit(): Promise<void> {
    await new Promise((resolve, reject) =>
      this.ask({ operation: this.operations.nothing, waiter: { resolve, reject } }),
    );
  }

  dispose(): void {
    // The batch owns all memory.
  }

  private programOf(kernel: Kernel): Program {
    const signature = this.operations.signatures.of(kernel);
    return {
      run: (inputs: Inputs = {}) => {
        const wide = signature.fields.map((field) => this.storage.of(field));
        this.ask({ operation: this.operations.run(kernel, signature, wide), inputs: { ...inputs } });
      },
      dispose() {},
    };
  }
}
