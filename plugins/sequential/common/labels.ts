/** What the two labellings share. A vertex's label is its least sequential arrival time in any clustering. */
import { maxCycleRatio, sequentialArrivals, withEnvironment } from "tauten/retiming";
import { type Problem, Timing } from "./problem.ts";

/** Most labellings end before it is worth looking for a loop that runs away. */
const SWEEPS_PER_CHECK = 8;

/** A cluster with one output. */
export interface RootedCluster {
  readonly members: readonly number[];
  readonly inputs: readonly number[];
}

export type Proceed = () => Promise<boolean>;

/** Lower bounds on the labels at one period, which rise sweep by sweep. */
export abstract class Labelling {
  readonly labels: Float64Array;
  sweepCount = 0;
  protected readonly problem: Problem;

  /** `start` has lower bounds that no edge could raise: at least the arrival times of the circuit without clusters. */
  constructor(
    readonly timing: Timing,
    private readonly start: Float64Array,
  ) {
    this.problem = timing.problem;
    this.labels = start.slice();
  }

  /** The least cluster that gives a gate its label, once the labels have settled. */
  abstract clusterAt(root: number): RootedCluster;

  /** Raises bounds. False once they are the labels. */
  protected abstract sweep(): boolean;

  /** Whether the period is feasible. False too if the run is stopped. */
  async settle(proceed: Proceed): Promise<boolean> {
    const { graph, crossingDelay } = this.problem;
    const outputs = graph.order.filter((vertex) => graph.isOutput(vertex));
    const maxSweeps = 3 + graph.vertexCount ** 2 * (crossingDelay + this.timing.grain);
    while (this.sweepCount++ < maxSweeps && (await proceed())) {
      if (outputs.some((output) => this.labels[output] > this.timing.period)) return false;
      if (this.sweepCount % SWEEPS_PER_CHECK === 0 && this.isRunningAway()) return false;
      if (!this.sweep()) return true;
    }
    return false;
  }

  /** A vertex's arrival time if its fanins arrive at their bounds, and then cross into its cluster or do not. */
  protected arrivalOf(vertex: number, isAlone: boolean): number {
    const { timing, labels } = this;
    const { fanin, from } = this.problem.graph;
    let latest = labels[vertex];
    for (let at = fanin.start[vertex]; at < fanin.start[vertex + 1]; at++) {
      const edge = fanin.edges[at];
      const time = labels[from[edge]];
      latest = Math.max(latest, timing.along(edge, isAlone && timing.mayCross(edge) ? timing.across(time) : time));
    }
    return latest;
  }

  /**
   * Whether some bounds have risen beyond the reach of all that are still where they started. Those can only have pushed
   * one another up, around a loop, and would go on for ever.
   */
  private isRunningAway(): boolean {
    const { timing, labels, start } = this;
    const { vertexCount, fanout, to, order } = this.problem.graph;
    const isHeld = new Uint8Array(vertexCount);
    // By vertex: the latest that held vertices could make it, by paths with one crossing.
    const reach = new Float64Array(vertexCount).fill(-Infinity);
    const queue = Array.from(order);
    for (const vertex of queue) {
      if (labels[vertex] < Math.max(start[vertex], reach[vertex]) + timing.grain) isHeld[vertex] = 1;
      const time = isHeld[vertex] === 1 ? Math.max(reach[vertex], timing.across(labels[vertex])) : reach[vertex];
      for (let at = fanout.start[vertex]; at < fanout.start[vertex + 1] && time > -Infinity; at++) {
        const edge = fanout.edges[at];
        if (timing.along(edge, time) <= reach[to[edge]]) continue;
        reach[to[edge]] = timing.along(edge, time);
        queue.push(to[edge]);
      }
    }
    return isHeld.includes(0);
  }
}

export type Labeller = (timing: Timing, start: Float64Array) => Labelling;

/** The settled labelling of the least feasible period from `low` on, found in doubling steps and then by bisection. */
export async function leastFeasible(
  low: number,
  labellingAt: (period: number) => Labelling,
  proceed: Proceed,
): Promise<Labelling | undefined> {
  let best: Labelling | undefined;
  for (let least = low, step = 1; least !== best?.timing.period; step *= 2) {
    const period = best === undefined ? least + (step >> 2) : (least + best.timing.period) >> 1;
    const labelling = labellingAt(period);
    if (await labelling.settle(proceed)) best = labelling;
    else if (await proceed()) least = period + 1;
    else return undefined;
  }
  return best;
}

/** For a period at which no loop of the circuit is too slow. */
export function unclusteredArrivals({ graph }: Problem, period: number): Float64Array {
  return sequentialArrivals(graph, period) as Float64Array;
}

/** The papers' search for φ. It starts from the period that the circuit has without clusters. Undefined if stopped. */
export function labelAtLeastPeriod(
  problem: Problem,
  labeller: Labeller,
  proceed: Proceed,
): Promise<Labelling | undefined> {
  const low = Math.max(Math.ceil(maxCycleRatio(withEnvironment(problem.graph))), 1);
  return leastFeasible(
    low,
    (period) => labeller(new Timing(problem, period), unclusteredArrivals(problem, period)),
    proceed,
  );
}
