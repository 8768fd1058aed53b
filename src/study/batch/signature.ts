/** Tells when two simulations ask for the same kernel, each on fields of its own. */
import { rootsOf, finishOf, type Kernel, type Statement } from "../../engine/kernel.ts";
import { fold } from "../../formula/graph.ts";
import type { Field, Real } from "../../formula/tree.ts";
import { cached } from "../../math/arrays.ts";

export interface Signature {
  /** Equal for kernels that differ in nothing but their `fields`. */
  readonly number: number;
  readonly fields: readonly Field[];
  readonly variables: readonly string[];
}

export const layoutKey = ({ type, shape, components }: Field): string => [type, shape, components].join();

export class Signatures {
  private readonly numbers = new Map<string, number>();
  private readonly arrays = new WeakMap<Float64Array, number>();

  get size(): number {
    return this.numbers.size;
  }

  of(kernel: Kernel): Signature {
    const [fields, variables] = [new Map<Field, string>(), new Set<string>()];
    const nameOf = (field: Field): string => cached(fields, field, () => `${fields.size} ${layoutKey(field)}`);
    const describe = (node: Real): unknown => {
      switch (node.kind) {
        case "operator":
          return node.operator;
        case "constant":
          return Object.is(node.value, -0) ? "-0" : node.value;
        case "variable":
          variables.add(node.name);
          return node.name;
        case "table":
          return this.ofArray(node.values);
        case "load":
          return [nameOf(node.field), node.component, node.part];
        default:
          return JSON.stringify({ ...node, args: undefined });
      }
    };
    const ofNode = fold<number>((node, args) => this.numberOf(`${node.kind} ${describe(node)} ${args}`));
    const target = ({ kind, field, component }: Statement): unknown => [kind, nameOf(field), component];
    const { shape, axis, matrix, solves, segments } = kernel;
    const whole = [
      [shape, axis, solves, matrix && [matrix.rows, this.ofArray(matrix.re), matrix.im && this.ofArray(matrix.im)]],
      [...segments, finishOf(kernel)].map((segment) => [rootsOf(segment).map(ofNode), segment.statements.map(target)]),
    ];
    return { number: this.numberOf(JSON.stringify(whole)), fields: [...fields.keys()], variables: [...variables] };
  }

  private numberOf(key: string): number {
    return cached(this.numbers, key, () => this.numbers.size);
  }

  private ofArray(values: Float64Array): number {
    if (!this.arrays.has(values)) this.arrays.set(values, this.numberOf(`array ${values.join()}`));
    return this.arrays.get(values)!;
  }
}
