/**
 * Runs simulations side by side on the batch axis of one engine. Each takes a lane for an engine of its own, and knows
 * nothing of the others. Whenever several are about to run the same kernel, it runs once for them all. So every method,
 * check and failure is that of a single run, and only the dispatches and the compilations are shared.
 */
import type { Engine } from "../../engine/engine.ts";
import { at, cheapest, range } from "../../math/arrays.ts";
import { Lane } from "./lane.ts";
import { Operations, type Request } from "./operations.ts";

/** The work between two submissions, which is far below any GPU's watchdog. */
const SUBMISSION = { points: 2 ** 24, operations: 512 } as const;
/** Kernels that hold a varied number as a constant are new at every point, and would pile up. */
const MOST_SIGNATURES = 200_000;

interface Queue {
  readonly requests: Request[];
  /** Of the first request that waits. */
  next: number;
  /** That of the latest kernel that it has run. */
  place: number;
  isOpen: boolean;
}

const headOf = ({ requests, next }: Queue): Request | undefined => requests[next];

export class Batch {
  readonly width: number;
  private operations: Operations;
  private lanes: Lane[] = [];
  private queues: Queue[] = [];
  private wake = (): void => {};
  private isBroken = false;

  constructor(engine: Engine, width: number) {
    this.width = width;
    this.operations = new Operations(engine, width);
  }

  /** Runs up to `width` tasks to their ends, and then throws the engine's error or else the first of theirs. */
  async run(tasks: readonly ((engine: Engine) => Promise<unknown>)[]): Promise<void> {
    if (this.operations.signatures.size > MOST_SIGNATURES) {
      this.dispose();
      [this.operations, this.lanes] = [new Operations(this.operations.engine, this.width), []];
    }
    this.queues = range(this.width).map((lane) => ({ requests: [], next: 0, place: 0, isOpen: lane < tasks.length }));
    const endings = tasks.map(async (task, lane) => {
      try {
        await task((this.lanes[lane] ??= new Lane(this.operations, (request) => this.ask(lane, request))));
      } finally {
        at(this.queues, lane).isOpen = false;
        this.wake();
      }
    });
    const outcomes = await Promise.allSettled([this.serve(), ...endings]);
    const failure = outcomes.find((outcome) => outcome.status === "rejected");
    if (failure) throw failure.reason;
  }

  dispose(): void {
    this.operations.dispose();
  }

  private ask(lane: number, request: Request): void {
    if (this.isBroken) return request.waiter?.reject(new Error("The batch's engine has failed"));
    at(this.queues, lane).requests.push(request);
    this.wake();
  }

  /** The lane that is furthest back in the program goes first. So one that leaves a loop early waits for the others. */
  private nextRequests(open: readonly Queue[]): (Request | undefined)[] {
    const { operation } = headOf(cheapest(open, (queue) => headOf(queue)!.operation.place ?? queue.place + 0.5))!;
    return this.queues.map((queue) =>
      queue.isOpen && headOf(queue)!.operation === operation ? headOf(queue) : undefined,
    );
  }

  private async serve(): Promise<void> {
    let [points, operations, inFlight] = [0, 0, Promise.resolve()];
    try {
      for (let open; (open = this.queues.filter(({ isOpen }) => isOpen)).length > 0;) {
        if (!open.every(headOf)) {
          await new Promise<void>((resolve) => (this.wake = resolve));
          continue;
        }
        const requests = this.nextRequests(open);
        const { operation } = requests.find((request) => request !== undefined)!;
        await operation.serve(requests);
        this.queues.forEach((queue, lane) => {
          if (!requests[lane]) return;
          points += operation.points;
          if (operation.points > 0) queue.place = operation.place!;
          if (++queue.next === queue.requests.length) queue.next = queue.requests.length = 0;
        });
        if (++operations < SUBMISSION.operations && points < SUBMISSION.points) continue;
        const previous = inFlight;
        [points, operations, inFlight] = [0, 0, this.operations.engine.submit()];
        inFlight.catch(() => {});
        await previous;
      }
      await inFlight;
    } catch (error) {
      this.isBroken = true;
      this.queues.forEach(({ requests }, lane) => requests.splice(0).forEach((request) => this.ask(lane, request)));
      throw error;
    }
  }
}
