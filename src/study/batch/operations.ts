/** What lanes can ask for. Equal requests get the same operation, which then serves them all at once. */
import { IDLE, numbersIn, type Engine, type Inputs, type Program } from "../../engine/engine.ts";
import type { Kernel } from "../../engine/kernel.ts";
import { Workspace } from "../../engine/workspace.ts";
import { lookUp } from "../../formula/evaluate.ts";
import { MEMBER, withAxis, type Field } from "../../formula/tree.ts";
import { at, cached, product, range } from "../../math/arrays.ts";
import { layoutKey, Signatures, type Signature } from "./signature.ts";
import { widen } from "./widen.ts";

export interface Request {
  readonly operation: Operation;
  readonly inputs?: Inputs;
  readonly values?: Float64Array;
  readonly waiter?: { resolve(values: Float64Array): void; reject(error: unknown): void };
}

export interface Operation {
  /** Kernels are numbered as they first run. */
  readonly place?: number;
  /** The points that it works on for each lane. */
  readonly points: number;
  /** There is an entry for each lane, which is undefined for those that sit this out. */
  serve(requests: readonly (Request | undefined)[]): Promise<void>;
}

/** The inputs of the wide kernel. A value that all lanes share stays one number. */
function joinInputs(requests: readonly (Request | undefined)[], names: readonly string[], batch: number): Inputs {
  const anyone = requests.find((request) => request !== undefined)!;
  const joined = names.map((name) => {
    const values = requests.map((request) => lookUp((request ?? anyone).inputs!, name));
    if (values.every((value) => typeof value === "number" && value === values[0])) return [name, values[0]];
    return [
      name,
      values.flatMap((value) => range(batch).map((i) => (typeof value === "number" ? value : at(value, i)))),
    ];
  });
  return Object.fromEntries(joined);
}

export class Operations {
  readonly engine: Engine;
  readonly signatures = new Signatures();
  readonly nothing: Operation = {
    place: -1,
    points: 0,
    serve: async (requests) => requests.forEach((request) => request?.waiter!.resolve(new Float64Array())),
  };
  private readonly lanes: number;
  private readonly workspace: Workspace;
  private readonly wideFields = new Map<string, Field[]>();
  private readonly serials = new Map<Field, number>();
  private readonly places = new Map<number, number>();
  private readonly known = new Map<string, Operation>();

  constructor(engine: Engine, lanes: number) {
    this.engine = engine;
    this.lanes = lanes;
    this.workspace = new Workspace(engine);
  }

  /** The first of the right layout that the lane is not using, so that lanes with the same past choose alike. */
  wideField(field: Field, inUse: ReadonlySet<Field>): Field {
    const fitting = cached(this.wideFields, layoutKey(field), () => []);
    const free = fitting.find((wide) => !inUse.has(wide));
    if (free) return free;
    const shape = withAxis(field.shape, MEMBER, this.lanes * field.shape[MEMBER]);
    const wide = this.workspace.adopt({ ...field, shape });
    this.serials.set(wide, this.serials.size);
    fitting.push(wide);
    return wide;
  }

  read(wide: Field): Operation {
    return this.on("read", [wide], () => ({
      points: 0,
      serve: async (requests) => {
        const [values, length] = [await this.engine.read(wide), numbersIn(wide) / this.lanes];
        requests.forEach((request, lane) => request?.waiter!.resolve(values.slice(lane * length, (lane + 1) * length)));
      },
    }));
  }

  write(wide: Field): Operation {
    return this.on("write", [wide], () => ({
      points: 0,
      serve: async (requests) => {
        const values = await this.engine.read(wide);
        requests.forEach((request, lane) => request && values.set(request.values!, lane * request.values!.length));
        this.engine.write(wide, values);
      },
    }));
  }

  run(kernel: Kernel, { number, fields, variables }: Signature, wide: readonly Field[]): Operation {
    return this.on(String(number), wide, () => {
      const batch = kernel.shape[MEMBER];
      // A GPU goes on with a simulation's own idle members when it runs alone, and so it does here.
      const idleOf = (request: Request): readonly number[] =>
        (this.engine.kind === "cpu" && (request.inputs![IDLE] as readonly number[] | undefined)) || [];
      let program: Program | undefined;
      return {
        place: cached(this.places, number, () => this.places.size),
        points: product(kernel.shape),
        serve: async (requests) => {
          program ??= await this.workspace.compile(widen(kernel, this.lanes, (own) => at(wide, fields.indexOf(own))));
          const idle = requests.flatMap((request) =>
            range(batch).map((i) => (request ? (idleOf(request)[i] ?? 0) : 1)),
          );
          program.run({ ...joinInputs(requests, variables, batch), [IDLE]: idle });
        },
      };
    });
  }

  dispose(): void {
    this.workspace.dispose();
  }

  private on(name: string, wide: readonly Field[], make: () => Operation): Operation {
    return cached(this.known, `${name} ${wide.map((field) => this.serials.get(field))}`, make);
  }
}
