import { type InstanceId, NONE, type PinId, type Timer } from "tauten";
import { canClone } from "tauten/design";
import { latestArrivalNs } from "../../kit/pin-timing.ts";
import { fanoutOf } from "../../kit/pins.ts";
import type { NodeData } from "./network.ts";

export interface Extract {
  readonly nodes: NodeData[];
  /** By node: the pin of each of its fanins. */
  readonly inputs: PinId[][];
  /** By node: the gate, or `NONE` for a source or a sink. */
  readonly gates: InstanceId[];
}

/** The design as the algorithm's network, with the timer's own times at its sources and sinks. */
export function extractNetwork(timer: Timer, fanoutDelay: number): Extract {
  const { design, local } = timer;
  const extract: Extract = { nodes: [], inputs: [], gates: [] };
  const nodeOf = new Map<PinId, number>();
  const isInside = new Set<PinId>();

  const add = (inputs: PinId[], gate: InstanceId, data: Omit<NodeData, "fanins">): number => {
    extract.inputs.push(inputs);
    extract.gates.push(gate);
    return extract.nodes.push({ fanins: inputs.map((pin) => nodeOf.get(local.driverOf(pin)) as number), ...data }) - 1;
  };

  timer.update();
  const drivers = timer.topologicalOrder();
  for (const driver of drivers) {
    const gate = design.instanceOf(driver);
    const arcs = gate === NONE || !design.cellOf(gate).isCombinational ? [] : local.arcsOf(gate);
    const inputs = arcs.map((arc) => design.pinOf(gate, arc.from)).filter((pin) => nodeOf.has(local.driverOf(pin)));
    for (const pin of inputs) isInside.add(pin);
    const node =
      inputs.length > 0
        ? add(inputs, gate, { canDuplicate: canClone(design, gate) })
        : add([], NONE, { start: latestArrivalNs(local, driver) - fanoutDelay * fanoutOf(design, driver).length });
    nodeOf.set(driver, node);
  }
  for (const pin of drivers.flatMap((driver) => fanoutOf(design, driver)).filter((sink) => !isInside.has(sink))) {
    const slack = local.slackNs(pin);
    add([pin], NONE, { due: slack === Infinity ? Infinity : latestArrivalNs(local, pin) + slack });
  }
  return extract;
}
