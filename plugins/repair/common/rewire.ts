import { type Cell, type Design, type InstanceId, type Legalizer, type NetId, NONE, type PinId } from "tauten";
import type { RepeaterTree } from "./repeater-tree.ts";
import type { Point, Topology } from "./topology.ts";

/** One driver of a planned tree, with the leaves that it drives directly. Stage 0 is the root. */
export interface Stage extends Point {
  readonly cell: Cell | undefined;
  /** The stage that drives it. */
  readonly parent: number;
  readonly leaves: PinId[];
}

export function stagesOf(tree: RepeaterTree, topology: Topology, cellAt: (node: number) => Cell | undefined): Stage[] {
  const stages: Stage[] = [];
  const stageOfNode = new Int32Array(topology.nodeCount);
  for (let node = 0; node < topology.nodeCount; node++) {
    const cell = cellAt(node);
    const above = node === 0 ? -1 : stageOfNode[topology.parent[node]];
    const starts = node === 0 || cell !== undefined;
    stageOfNode[node] = starts
      ? stages.push({ cell, parent: above, leaves: [], xUm: topology.xUm[node], yUm: topology.yUm[node] }) - 1
      : above;
    if (topology.sink[node] >= 0) stages[stageOfNode[node]].leaves.push(tree.leaves[topology.sink[node]]);
  }
  return stages;
}

/**
 * Turns a tree into the planned one. It reuses the nearest old repeaters and their nets, so that what did not change
 * keeps its name and its timing. Returns the new tree, or undefined if a repeater fits nowhere.
 */
export function rewire(
  design: Design,
  legalizer: Legalizer,
  tree: RepeaterTree,
  stages: readonly Stage[],
): RepeaterTree | undefined {
  const spareNets = new Set(
    [tree.root, ...tree.repeaters.map((repeater) => design.outputOf(repeater))].map((pin) => design.netOf(pin)),
  );
  const spare = new Set(tree.repeaters);
  const instances = stages.map((stage) =>
    stage.cell === undefined ? NONE : (takeNearest(design, spare, stage, stage.cell) ?? design.addInstance(stage.cell)),
  );
  const drivers = instances.map((instance) => (instance === NONE ? tree.root : design.outputOf(instance)));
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
  return { ...tree, repeaters: instances.slice(1) };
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
