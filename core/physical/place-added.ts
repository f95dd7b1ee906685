import { clamp } from "../base/arrays.ts";
import type { Design } from "../design/design.ts";
import { type InstanceId, NONE, type PinId } from "../design/ids.ts";
import { UNPLACED } from "../design/layout/floorplan.ts";
import type { Cell } from "../design/library/cell.ts";
import type { CellPlacer } from "./legalizer.ts";
import type { Point } from "./point.ts";

/** The corner at which a cell has its centre at a point. */
export function cornerDbu(design: Design, cell: Cell, { xUm, yUm }: Point): [xDbu: number, yDbu: number] {
  return [
    Math.round((xUm - cell.widthUm / 2) * design.dbuPerUm),
    Math.round((yUm - cell.heightUm / 2) * design.dbuPerUm),
  ];
}

export function centreOf(design: Design, gate: InstanceId): Point {
  const { widthUm, heightUm } = design.cellOf(gate);
  return {
    xUm: design.xDbu(gate) / design.dbuPerUm + widthUm / 2,
    yUm: design.yDbu(gate) / design.dbuPerUm + heightUm / 2,
  };
}

export function pointOf(design: Design, pin: PinId): Point {
  return { xUm: design.pinXUm(pin), yUm: design.pinYUm(pin) };
}

/** Resizes a gate in place, and makes room for it. False if there is none; the caller then undoes the edit. */
export function resizeInPlace(design: Design, legalizer: CellPlacer, instance: InstanceId, cell: Cell): boolean {
  design.resize(instance, cell);
  return (
    design.statusOf(instance) === UNPLACED || legalizer.place(instance, design.xDbu(instance), design.yDbu(instance))
  );
}

/** Puts a gate legally with its centre at or near a point. False if it fits nowhere. */
export function placeAt(design: Design, legalizer: CellPlacer, gate: InstanceId, at: Point): boolean {
  return legalizer.place(gate, ...cornerDbu(design, design.cellOf(gate), at));
}

/**
 * Gives legal places to the instances that an edit has added, if the rest of the design is placed. Some may be wired
 * only to one another. False if one fits nowhere.
 */
export function placeAdded(design: Design, legalizer: CellPlacer, added: readonly InstanceId[]): boolean {
  const isNew = new Set(added);
  const isOldAndPlaced = (instance: InstanceId): boolean =>
    !isNew.has(instance) && design.statusOf(instance) !== UNPLACED;
  if (design.floorplan === undefined || !design.instances().some(isOldAndPlaced)) return true;
  return added.every((instance) => placeByDriver(design, legalizer, instance, isNew));
}

const isLocated = (design: Design, pin: PinId): boolean => !Number.isNaN(design.pinXUm(pin));

/** The placed pins that a new cell joins on one side, looking through the other new cells. */
function neighboursOf(design: Design, start: InstanceId, side: "drivers" | "sinks", isNew: Set<InstanceId>): PinId[] {
  const found: PinId[] = [];
  const instances = new Set([start]);
  for (const instance of instances) {
    const { inputCount, pins, storage } = design.cellOf(instance);
    const outputs = pins.slice(inputCount).map((_, output) => inputCount + output);
    for (const index of side === "sinks" ? outputs : [storage?.flipFlop?.data ?? 0]) {
      const net = design.netOf(design.pinOf(instance, index));
      for (const pin of net === NONE ? [] : design.pinsOn(net)) {
        if (design.drives(pin) !== (side === "drivers")) continue;
        if (isNew.has(design.instanceOf(pin))) instances.add(design.instanceOf(pin));
        else if (isLocated(design, pin)) found.push(pin);
      }
    }
  }
  return found;
}

/** At the point nearest its driver in the box around its sinks, which adds no wire and leaves the cell least to drive. */
function placeByDriver(design: Design, legalizer: CellPlacer, instance: InstanceId, isNew: Set<InstanceId>): boolean {
  const [drivers, sinks] = (["drivers", "sinks"] as const).map((side) => neighboursOf(design, instance, side, isNew));
  const nearestUm = (coordinateUm: (pin: PinId) => number): number => {
    const all = (sinks.length > 0 ? sinks : drivers).map(coordinateUm).sort((a, b) => a - b);
    return all.length === 0 ? 0 : clamp(coordinateUm(drivers[0] ?? sinks[0]), all[0], all[all.length - 1]);
  };
  const [xUm, yUm] = [nearestUm((pin) => design.pinXUm(pin)), nearestUm((pin) => design.pinYUm(pin))];
  return placeAt(design, legalizer, instance, { xUm, yUm });
}
