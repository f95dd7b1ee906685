import type { Design } from "../design/design.ts";
import type { RepeaterTree } from "../design/edits/repeater-tree.ts";
import { type InstanceId, type NetId, NONE, type PinId } from "../design/ids.ts";
import type { Cell } from "../design/library/cell.ts";
import type { CellPlacer } from "./legalizer.ts";
import type { Point } from "./point.ts";

/** One driver of a planned tree, with the leaves that it drives directly. */
export interface TreeStage extends Point {
  /** A repeater, or undefined for a root. */
  readonly cell: Cell | undefined;
  /** The earlier stage that drives it, or −1 for a root. */
  readonly parent: number;
  readonly leaves: PinId[];
}

export interface TreePlan {
  readonly stages: readonly TreeStage[];
  /** The slack expected at the root. */
  readonly slackNs: number;
}

/**
 * Rebuilds a repeater tree as planned. It reuses the nearest old repeaters and their nets, so that what did not change
 * keeps its name and its timing. The stages without a cell are the `roots`, in order, so clones of a gate can divide
 * its tree. Returns the new repeaters, or undefined if one fits nowhere.
 */
export function rebuildTree(
  design: Design,
  legalizer: CellPlacer,
  tree: RepeaterTree,
  stages: readonly TreeStage[],
  roots: readonly PinId[] = [tree.root],
): InstanceId[] | undefined {
  const spareNets = new Set(
    [...roots, ...tree.repeaters.map((repeater) => design.outputOf(repeater))].map((pin) => design.netOf(pin)),
  );
  const spare = new Set(tree.repeaters);
  const instances = stages.map((stage) =>
    stage.cell === undefined ? NONE : (takeNearest(design, spare, stage, stage.cell) ?? design.addInstance(stage.cell)),
  );
  let rootCount = 0;
  const drivers = instances.map((instance) => (instance === NONE ? roots[rootCount++] : design.outputOf(instance)));
  const claim = (pin: PinId | undefined): NetId | undefined =>
    pin !== undefined && spareNets.delete(design.netOf(pin)) ? design.netOf(pin) : undefined;
  // A port keeps its net, which often has its name.
  const portNets = stages.map((stage, index) =>
    claim([drivers[index], ...stage.leaves].find((pin) => design.isPort(pin))),
  );
  const nets = portNets.map((net, index) => net ?? claim(drivers[index]) ?? design.addNet());

  for (const instance of spare) design.removeInstance(instance);
  for (const [index, driver] of drivers.entries()) if (design.netOf(driver) !== nets[index]) design.disconnect(driver);
  for (const [index, { cell, parent, leaves, xUm, yUm }] of stages.entries()) {
    design.connect(drivers[index], nets[index]);
    for (const leaf of leaves) design.connect(leaf, nets[index]);
    if (cell === undefined) continue;
    const instance = instances[index];
    const input = design.pinOf(instance, 0);
    design.connect(input, nets[parent]);
    const staysPut = design.pinXUm(input) === xUm && design.pinYUm(input) === yUm;
    if (staysPut && design.cellOf(instance) === cell) continue;
    design.resize(instance, cell);
    const xDbu = staysPut ? design.xDbu(instance) : Math.round((xUm - cell.widthUm / 2) * design.dbuPerUm);
    const yDbu = staysPut ? design.yDbu(instance) : Math.round((yUm - cell.heightUm / 2) * design.dbuPerUm);
    if (!legalizer.place(instance, xDbu, yDbu)) return undefined;
  }
  for (const net of spareNets) design.removeNet(net);
  return instances.filter((instance) => instance !== NONE);
}

function takeNearest(design: Design, spare: Set<InstanceId>, { xUm, yUm }: Point, cell: Cell): InstanceId | undefined {
  let nearest: InstanceId | undefined;
  let leastUm = Infinity;
  for (const instance of spare) {
    if (design.cellOf(instance).family !== cell.family || !design.canMove(instance) || !design.canResize(instance))
      continue;
    const input = design.pinOf(instance, 0);
    const distanceUm = Math.abs(design.pinXUm(input) - xUm) + Math.abs(design.pinYUm(input) - yUm);
    if (distanceUm < leastUm) [nearest, leastUm] = [instance, distanceUm];
  }
  if (nearest !== undefined) spare.delete(nearest);
  return nearest;
}
