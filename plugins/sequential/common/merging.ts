/** Merging two clusters takes crossings away and adds none, so it is never wrong for timing. */
import { NONE } from "tauten";
import type { Random } from "tauten/base";
import type { Clustering } from "./clustering.ts";

/** What draws clusters together: gates that both have, connections between them, or nothing but room. */
export type Affinity = "overlap" | "connections" | "room";

/** Each cluster in turn, the largest first, absorbs the cluster of highest affinity, for as long as one fits. */
export function mergeClusters(clustering: Clustering, affinity: Affinity, random: Random): boolean {
  const { homes, members, area, problem } = clustering;
  const { graph } = problem;
  const hosts = random.shuffle(clustering.clusters).sort((a, b) => area[b] - area[a]);
  const shared = new Float64Array(members.length);
  const affinities = new Float64Array(members.length);
  const partners = new Set<number>();

  const addAffinity = (vertex: number, amount: number): void => {
    for (const cluster of homes[vertex]) {
      if (cluster === NONE) continue;
      partners.add(cluster);
      affinities[cluster] += amount;
    }
  };
  /** Counts a new member of the host. */
  const addMember = (vertex: number): void => {
    for (const cluster of homes[vertex]) shared[cluster] += problem.area[vertex];
    addAffinity(vertex, problem.area[vertex]);
    if (affinity !== "connections") return;
    for (const edge of graph.faninOf(vertex)) addAffinity(graph.from[edge], 1 / homes[graph.from[edge]].length);
    for (const edge of graph.fanoutOf(vertex)) addAffinity(graph.to[edge], 1 / homes[vertex].length);
  };
  const bestPartnerOf = (host: number): number => {
    let best: number = NONE;
    for (const partner of partners) {
      // Whatever the host gains, the union of the two can only grow.
      if (
        partner === host ||
        members[partner].size === 0 ||
        area[host] + area[partner] - shared[partner] > problem.maxArea
      )
        partners.delete(partner);
      else if (best === NONE || affinities[partner] > affinities[best]) best = partner;
    }
    return best;
  };

  let hasMerged = false;
  for (const host of hosts) {
    if (members[host].size === 0) continue;
    shared.fill(0);
    affinities.fill(0);
    if (affinity === "room") for (const cluster of hosts) partners.add(cluster);
    for (const vertex of members[host]) addMember(vertex);
    for (let partner = bestPartnerOf(host); partner !== NONE; partner = bestPartnerOf(host)) {
      hasMerged = true;
      for (const vertex of members[partner]) {
        clustering.remove(vertex, partner);
        if (members[host].has(vertex)) continue;
        clustering.add(vertex, host);
        addMember(vertex);
      }
    }
  }
  return hasMerged;
}
