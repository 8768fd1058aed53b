/** Walls and a stirring beam, painted into one real field that the equation adds to V. In 3D they run along z. */
import { load, map, store } from "../engine/primitives.ts";
import type { Workspace } from "../engine/workspace.ts";
import * as R from "../formula/real.ts";
import { variable, withAxis, type Field, type Real } from "../formula/tree.ts";
import { at, range } from "../math/arrays.ts";
import type { Wall } from "../scene/schema.ts";
import type { System } from "../scene/system.ts";
import { frameOf, placeOf, placesInView, type Frame } from "../space/coordinates.ts";
import type { Grid } from "../space/space.ts";

/** (x, y), or (x) in 1D. */
export type Position = readonly number[];

/** V = height · exp(-2 d²/radius²). */
export interface Beam {
  readonly position: Position;
  readonly radius: number;
  readonly height: number;
}

interface Layer {
  setWalls(walls: readonly Wall[]): void;
  addWall(wall: Wall): void;
  setBeam(beam: Beam | undefined): void;
}

export interface Overlay extends Layer {
  /** The same on the space's uniform grid, to draw. It follows the beam only when `show` is called. */
  readonly shown: Field;
  show(): void;
}

const NO_BEAM: Beam = { position: [], radius: 1, height: 0 };

const [radius, height] = [variable("radius"), variable("height")];

/** The nodes that are painted. */
type Canvas = Frame & Pick<System, "periodic">;

/** From the point `centre` to the current node, by the shortest way round a periodic axis. */
function offsets({ axes, periodic }: Canvas): Real[] {
  return axes.slice(0, 2).map(({ axis, coordinate, box: [low, high] }) => {
    const offset = R.sub(coordinate, variable(`centre${axis}`));
    return periodic[axis] ? R.sub(offset, R.mul(high - low, R.apply("nearest", R.div(offset, high - low)))) : offset;
  });
}

/** 1 within radius/2 of the segment centre ± half, and 0 beyond radius, joined with two continuous derivatives. */
function strokeProfile(canvas: Canvas): Real {
  const offset = offsets(canvas);
  const half = offset.map((_, axis) => variable(`half${axis}`));
  const dot = (a: Real[], b: Real[]): Real => R.add(...a.map((entry, axis) => R.mul(entry, at(b, axis))));
  const along = R.apply("clamp", R.div(dot(offset, half), R.max(dot(half, half), 1e-30)), -1, 1);
  const across = offset.map((entry, axis) => R.sub(entry, R.mul(along, at(half, axis))));
  const s = R.apply("clamp", R.mul(2, R.sub(1, R.div(R.sqrt(dot(across, across)), radius))), 0, 1);
  return R.mul(s, s, s, R.add(10, R.mul(s, R.sub(R.mul(6, s), 15))));
}

function byAxis(name: string, values: Position): Record<string, number> {
  return { [`${name}0`]: values[0] ?? 0, [`${name}1`]: values[1] ?? 0 };
}

/** Paints into `total`, which lies on the nodes of `grid`. */
async function createLayer(workspace: Workspace, system: System, grid: Grid, total: Field): Promise<Layer> {
  const canvas = { ...frameOf(system.space.view.grid, grid), periodic: system.periodic };
  workspace.adopt(total);
  const walls = workspace.adopt({ ...total, label: "walls" });
  const [built, profile] = [load(walls).re, strokeProfile(canvas)];
  const stroked = R.select(height, R.max(built, R.mul(height, profile)), R.mul(built, R.sub(1, profile)));
  const spot = R.exp(R.div(R.mul(-2, R.add(...offsets(canvas).map(R.square))), R.square(radius)));
  const [clear, stroke, combine] = await Promise.all([
    workspace.compile(map("clear the walls", total.shape, [store(walls, R.add())])),
    workspace.compile(map("draw a wall", total.shape, [store(walls, stroked)])),
    workspace.compile(map("add the beam", total.shape, [store(total, R.add(built, R.mul(height, spot)))])),
  ]);

  let beam = NO_BEAM;
  const refresh = (): void =>
    combine.run({ ...byAxis("centre", beam.position), radius: beam.radius, height: beam.height });

  function draw(wall: Wall): void {
    const size = { radius: wall.radius, height: wall.height === "erase" ? 0 : wall.height * system.energyUnit };
    const path = wall.path.map((point) => placeOf(system.space, point));
    const ends = path.length > 1 ? path.slice(1) : path;
    ends.forEach((to, segment) => {
      const from = at(path, segment);
      const span = to.map((value, axis) => value - at(from, axis));
      // In pieces under a quarter of the box, so that a piece has one nearest image.
      const quarters = span.map((length, axis) => {
        const [low, high] = at(canvas.axes, axis).box;
        return Math.ceil((4 * Math.abs(length)) / (high - low));
      });
      const pieces = Math.max(1, ...quarters);
      const half = span.map((length) => length / (2 * pieces));
      for (const piece of range(pieces)) {
        const centre = from.map((value, axis) => value + (2 * piece + 1) * at(half, axis));
        stroke.run({ ...byAxis("centre", centre), ...byAxis("half", half), ...size });
      }
    });
  }

  return {
    setWalls(all) {
      clear.run();
      all.forEach(draw);
      refresh();
    },
    addWall(wall) {
      draw(wall);
      refresh();
    },
    setBeam(next) {
      beam = next ? { ...next, position: placeOf(system.space, next.position) } : NO_BEAM;
      refresh();
    },
  };
}

/** Undefined for a scene that has no overlay. */
export async function createOverlay(workspace: Workspace, system: System): Promise<Overlay | undefined> {
  const { overlay, space } = system;
  if (!overlay) return undefined;
  // A cell's view has the same nodes at fixed lengths, so its walls stretch with it.
  const felt = await createLayer(workspace, system, space.cell ? space.view.grid : space.quadrature, overlay);
  const { grid, route } = space.view;
  if (route.length === 0) return { ...felt, shown: overlay, show() {} };

  const shown = { ...overlay, label: "walls and beam as drawn", shape: withAxis(grid.shape(), 2, 1) };
  const drawn = await createLayer(workspace, system, placesInView(space), shown);
  let beam: Beam | undefined;
  return {
    shown,
    show: () => drawn.setBeam(beam),
    setWalls: (walls) => [felt, drawn].forEach((layer) => layer.setWalls(walls)),
    addWall: (wall) => [felt, drawn].forEach((layer) => layer.addWall(wall)),
    setBeam: (next) => felt.setBeam((beam = next)),
  };
}
