import { canClone, type InstanceId } from "tauten";
import { listsOf, range } from "../common/hypergraph.ts";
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
  const isCopyable = byVertex((instance) => canClone(design, instance) || design.cellOf(instance).storage !== undefined);
  return { paths: new Paths(wiringOf(netlist), isGate, delays), isRigid: isCopyable.map((is) => !is) };
}

export function applySides(netlist: NetlistGraph, sides: Uint8Array, crossingDelay: number): void {
  netlist.assign(sides.map((side) => side % BOTH), crossingDelay);
}
