/** From a design to its data flow, and back. */
import {
  applyRetiming,
  canClone,
  getOrCreate,
  InputError,
  type InstanceId,
  NONE,
  planRetiming,
  replicate,
  SequentialCircuit,
  type Timer,
} from "tauten";
import type { Duplicated, Nodes } from "./data-flow.ts";
import { FREE } from "./hypergraph.ts";

function instanceAt({ design, gateOf, terminalOf }: SequentialCircuit, vertex: number): InstanceId {
  return terminalOf[vertex] === NONE ? gateOf[vertex] : design.instanceOf(terminalOf[vertex]);
}

export function nodesOf(circuit: SequentialCircuit): Nodes {
  const { design, terminalOf, gateOf } = circuit;
  const sizes: number[] = [];
  const isRigid: boolean[] = [];
  const addNode = (instance: InstanceId): number => {
    isRigid.push(instance === NONE || !canClone(design, instance));
    return sizes.push(instance === NONE ? 0 : design.cellOf(instance).areaUm2) - 1;
  };
  const nodeOfInstance = new Map<InstanceId, number>();
  const nodeOf = Int32Array.from(gateOf, (_, vertex) => {
    const instance = instanceAt(circuit, vertex);
    if (instance !== NONE) return getOrCreate(nodeOfInstance, instance, () => addNode(instance));
    return terminalOf[vertex] === NONE ? FREE : addNode(NONE);
  });
  if (nodeOfInstance.size < 2) throw new InputError("The design has fewer than two gates to partition.");
  return { nodeOf, sizes: Float64Array.from(sizes), isRigid };
}

/** Makes the replicas, gives everything its block, and retimes for the least period. */
export function realize(timer: Timer, circuit: SequentialCircuit, { replicas }: Duplicated, crossingDelay: number): void {
  const { design, terminalOf } = circuit;
  design.setCrossingDelay(crossingDelay);
  const blockOfPin = new Map(replicas.map(({ vertex, block }) => [terminalOf[vertex], block]));
  for (const port of design.ports) design.assignPortBlock(port, blockOfPin.get(port.pin) ?? NONE);
  for (const instance of design.instances()) design.assignBlock(instance, 0);
  for (const [pin, block] of blockOfPin) if (pin !== NONE && !design.isPort(pin)) design.assignBlock(design.instanceOf(pin), block);
  replicate(circuit, replicas);
  const partitioned = new SequentialCircuit(timer);
  const plan = planRetiming(partitioned);
  if (plan !== undefined) applyRetiming(partitioned, plan);
}
