/** From a problem to its replicas: label, form clusters, and reduce. */
import type { Random, Replica } from "tauten";
import { Clustering, neededClusters } from "./clustering.ts";
import { GrownLabelling } from "./grown-labelling.ts";
import { type Labelling, leastFeasible, type Proceed, unclusteredArrivals } from "./labels.ts";
import { type Problem, Timing } from "./problem.ts";
import { reduce } from "./reduction.ts";

export interface Solution {
  readonly clustering: Clustering;
  readonly replicas: readonly Replica[];
  /** What a retiming of the replicas can meet. */
  readonly period: number;
}

/** The least period that any clustering meets when no register may stand within a gate or a crossing. */
function labelWhole(problem: Problem, low: number, proceed: Proceed): Promise<Labelling | undefined> {
  const { delay, edgeDelay, to } = problem.graph;
  const longest = edgeDelay.reduce((most, own, edge) => Math.max(most, own + delay[to[edge]]), problem.crossingDelay);
  return leastFeasible(
    Math.max(low, longest),
    (period) => new GrownLabelling(new Timing(problem, period, true), unclusteredArrivals(problem, period)),
    proceed,
  );
}

/**
 * The papers' labels let a crossing straddle a clock edge, so their clusters may miss the labels' period by nearly a
 * crossing's delay. Labels of whole delays give the period that can really be met, and other clusters that meet it.
 * Attempts take the two sets in turn, and the least area wins. Undefined if the run is stopped.
 */
export async function solve(
  labelling: Labelling,
  attempts: number,
  random: Random,
  proceed: Proceed,
): Promise<Solution | undefined> {
  const { problem, period } = labelling.timing;
  const whole = await labelWhole(problem, period, proceed);
  if (whole === undefined) return undefined;
  const starts = [labelling, whole].map(neededClusters);
  let best: Solution | undefined;
  for (let attempt = 0; (best === undefined || attempt < attempts) && (await proceed()); attempt++) {
    const clustering = new Clustering(problem, starts[attempt % 2]);
    const times = reduce(clustering, whole, random);
    if (process.env.DBG)
      console.error(
        attempt,
        starts[attempt % 2].length,
        starts[attempt % 2].flat().length,
        times && clustering.totalArea,
        clustering.clusters.length,
        process.uptime(),
      );
    if (times === undefined && attempt % 2 === 1) throw new Error("The clusters do not meet their labels' period.");
    if (times === undefined || clustering.totalArea >= (best?.clustering.totalArea ?? Infinity)) continue;
    best = { clustering, replicas: times.replicas(), period: whole.timing.period };
  }
  return best;
}
