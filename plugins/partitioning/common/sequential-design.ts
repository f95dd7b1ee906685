/** From a design to its data flow, and back. */
import { InputError, type InstanceId, NONE, type TransformContext, Type } from "tauten";
import { getOrCreate } from "tauten/base";
import { applyRetiming, planRetiming, replicate, SequentialCircuit } from "tauten/retiming";
import { imbalanceOption } from "./balance.ts";
import { canCopy, placingNew } from "./copies.ts";
import { DataFlow, type Nodes } from "./data-flow.ts";
import { FREE } from "./hypergraph.ts";
import { type ProblemSettings, type TimedCut, TimedProblem } from "./timed-problem.ts";

/** The options that both papers' methods have. */
export const timedOptions = {
  maxBound: Type.Optional(
    Type.Number({
      exclusiveMinimum: 0,
      description:
        "The paper's K: the most delay that a loop may have for each register. Without it, K is searched for.",
    }),
  ),
  cutWeight: Type.Number({
    minimum: 0,
    maximum: 10,
    default: 0.5,
    description: "In a search, how many percent of delay one percent of cut is worth. 0 finds the tightest limit.",
  }),
  crossingDelay: Type.Optional(
    Type.Number({
      minimum: 0,
      description: "The delay of a connection between the sides. By default, 60% of the bound before partitioning.",
    }),
  ),
  externalLoops: Type.Boolean({
    default: true,
    description: "Whether paths from inputs to outputs count as loops, closed by one register.",
  }),
  imbalance: imbalanceOption(0.1),
  count: Type.Enum(["nets", "connections"], {
    default: "nets",
    description: "What a cut costs. The paper counts connections, and the metric cut counts nets.",
  }),
  iterations: Type.Integer({ minimum: 1, default: 20, description: "The most bisections for each limit." }),
  leastRise: Type.Number({
    minimum: 0,
    default: 1,
    description: "A step is lengthened until the worst edge's cost rises by this much. 0 is the paper's step.",
  }),
};

function instanceAt({ design, gateOf, terminalOf }: SequentialCircuit, vertex: number): InstanceId {
  return terminalOf[vertex] === NONE ? gateOf[vertex] : design.instanceOf(terminalOf[vertex]);
}

function nodesOf(circuit: SequentialCircuit): Nodes {
  const { design, terminalOf, gateOf } = circuit;
  const sizes: number[] = [];
  const isRigid: boolean[] = [];
  const addNode = (instance: InstanceId): number => {
    isRigid.push(instance === NONE || !design.cellOf(instance).isCombinational || !canCopy(design, instance));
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

export function problemOf(
  circuit: SequentialCircuit,
  settings: ProblemSettings & { count: "nets" | "connections" },
): TimedProblem {
  return new TimedProblem(new DataFlow(circuit.graph, nodesOf(circuit), settings.count), settings);
}

/** Makes the replicas, gives everything its block, and retimes for the least period. Returns what to report. */
export function realize(context: TransformContext, circuit: SequentialCircuit, problem: TimedProblem, found: TimedCut) {
  const { design, timer } = context;
  const { replicas } = found.duplicated;
  const { crossingDelay, ownBound } = problem;
  const blockOfPin = new Map(replicas.map(({ vertex, block }) => [circuit.terminalOf[vertex], block]));
  design.setCrossingDelay(crossingDelay);
  for (const port of design.ports) design.assignPortBlock(port, blockOfPin.get(port.pin) ?? NONE);
  // What has no vertex is a register, which the retiming assigns, or is connected to nothing.
  for (const instance of design.instances()) design.assignBlock(instance, 0);
  for (const [pin, block] of blockOfPin)
    if (pin !== NONE && !design.isPort(pin)) design.assignBlock(design.instanceOf(pin), block);
  placingNew(context, () => replicate(circuit, replicas));
  const partitioned = new SequentialCircuit(timer);
  const plan = planRetiming(partitioned);
  if (plan !== undefined) placingNew(context, () => applyRetiming(partitioned, plan));
  const connections = found.duplicated.graph.from.filter((vertex) => vertex >= replicas.length).length;
  return {
    crossingDelay,
    boundBefore: ownBound,
    bound: found.bound,
    connections,
    periodWithoutInitialState: plan?.prevented?.period,
  };
}
