import { range } from "../../math/arrays.ts";
import type { Helper, Threads } from "../threads.ts";
import { claimMembers, WORD, type Binaries, type Letter, type RunMember } from "./team-protocol.ts";

/** A run shorter than this would be over before a helper had woken. */
const SHORTEST_RUN_MILLISECONDS = 0.1;
/** The time that a kernel must have taken alone, before it is compiled for the helpers. So short runs start no thread. */
const PAYBACK_MILLISECONDS = 100;

export interface Job {
  /** Returns when all members have run. */
  run(): void;
  dispose(): void;
}

/** The caller's side of team-protocol.ts. It blocks, so it cannot run on a page's own thread. */
export class Team {
  private readonly threads: Threads;
  private readonly memory: WebAssembly.Memory;
  private readonly words: Int32Array<SharedArrayBuffer>;
  private helpers: Helper[] = [];
  private jobs = 0;

  constructor(threads: Threads, memory: WebAssembly.Memory) {
    this.threads = threads;
    this.memory = memory;
    this.words = new Int32Array(new SharedArrayBuffer(4 * (WORD.read + threads.count)));
  }

  job(members: number, runMember: RunMember, emitForThread: () => Binaries): Job {
    const number = this.jobs++;
    let spent = 0;
    let letter: number | undefined;
    return {
      run: () => {
        if (letter !== undefined && this.haveAllRead(letter)) return this.runTogether(number, members, runMember);
        const begun = performance.now();
        for (let member = 0; member < members; member++) runMember(member);
        const taken = performance.now() - begun;
        if (taken > SHORTEST_RUN_MILLISECONDS) spent += taken;
        if (spent > PAYBACK_MILLISECONDS) letter ??= this.post(number, emitForThread);
      },
      dispose: () => void (letter !== undefined && this.helpers.length > 0 && this.post(number)),
    };
  }

  dispose(): void {
    for (const helper of this.helpers.splice(0)) helper.terminate();
  }

  private haveAllRead(letter: number): boolean {
    return this.helpers.every((_, helper) => Atomics.load(this.words, WORD.read + helper) >= letter);
  }

  /** Gives the letter's number. */
  private post(job: number, emit?: () => Binaries): number {
    const { words, memory, threads } = this;
    if (this.helpers.length === 0) this.helpers = range(threads.count - 1).map(() => threads.spawn());
    this.helpers.forEach((thread, helper) =>
      thread.postMessage({ words, memory, helper, job, binaries: emit?.() } satisfies Letter),
    );
    const letter = Atomics.add(words, WORD.posted, 1) + 1;
    this.ring();
    return letter;
  }

  private ring(): void {
    Atomics.add(this.words, WORD.bell, 1);
    Atomics.notify(this.words, WORD.bell);
  }

  private runTogether(job: number, members: number, runMember: RunMember): void {
    const { words } = this;
    Atomics.store(words, WORD.job, job);
    Atomics.store(words, WORD.unfinished, members);
    Atomics.store(words, WORD.unclaimed, members);
    this.ring();
    claimMembers(words, () => runMember);
    for (let left; (left = Atomics.load(words, WORD.unfinished)) > 0;) Atomics.wait(words, WORD.unfinished, left);
    if (Atomics.exchange(words, WORD.failed, 0)) throw new Error("A kernel failed on one of the CPU engine's threads");
  }
}
