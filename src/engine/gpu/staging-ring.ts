import { at, total } from "../../math/arrays.ts";
import { roundUp } from "../../math/integers.ts";
import { USAGE } from "./usage.ts";

/** All reads of scalars then share buffers of one size. */
const SIZE_STEP = 4096;
const MOST_BUFFERS = 8;
const MOST_BYTES = 2 ** 25;
/** Longer than the page waits between its checkpoints. */
const IDLE_MILLISECONDS = 5000;

interface Spare {
  readonly buffer: GPUBuffer;
  readonly expiry: ReturnType<typeof setTimeout>;
}

/** Buffers for read-backs. Each serves one read at a time, and is freed when it has lain unused for a while. */
export class StagingRing {
  private readonly device: GPUDevice;
  /** From the longest unused to the latest. */
  private readonly spares: Spare[] = [];

  constructor(device: GPUDevice) {
    this.device = device;
  }

  take(bytes: number): GPUBuffer {
    const size = roundUp(bytes, SIZE_STEP);
    // The latest, so that what a burst of reads has left over expires.
    const spare = this.spares.findLast(({ buffer }) => buffer.size === size);
    if (spare) return this.remove(spare);
    return this.device.createBuffer({ label: "read-back", size, usage: USAGE.mapRead | USAGE.copyTarget });
  }

  /** The buffer must be unmapped. */
  giveBack(buffer: GPUBuffer): void {
    if (buffer.size > MOST_BYTES) return buffer.destroy();
    const { spares } = this;
    const spare: Spare = { buffer, expiry: setTimeout(() => this.remove(spare).destroy(), IDLE_MILLISECONDS) };
    spares.push(spare);
    while (spares.length > MOST_BUFFERS || total(spares.map((each) => each.buffer.size)) > MOST_BYTES) {
      this.remove(at(spares, 0)).destroy();
    }
  }

  clear(): void {
    while (this.spares.length > 0) this.remove(at(this.spares, 0)).destroy();
  }

  private remove(spare: Spare): GPUBuffer {
    clearTimeout(spare.expiry);
    this.spares.splice(this.spares.indexOf(spare), 1);
    return spare.buffer;
  }
}
