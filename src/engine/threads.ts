/** The threads that the command or the page lends to the CPU engines of its process. Without any, each runs alone. */

export interface Helper {
  postMessage(letter: unknown): void;
  terminate(): unknown;
}

export interface Threads {
  /** The caller's own included. */
  readonly count: number;
  /** Starts a thread that hands every message to `createHelper()` of cpu/team-protocol.ts. */
  spawn(): Helper;
}

/** Beyond this many, a step is bound by memory, and each thread still costs a compilation of every kernel. */
export const USUAL_THREADS = 8;

let lent: Threads | undefined;

export function lendThreads(threads: Threads | undefined): void {
  lent = threads && threads.count > 1 ? threads : undefined;
}

export const lentThreads = (): Threads | undefined => lent;
