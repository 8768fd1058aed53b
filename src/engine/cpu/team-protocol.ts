/**
 * How threads share the members of a batch. They meet in a few shared words, and whoever is free claims the next member.
 * No member's arithmetic depends on its thread, so results are those of one thread, bit for bit.
 */
import { HOST_FUNCTIONS } from "./emit-formula.ts";

export const WORD = {
  /** Changes whenever there is news. Helpers sleep on it. */
  bell: 0,
  job: 1,
  unclaimed: 2,
  /** The caller sleeps on it. */
  unfinished: 3,
  failed: 4,
  /** Letters that each helper has been sent. The letters that each has read follow, a word a helper. */
  posted: 5,
  read: 6,
} as const;

export type RunMember = (member: number) => void;

export interface Binaries {
  readonly kernel: Uint8Array<ArrayBuffer>;
  readonly fft: WebAssembly.Module | undefined;
}

export interface Letter {
  readonly words: Int32Array<SharedArrayBuffer>;
  readonly memory: WebAssembly.Memory;
  readonly helper: number;
  readonly job: number;
  /** Without them, the job is to be forgotten. */
  readonly binaries?: Binaries;
}

/** Runs members until none is left to claim. The job cannot change while a claim is unfinished. */
export function claimMembers(words: Int32Array, runnerOf: (job: number) => RunMember): void {
  for (let left; (left = Atomics.load(words, WORD.unclaimed)) > 0;) {
    if (Atomics.compareExchange(words, WORD.unclaimed, left, left - 1) !== left) continue;
    try {
      runnerOf(Atomics.load(words, WORD.job))(left - 1);
    } catch {
      Atomics.store(words, WORD.failed, 1);
    }
    if (Atomics.sub(words, WORD.unfinished, 1) === 1) Atomics.notify(words, WORD.unfinished);
  }
}

/** A helper's life: after each letter it serves, and returns to its event loop only for the next. */
export function createHelper(): (letter: Letter) => void {
  const runners = new Map<number, RunMember>();
  return ({ words, memory, helper, job, binaries }) => {
    if (binaries) {
      const host: WebAssembly.ModuleImports = { memory, ...HOST_FUNCTIONS };
      const runOf = (module: WebAssembly.Module): RunMember =>
        new WebAssembly.Instance(module, { host }).exports["run"] as RunMember;
      if (binaries.fft) host["fft"] = runOf(binaries.fft);
      runners.set(job, runOf(new WebAssembly.Module(binaries.kernel)));
    } else runners.delete(job);

    const read = Atomics.add(words, WORD.read + helper, 1) + 1;
    for (;;) {
      const bell = Atomics.load(words, WORD.bell);
      if (Atomics.load(words, WORD.posted) > read) return;
      claimMembers(words, (number) => runners.get(number)!);
      Atomics.wait(words, WORD.bell, bell);
    }
  };
}
