/** From a problem to its replicas: label, form clusters, and reduce. */
import type { Random } from "tauten/base";
import { minimumPeriod, type Replica } from "tauten/retiming";
import { anneal } from "./annealing.ts";
import { Clustering, neededClusters } from "./clustering.ts";
import { CopyTimes } from "./copy-times.ts";
import { GrownLabelling } from "./grown-labelling.ts";
import { type Labelling, leastFeasible, type Proceed, unclusteredArrivals } from "./labels.ts";
import { type Problem, Timing } from "./problem.ts";
import { reduce } from "./reduction.ts";

export interface Solution {
  readonly clustering: Clustering;
  readonly replicas: readonly Replica[];
}

/** The least period that any clustering meets when no register may stand within a gate or a crossing. */
function labelWhole(problem: Problem, low: number, proceed: Proceed): Promise<Labelling | undefined> {
  const unclustered = (minimumPeriod(problem.graph) as { period: number }).period;
  return leastFeasible(
    Math.max(low, unclustered, problem.crossingDelay),
    (period) => new GrownLabelling(new Timing(problem, period, true), unclusteredArrivals(problem, period)),
    proceed,
  );
}

/**
 * The papers' labels let a crossing straddle a clock edge, so their clusters may miss the labels' period by nearly a
 * crossing's delay. Labels of whole delays give the period that can really be met, and if need be, other clusters that
 * meet it. Undefined if the run is stopped before then.
 */
export async function solve(
  labelling: Labelling,
  sweeps: number,
  random: Random,
  proceed: Proceed,
): Promise<Solution | undefined> {
  const { problem, period } = labelling.timing;
  const whole = await labelWhole(problem, period, proceed);
  if (whole === undefined) return undefined;
  for (const labelled of [labelling, whole]) {
    const reduced = new Clustering(problem, neededClusters(labelled));
    if (!reduce(reduced, whole, random)) continue;
    const clustering = await anneal(reduced, whole, sweeps, random, proceed);
    if (clustering !== reduced) reduce(clustering, whole, random);
    return { clustering, replicas: new CopyTimes(clustering, whole).replicas() };
  }
  throw new Error("The clusters do not meet their labels' period.");
}
