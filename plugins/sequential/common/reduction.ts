/** Pan, Karandikar and Liu's reduction of copies and clusters. */
import { NONE } from "tauten";
import type { Random } from "tauten/base";
import type { Clustering } from "./clustering.ts";
import { CopyTimes } from "./copy-times.ts";
import type { Labelling } from "./labels.ts";
import { type Affinity, mergeClusters } from "./merging.ts";

/** Each stage goes on until nothing changes. A merge fills room for good, so the less useful kinds come later. */
const STAGES: readonly (readonly Affinity[])[] = [
  [],
  ["overlap"],
  ["overlap", "connections"],
  ["overlap", "connections", "room"],
];
/** Dropping takes time for each pair of a gate's copies. With more pairs than this, merging must thin them out first. */
const MAX_PAIRS = 2 ** 20;

/**
 * What costs no slack goes from the outputs back, so that what fed only a dropped copy goes next. Slack is spent from
 * the inputs on, where a crossing just moves down a chain of copies. True if any copy went.
 */
function dropCopies({ homes, problem }: Clustering, times: CopyTimes): boolean {
  const order = problem.graph.order.filter((vertex) => homes[vertex].length > 1);
  let hasDropped = false;
  for (const maySpendSlack of [false, true]) {
    for (const vertex of maySpendSlack ? order : order.toReversed()) {
      for (const cluster of times.homesByLateness(vertex))
        if (homes[vertex].length > 1 && times.tryToMove(vertex, cluster, NONE, maySpendSlack)) hasDropped = true;
    }
  }
  return hasDropped;
}

/** Reduces in place. False if the clustering does not meet the labelling's period. */
export function reduce(clustering: Clustering, labelling: Labelling, random: Random): boolean {
  const pairCount = clustering.homes.reduce((sum, { length }) => sum + length * (length - 1), 0);
  for (const affinities of STAGES.slice(pairCount > MAX_PAIRS ? 1 : 0)) {
    for (let isShrinking = true; isShrinking; ) {
      const hasMerged = affinities.some((affinity) => mergeClusters(clustering, affinity, random));
      const times = new CopyTimes(clustering, labelling);
      if (!times.isFeasible) return false;
      isShrinking = dropCopies(clustering, times) || hasMerged;
    }
  }
  return true;
}
