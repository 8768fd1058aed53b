import { afterEach, expect, test, vi } from "vitest";
import { withWorkspace } from "../../src/engine/workspace.ts";
import { range } from "../../src/math/arrays.ts";
import { createGpuEngine, useEngine } from "../support/engines.ts";
import { bytesIn, during } from "../support/watch-webgpu.ts";

const on = useEngine("gpu");
afterEach(() => vi.useRealTimers());

const realField = (workspace, length) => workspace.field("values", [length, 1, 1, 1], { type: "real" });
const counting = (length, first) => Float64Array.from({ length }, (_, i) => first + i);

test("reads in turn share one buffer, whatever was left in it", () =>
  withWorkspace(on.engine, async (workspace) => {
    const fields = [7, 1, 100, 3].map((length) => realField(workspace, length));
    const { calls } = await during(async () => {
      for (const [i, field] of fields.entries()) {
        on.engine.write(field, counting(field.shape[0], 1000 * i));
        expect(await on.engine.read(field)).toEqual(counting(field.shape[0], 1000 * i));
      }
    });
    expect(calls.filter((name) => name === "createBuffer")).toHaveLength(1);
  }));

test("reads at once each see the field as it was at their call, and leave few buffers", () =>
  withWorkspace(on.engine, async (workspace) => {
    const field = realField(workspace, 2000);
    const burst = () =>
      range(30).map((i) => {
        on.engine.write(field, counting(2000, i));
        return on.engine.read(field);
      });
    const { buffers } = await during(async () => {
      for (const _ of range(2)) expect(await Promise.all(burst())).toEqual(range(30).map((i) => counting(2000, i)));
    });
    expect(buffers.size).toBeLessThanOrEqual(8);
  }));

test("at most 32 MiB are kept, and nothing for long", () =>
  withWorkspace(on.engine, async (workspace) => {
    const fields = [10, 12, 14, 40].map((mebibytes) => realField(workspace, mebibytes * 2 ** 18));
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    const kept = [];
    const { buffers } = await during(async (log) => {
      for (const field of fields) {
        await on.engine.read(field);
        kept.push(bytesIn(log.buffers) / 2 ** 20);
      }
      vi.advanceTimersByTime(10_000);
    });
    expect(kept).toEqual([10, 22, 26, 26]);
    expect(buffers.size).toBe(0);
  }));

test("a lost device fails the reads under way and all later ones, and keeps no buffer", async () => {
  const engine = await createGpuEngine();
  await withWorkspace(engine, async (workspace) => {
    const [small, large] = [4, 5000].map((length) => realField(workspace, length));
    const { buffers } = await during(async () => {
      await Promise.all([engine.read(small), engine.read(large)]);
      const underWay = Promise.allSettled([engine.read(small), engine.read(small)]);
      engine.device.destroy();
      const outcomes = [...(await underWay), ...(await Promise.allSettled([engine.read(large)]))];
      expect(outcomes.map(({ reason }) => reason?.failure)).toEqual(Array(3).fill("device-lost"));
      await engine.device.lost;
    });
    expect(buffers.size).toBe(0);
  });
});
