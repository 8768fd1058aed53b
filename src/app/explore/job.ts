/** Long work runs in a worker of its own, on an engine of its own, so that the live scene is never touched. */
import { wrap, type Remote } from "comlink";

export class Job<Service> {
  private readonly worker: Worker;
  private readonly service: Remote<Service>;
  private readonly ended: Promise<undefined>;
  private end!: (result: undefined) => void;

  /** The worker exposes `Service` through comlink. */
  constructor(worker: Worker) {
    this.worker = worker;
    this.service = wrap<Service>(worker);
    this.ended = new Promise((resolve, reject) => {
      this.end = resolve;
      worker.addEventListener("error", ({ message }) =>
        reject(new Error(`The work stopped (${message ?? "its script did not load"}). Reload the page.`)),
      );
    });
  }

  /** Resolves with undefined if the job is cancelled first. */
  call<Result>(action: (service: Remote<Service>) => Promise<Result>): Promise<Result | undefined> {
    return Promise.race([action(this.service), this.ended]);
  }

  /** It acts at once, and frees the engine. Call it too when the work is done. */
  cancel(): void {
    this.worker.terminate();
    this.end(undefined);
  }
}
