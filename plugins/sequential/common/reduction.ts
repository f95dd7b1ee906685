/** Pan, Karandikar and Liu's reduction of copies and clusters. */
import type { Random } from "tauten";
import type { Clustering } from "./clustering.ts";
import { CopyTimes } from "./copy-times.ts";
import type { Labelling } from "./labels.ts";
import { mergeClusters } from "./merging.ts";

/** Goes from the outputs back, so that what fed only a dropped copy goes next. True if any copy went. */
function dropCopies(clustering: Clustering, times: CopyTimes, maySpendSlack: boolean): boolean {
  const { homes, problem } = clustering;
  let hasDropped = false;
  for (const vertex of problem.graph.order.toReversed()) {
    if (homes[vertex].length === 1) continue;
    for (const cluster of times.homesByLateness(vertex))
      if (homes[vertex].length > 1 && times.tryToDrop(vertex, cluster, maySpendSlack)) hasDropped = true;
  }
  return hasDropped;
}

/** Reduces in place, and gives the final times. Undefined if the clustering does not meet the labelling's period. */
export function reduce(clustering: Clustering, labelling: Labelling, random: Random): CopyTimes | undefined {
  for (const affinities of [["overlap"], ["overlap", "connections"], ["overlap", "connections", "room"]] as const) {
    for (let isShrinking = true; isShrinking; ) {
      isShrinking = affinities.some((affinity) => mergeClusters(clustering, affinity, random));
      const times = new CopyTimes(clustering, labelling);
      if (!times.isFeasible) return undefined;
      for (const maySpendSlack of [false, true]) if (dropCopies(clustering, times, maySpendSlack)) isShrinking = true;
      if (!isShrinking && affinities.length === 3) return times;
    }
  }
  return undefined;
}
