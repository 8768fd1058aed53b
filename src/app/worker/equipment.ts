import { createEngine, type EngineChoice } from "../../engine/create-engine.ts";
import { browserWebGpu, describeAdapter, findAdapter, isSoftware } from "../../engine/gpu/adapter.ts";
import type { GpuEngine } from "../../engine/gpu/gpu-engine.ts";
import { messageOf } from "../../errors.ts";

import type { Painter } from "../../render/painter.ts";
import type { Equipment } from "../../simulation/live/setup.ts";
import { BROWSERS, DRIVERS, SECURE_ADDRESS } from "../gpu-advice.ts";
import type { EngineInfo } from "../protocol.ts";
import { tuningStore } from "./tuning-store.ts";

export interface PageEquipment extends Equipment {
  readonly painter: Painter;
  readonly info: EngineInfo;
}

export async function onCpu(why: string, how: string): Promise<PageEquipment> {
  const [engine, { CanvasPainter }] = await Promise.all([
    createEngine({ engine: "cpu" }),
    import("../../render/canvas-painter.ts"),
  ]);
  const { kind, precision, description } = engine;
  return {
    engine,
    isSlow: true,
    painter: new CanvasPainter(),
    info: { kind, precision, description, fallback: { why, how } },
  };
}

/** The GPU if it is wanted and can be had, and else the CPU with the reason. */
export async function equip(choice: EngineChoice): Promise<PageEquipment> {
  if (choice === "cpu") return onCpu("the address asks for it", "Remove engine=cpu from the address.");
  if (!isSecureContext) return onCpu("WebGPU needs a secure address", SECURE_ADDRESS);
  const gpu = browserWebGpu();
  if (!gpu) return onCpu("this browser has no WebGPU", BROWSERS);
  try {
    const adapter = await findAdapter(gpu);
    if (!adapter) return onCpu("WebGPU found no graphics adapter", DRIVERS);
    const isSlow = isSoftware(adapter);
    if (isSlow && choice === "auto") {
      return onCpu(
        `the only WebGPU adapter is a software one (${describeAdapter(adapter)})`,
        `${DRIVERS} ?engine=gpu in the address uses it anyway.`,
      );
    }
    const [engine, { GpuPainter }] = await Promise.all([
      createEngine({ engine: "gpu", gpu: { requestAdapter: () => Promise.resolve(adapter) } }, tuningStore),
      import("../../render/gpu-painter.ts"),
    ]);
    const { kind, precision, description } = engine;
    return { engine, isSlow, painter: new GpuPainter(engine as GpuEngine), info: { kind, precision, description } };
  } catch (error) {
    return onCpu(`WebGPU did not start (${messageOf(error)})`, DRIVERS);
  }
}
