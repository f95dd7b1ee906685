/** Section 5: directed cuts of the replication graph, with penalties on the edges of slow loops. */

import type { Random } from "tauten/base";
import { maxOf, sumOf } from "../../kit/numbers.ts";
import { byQuality, NOISE } from "../common/fm.ts";
import type { Hypergraph } from "../common/hypergraph.ts";
import { bisectAgain } from "../common/multilevel.ts";
import { BOTH } from "../common/replication.ts";
import type { Method } from "../common/tightening.ts";
import { TimedCut, type TimedProblem } from "../common/timed-problem.ts";
import { DirectedFm } from "./directed-fm.ts";
import { ReplicationGraph } from "./replication-graph.ts";

export interface Settings {
  /** The paper's Δ. */
  readonly penalty: number;
  readonly leastRise: number;
  readonly start: "multilevel" | "random";
}

/**
 * Section 5.3: the edges whose worst loop exceeds the limit share a penalty by how much. The loops are those of the
 * duplicated circuit. An edge's cost is the capacity of both of its images in G*, so that each image gets half.
 */
export function penalized(
  last: TimedCut,
  limit: number,
  { penalty, leastRise }: Omit<Settings, "start">,
): Float64Array {
  const { ratios } = last.worstLoops();
  const excesses = new Float64Array(last.costs.length);
  for (const [copy, edge] of last.duplicated.originals.entries())
    if (ratios[copy] > limit + NOISE) excesses[edge] = Math.max(excesses[edge], ratios[copy] - limit);
  const worst = Math.max(maxOf(excesses), 0);
  const step = worst === 0 ? 0 : Math.max(penalty / (2 * sumOf(excesses)), leastRise / worst);
  return last.costs.map((cost, edge) => cost + step * excesses[edge]);
}

export class Tprg implements Method {
  readonly least: number;

  constructor(
    private readonly problem: TimedProblem,
    private readonly settings: Settings,
    private readonly random: Random,
  ) {
    this.least = problem.leastBound;
  }

  /** The best directed cut at the original capacities, from some bisections. */
  first(starts: readonly Uint8Array[]): TimedCut {
    return this.cutFrom(starts, this.problem.hypergraph, this.problem.capacities);
  }

  next(last: TimedCut, limit: number): TimedCut {
    const { problem, settings, random } = this;
    const costs = penalized(last, limit, settings);
    const priced = problem.flow.priced(costs);
    if (settings.start === "random") return this.cutFrom([last.sides], priced, costs);
    // A bisection that is more even than it need be leaves room for replicas on both sides.
    const most = priced.totalWeight / 2 + (problem.window.most - priced.totalWeight / 2) * random.fraction();
    const unreplicated = last.sides.map((side) => side % BOTH);
    return this.cutFrom([last.sides, bisectAgain(priced, [most, most], random, unreplicated).sides], priced, costs);
  }

  boundOf(cut: TimedCut): number {
    return cut.bound;
  }

  delayOf(cut: TimedCut): number {
    return cut.period();
  }

  overrunOf(): number {
    return 0;
  }

  private cutFrom(starts: readonly Uint8Array[], priced: Hypergraph, costs: Float64Array): TimedCut {
    const { problem, random } = this;
    const graph = new ReplicationGraph(priced, problem.flow.nodes.isRigid);
    const [best] = starts
      .map((sides) => new DirectedFm(graph, graph.encode(sides), problem.window.most, random).refine())
      .sort(byQuality);
    const sides = graph.decode(best.sides);
    problem.flow.wiring.dropUnusedCopies(sides);
    return new TimedCut(problem, sides, costs);
  }
}
