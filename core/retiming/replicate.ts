import { getOrCreate } from "../base/arrays.ts";
import { addCopy, flipFlopOf } from "../design/edits/registers.ts";
import { type InstanceId, type NetId, NONE, type PinId } from "../design/ids.ts";
import type { FlipFlop } from "../design/library/flip-flop.ts";
import type { SequentialCircuit } from "./circuit.ts";

/** One copy of a vertex. */
export interface Replica {
  readonly vertex: number;
  readonly block: number;
  /** For each edge into the vertex, in the graph's order: the position of the replica that feeds it. */
  readonly sources: ArrayLike<number>;
}

/**
 * Rebuilds a circuit from replicas, each with its own copies of the registers at its output. The first replica of a
 * vertex is the vertex itself, and a fixed vertex may have no other. Returns each one's gate, or `NONE`. Copies are
 * unplaced, and gates without a replica are left as dead logic.
 */
export function replicate(circuit: SequentialCircuit, replicas: readonly Replica[]): InstanceId[] {
  const { design, graph, gateOf, sinkOf } = circuit;
  const taken = new Set<InstanceId>();
  const take = (original: InstanceId, block: number): InstanceId => {
    const instance = taken.has(original) ? addCopy(design, original) : original;
    taken.add(original);
    if (block !== NONE) design.assignBlock(instance, block);
    return instance;
  };
  const dataPinOf = (register: InstanceId): PinId =>
    design.pinOf(register, (flipFlopOf(design, register) as FlipFlop).data);
  // By edge: the nets on its way from the signal to the pin, read before any is rewired.
  const ways = sinkOf.map((pin, edge) =>
    [...circuit.registersOn(edge).map(dataPinOf), pin].map((one) => design.netOf(one)),
  );
  /** The net that an instance drives where its original drives `net`. */
  const counterpart = (instance: InstanceId, net: NetId): NetId => {
    if (instance === NONE) return net;
    const output = design.pinOf(instance, design.indexOf(design.driverOf(net)));
    if (design.netOf(output) === NONE) design.connect(output, design.addNet());
    return design.netOf(output);
  };

  const gates = replicas.map(({ vertex, block }) => (gateOf[vertex] === NONE ? NONE : take(gateOf[vertex], block)));
  const registers = new Map<string, InstanceId>();
  for (const [position, { vertex, block, sources }] of replicas.entries()) {
    for (const [index, edge] of graph.faninOf(vertex).entries()) {
      const source = sources[index];
      let net = counterpart(gates[source], ways[edge][0]);
      for (const [age, original] of circuit.registersOn(edge).entries()) {
        const home = replicas[source].block === NONE ? block : replicas[source].block;
        const register = getOrCreate(registers, `${source} ${original}`, () => take(original, home));
        design.connect(dataPinOf(register), net);
        net = counterpart(register, ways[edge][age + 1]);
      }
      const gate = gates[position];
      design.connect(gate === NONE ? sinkOf[edge] : design.pinOf(gate, design.indexOf(sinkOf[edge])), net);
    }
  }
  return gates;
}
