/** Takes a point of a sweep to the live scene. */
import { mentions } from "../../../formula/names.ts";
import { encodeNpy } from "../../../io/npy.ts";
import { withParameters } from "../../../scene/parameters.ts";
import { equationFormulas } from "../../../simulation/oddities.ts";
import type { State } from "../../../simulation/state.ts";
import type { NamedBytes } from "../../protocol.ts";
import type { Session } from "../../session.ts";
import type { Order, Staged } from "./protocol.ts";
import { nameOf, type Slot } from "./results.ts";

const sceneFile = (scene: Staged): NamedBytes => ({
  name: "scene.json",
  bytes: new TextEncoder().encode(JSON.stringify(scene)),
});

/** A scene with a file would take any state for its start, so it becomes one that starts where its stages ended. */
function startingAtItsEnd(scene: Staged): Staged {
  if (scene.initial.file === undefined) return scene;
  const changes = Object.assign({}, ...scene.stages.map(({ set }) => set));
  const last = scene.stages.at(-1);
  const stage = last?.kind === "evolve" ? last : { kind: "evolve" as const, duration: 0 };
  return {
    ...withParameters(scene, changes, String),
    initial: { file: "point.npy", norm: "keep", noise: 0, seed: scene.initial.seed },
    stages: [stage],
  };
}

function needsClock(scene: Staged, { finding }: Slot): boolean {
  return Boolean(finding?.row["time"]) && mentions(equationFormulas({ ...scene, stages: [] }), "t");
}

/** Why the point is better run again than taken from its state, if it is. A continuation cannot be run again. */
function reasonToReplay(scene: Staged, slot: Slot): string | undefined {
  if (slot.finding?.error) return "It failed in the sweep";
  if (!slot.finding?.state) return "There was no room to keep its state";
  return needsClock(scene, slot) && !slot.direction
    ? "The equation depends on t, which a state does not hold"
    : undefined;
}

/** Each of these resolves with what the visitor has to know, or with undefined if the scene did not open. */
async function resume(session: Session, scene: Staged, slot: Slot): Promise<string[] | undefined> {
  const name = `The point at ${nameOf(slot)}`;
  const bytes = new Uint8Array(await slot.finding!.state!.arrayBuffer());
  if (!(await session.open({ files: [sceneFile(startingAtItsEnd(scene)), { name, bytes }] }))) return undefined;
  return [
    `${name} is now the running state.`,
    ...(needsClock(scene, slot) ? ["The equation depends on t, and the clock starts again from 0."] : []),
    ...(scene.initial.file === undefined ? [] : ["It takes the place of the scene's file and earlier stages."]),
  ];
}

async function replay(
  session: Session,
  scene: Staged,
  slot: Slot,
  file: State | undefined,
): Promise<string[] | undefined> {
  const start = file ? [{ name: "start.npy", bytes: encodeNpy(file) }] : [];
  if (!(await session.open({ files: [sceneFile(scene), ...start] }))) return undefined;
  session.isSkipping.set(true);
  return [
    `The point at ${nameOf(slot)} runs again from the scene's start. ${reasonToReplay(scene, slot)}.`,
    ...(slot.direction ? ["Without its neighbour's state it may reach another branch."] : []),
  ];
}

export async function openLive(session: Session, { scene, ownStages, state }: Order, slot: Slot): Promise<void> {
  const isResumed = reasonToReplay(scene, slot) === undefined;
  // A state is taken for the end of all stages, so they can stay only if they would change none of its parameters.
  const keepsOwn = isResumed && ownStages?.every(({ set }) => set === undefined);
  const opened = withParameters({ ...scene, ...(keepsOwn && { stages: ownStages }) }, slot.parameters, String);
  const remarks = await (isResumed ? resume(session, opened, slot) : replay(session, opened, slot, state));
  if (!remarks) return;
  if (ownStages && !keepsOwn) remarks.push("The scene now has only a ground stage, and Undo brings back its own.");
  session.listener.notify({ text: remarks.join(" ") }, "remark");
}
