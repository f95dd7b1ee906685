import { type InstanceId, NONE } from "tauten";
import { cloneGate, cloneRegister } from "tauten/design";
import { range } from "../../kit/numbers.ts";
import { canCopy, connectedPinsOf } from "../common/copies.ts";
import { listsOf } from "../common/hypergraph.ts";
import type { NetlistGraph } from "../common/netlist-graph.ts";
import { BOTH, Wiring } from "../common/replication.ts";
import { type Delays, Paths } from "./paths.ts";

function wiringOf(netlist: NetlistGraph): Wiring {
  const { design, graph } = netlist;
  const nets = design.nets().flatMap((net) => {
    const pins = design.pinsOn(net).filter((pin) => design.isSignalPin(pin));
    const sinks = new Set(pins.filter((pin) => !design.drives(pin)).map((pin) => netlist.vertexOf(pin)));
    return pins.filter((pin) => design.drives(pin)).map((driver) => [netlist.vertexOf(driver), ...sinks]);
  });
  return new Wiring(listsOf(nets), graph.vertexCount);
}

export function extractPaths(netlist: NetlistGraph, delays: Delays) {
  const { design, instances, graph } = netlist;
  const byVertex = (test: (instance: InstanceId) => boolean): boolean[] =>
    range(graph.vertexCount).map((vertex) => vertex < instances.length && test(instances[vertex]));
  const isGate = byVertex((instance) => design.cellOf(instance).isCombinational);
  const isCopyable = byVertex((instance) => canCopy(design, instance));
  return { paths: new Paths(wiringOf(netlist), isGate, delays), isRigid: isCopyable.map((is) => !is) };
}

/** A vertex on both sides stays on side 0, and gets a copy on side 1 that takes over the sinks there. */
export function applySides(netlist: NetlistGraph, sides: Uint8Array, crossingDelay: number): void {
  const { design, instances } = netlist;
  netlist.assign(
    sides.map((side) => side % BOTH),
    crossingDelay,
  );
  const copies = new Map<InstanceId, InstanceId>();
  const floating = new Set(instances.filter((_, vertex) => sides[vertex] === BOTH));
  const pins = design
    .nets()
    .flatMap((net) => design.sinksOf(net))
    .filter((pin) => design.blockOfPin(pin) === 1);
  for (const pin of pins) {
    const driver = design.driverOf(design.netOf(pin));
    const original = driver === NONE ? NONE : design.instanceOf(driver);
    if (!floating.has(original) || !design.isSignalPin(pin)) continue;
    const copy = copies.get(original);
    if (copy === undefined) {
      const clone = (design.cellOf(original).isCombinational ? cloneGate : cloneRegister)(design, original, [pin]);
      design.assignBlock(clone, 1);
      copies.set(original, clone);
      pins.push(...connectedPinsOf(design, clone).filter((own) => !design.drives(own)));
    } else {
      const output = design.pinOf(copy, design.indexOf(driver));
      if (design.netOf(output) === NONE) design.connect(output, design.addNet());
      design.connect(pin, design.netOf(output));
    }
  }
}
