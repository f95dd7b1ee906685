import { InputError, NONE } from "tauten";
import { canClone } from "tauten/design";
import type { SequentialCircuit } from "tauten/retiming";
import { maxOf, sumOf } from "../../kit/numbers.ts";
import type { Problem } from "./problem.ts";

/** Delays that are not whole numbers are counted in ticks, of which a typical gate takes this many. */
const TICKS_PER_GATE = 4;
/** Growing a cluster takes a bucket for each tick of a crossing. */
const MAX_TICKS_PER_CROSSING = 1024;
const CROSSING_IN_GATES = 2;

export interface Limits {
  readonly maxClusterArea?: number;
  readonly crossingDelay?: number;
}

export interface Extract {
  readonly problem: Problem;
  readonly tickNs: number;
  readonly crossingDelayNs: number;
}

/** `defaultShare` is the share of the gates' area that a cluster may hold, if the limits do not say. */
export function extractProblem(
  { design, graph, gateOf }: SequentialCircuit,
  limits: Limits,
  defaultShare: number,
): Extract {
  const isOutside = Uint8Array.from(gateOf, (gate) => Number(gate === NONE || !canClone(design, gate)));
  const area = Float64Array.from(gateOf, (gate, vertex) => (isOutside[vertex] === 1 ? 0 : design.cellOf(gate).areaUm2));
  const largest = Math.max(maxOf(area), 0);
  const maxArea = limits.maxClusterArea ?? Math.max(defaultShare * sumOf(area), largest);
  if (largest > maxArea) {
    const name = design.instanceName(gateOf[area.indexOf(largest)]);
    throw new InputError(`"${name}" fits in no cluster. Raise maxClusterArea to its area, ${largest}, or more.`);
  }

  const gateDelays = graph.delay.filter((delay, vertex) => gateOf[vertex] !== NONE && delay > 0);
  const gateNs = gateDelays.sort()[gateDelays.length >> 1] ?? 1;
  const crossingDelayNs = limits.crossingDelay ?? CROSSING_IN_GATES * gateNs;
  const areWhole = [graph.delay, graph.edgeDelay, [crossingDelayNs]].every((delays) => delays.every(Number.isInteger));
  const tickNs = Math.max(areWhole ? 1 : gateNs / TICKS_PER_GATE, crossingDelayNs / MAX_TICKS_PER_CROSSING);
  const inTicks = (delayNs: number): number => Math.round(delayNs / tickNs);
  const problem = {
    graph: graph.with({ delay: graph.delay.map(inTicks), edgeDelay: graph.edgeDelay.map(inTicks), registerDelay: 0 }),
    area,
    isOutside,
    maxArea,
    crossingDelay: inTicks(crossingDelayNs),
  };
  return { problem, tickNs, crossingDelayNs };
}
