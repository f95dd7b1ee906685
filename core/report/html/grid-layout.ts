/** An FPGA design knows only each instance's tile. This gives its elements and pads a place of their own to be drawn in. */
import { getOrCreate } from "../../base/arrays.ts";
import type { Design } from "../../design/design.ts";
import { type InstanceId, NONE, type PinId } from "../../design/ids.ts";
import type { Floorplan, PortSpot } from "../../design/layout/floorplan.ts";
import { type Fabric, tilesOf } from "../../design/library/fabric.ts";
import { clustersOf, gridSizeOf, padsOf } from "../../physical/fpga-grid.ts";
import type { Timer } from "../../timing/timer.ts";
import type { GridData } from "./page-data.ts";

const TILE_DBU = 240;
const MARGIN_DBU = 24;
/** The share of an element's width that is its LUT's. The rest is its flip-flop's. */
const LUT_SHARE = 0.7;

/** Where something is drawn. A pad has its pin, and an instance its output. */
export interface Shape {
  readonly pin: PinId;
  readonly xDbu: number;
  readonly yDbu: number;
  readonly widthDbu: number;
  readonly heightDbu: number;
}

export function gridLayoutOf(timer: Timer, fabric: Fabric, floorplan: Floorplan): { shapes: Shape[]; grid: GridData } {
  const { design } = timer;
  const size = gridSizeOf(floorplan);
  const shapes = [...elementShapes(design, fabric), ...padShapes(design, fabric, floorplan)];
  const indexOf = new Map(shapes.map(({ pin }, index) => [pin, index]));
  const tiles = [...tilesOf(fabric, size, "cluster"), ...tilesOf(fabric, size, "pads")];
  return {
    shapes,
    grid: {
      tileDbu: TILE_DBU,
      tiles: tiles.map(({ x, y }) => [x, y]),
      duplicates: duplicatesOf(timer).map((copies) => copies.map((pin) => indexOf.get(pin) as number)),
    },
  };
}

/** One of `count` equal squares on a tile, or the part of its width between two shares. */
function shapeAt(pin: PinId, x: number, y: number, slot: number, count: number, from = 0, to = 1): Shape {
  const across = Math.ceil(Math.sqrt(count));
  const sideDbu = (TILE_DBU - 2 * MARGIN_DBU) / across;
  return {
    pin,
    xDbu: Math.round(x * TILE_DBU + MARGIN_DBU + sideDbu * ((slot % across) + from)),
    yDbu: Math.round(y * TILE_DBU + MARGIN_DBU + sideDbu * Math.floor(slot / across)),
    widthDbu: Math.round(sideDbu * (to - from)),
    heightDbu: Math.round(sideDbu),
  };
}

function elementShapes(design: Design, { clusterSize }: Fabric): Shape[] {
  return clustersOf(design).flatMap(({ x, y, elements }) =>
    elements.flatMap(({ lut, flipFlop }, slot) => {
      const part = (instance: InstanceId, from: number, to: number) =>
        instance === NONE ? [] : shapeAt(design.outputOf(instance), x, y, slot, clusterSize, from, to);
      return [part(lut, 0, flipFlop === NONE ? 1 : LUT_SHARE), part(flipFlop, LUT_SHARE, 1)].flat();
    }),
  );
}

function padShapes(design: Design, { padsPerTile }: Fabric, floorplan: Floorplan): Shape[] {
  const { width, height } = gridSizeOf(floorplan);
  const counts = new Int32Array(width * height);
  return padsOf(design).map(({ pin }) => {
    const { xDbu: x, yDbu: y } = floorplan.portSpots[design.indexOf(pin)] as PortSpot;
    return shapeAt(pin, x, y, counts[y * width + x]++, padsPerTile);
  });
}

/** The outputs of each set of LUTs that compute one function of the same signals, or of copies of them. */
function duplicatesOf(timer: Timer): PinId[][] {
  const { design } = timer;
  const originalOf = new Map<PinId, PinId>();
  const byLogic = new Map<string, PinId[]>();
  for (const output of timer.topologicalOrder()) {
    const lut = design.instanceOf(output);
    if (lut === NONE || !design.cellOf(lut).isCombinational) continue;
    const { id, inputCount } = design.cellOf(lut);
    const drivers = Array.from({ length: inputCount }, (_, input) =>
      design.driverOf(design.netOf(design.pinOf(lut, input))),
    );
    const copies = getOrCreate(byLogic, `${id} ${drivers.map((pin) => originalOf.get(pin) ?? pin)}`, () => []);
    copies.push(output);
    originalOf.set(output, copies[0]);
  }
  return [...byLogic.values()].filter((copies) => copies.length > 1);
}
