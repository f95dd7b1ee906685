import type { Random } from "tauten/base";
import { FREE, Hypergraph } from "./hypergraph.ts";

/** Larger nets tell little about which vertices belong together, and cost the square of their size to look at. */
const LARGEST_RATED_NET = 30;
/** A level keeps at least this share of the vertices, so that refinement sees the graph at every scale. */
const LEAST_SHARE = 0.4;

export interface Clustering {
  /** By vertex, counted from 0. */
  readonly clusterOf: Int32Array;
  readonly clusterCount: number;
}

/**
 * Each vertex, in random order, joins the neighbouring cluster to which it is most strongly tied for that cluster's
 * weight. Vertices stay apart if they are fixed differently, or are in different `groups`.
 */
export function cluster(graph: Hypergraph, maxWeight: number, groups: Int32Array, random: Random): Clustering {
  const { vertexCount, pins, nets, netWeights, weights, fixed } = graph;
  const isPaired = new Uint8Array(vertexCount);
  // A cluster goes by its first vertex, its leader.
  const leaderOf = new Int32Array(vertexCount).map((_, vertex) => vertex);
  const clusterWeights = weights.slice();
  const ties = new Float64Array(vertexCount);
  const neighbours = new Int32Array(vertexCount);
  const unitWeight = graph.totalWeight / vertexCount || 1;
  const order = randomOrder(vertexCount, random);
  for (let turn = 0, left = vertexCount; turn < vertexCount && left > LEAST_SHARE * vertexCount; turn++) {
    const vertex = order[turn];
    if (isPaired[vertex] === 1) continue;
    let neighbourCount = 0;
    for (let slot = nets.starts[vertex]; slot < nets.starts[vertex + 1]; slot++) {
      const net = nets.items[slot];
      const end = pins.starts[net + 1];
      const size = end - pins.starts[net];
      const tie = netWeights[net] / (size - 1);
      if (size > LARGEST_RATED_NET || tie === 0) continue;
      for (let at = end - size; at < end; at++) {
        const leader = leaderOf[pins.items[at]];
        if (ties[leader] === 0) neighbours[neighbourCount++] = leader;
        ties[leader] += tie;
      }
    }
    let best = -1;
    let bestRating = 0;
    for (let index = 0; index < neighbourCount; index++) {
      const leader = neighbours[index];
      const rating = ties[leader] / (clusterWeights[leader] + unitWeight);
      ties[leader] = 0;
      if (rating <= bestRating || leader === vertex || clusterWeights[leader] + weights[vertex] > maxWeight) continue;
      if (fixed[leader] !== fixed[vertex] || groups[leader] !== groups[vertex]) continue;
      best = leader;
      bestRating = rating;
    }
    if (best < 0) continue;
    leaderOf[vertex] = best;
    isPaired[vertex] = isPaired[best] = 1;
    clusterWeights[best] += weights[vertex];
    left--;
  }
  const clusterOf = new Int32Array(vertexCount);
  let clusterCount = 0;
  for (let vertex = 0; vertex < vertexCount; vertex++)
    if (leaderOf[vertex] === vertex) clusterOf[vertex] = clusterCount++;
  for (let vertex = 0; vertex < vertexCount; vertex++) clusterOf[vertex] = clusterOf[leaderOf[vertex]];
  return { clusterOf, clusterCount };
}

function randomOrder(count: number, random: Random): Int32Array {
  const order = new Int32Array(count);
  for (let index = 0; index < count; index++) {
    const other = random.below(index + 1);
    order[index] = order[other];
    order[other] = index;
  }
  return order;
}

/** The hypergraph of the clusters. Nets within one cluster go, and nets on the same clusters become one. */
export function contract(graph: Hypergraph, { clusterOf, clusterCount }: Clustering): Hypergraph {
  const { pins, netCount } = graph;
  const weights = new Float64Array(clusterCount);
  const fixed = new Int32Array(clusterCount).fill(FREE);
  for (let vertex = 0; vertex < graph.vertexCount; vertex++) {
    weights[clusterOf[vertex]] += graph.weights[vertex];
    fixed[clusterOf[vertex]] = graph.fixed[vertex];
  }
  const starts = new Int32Array(netCount + 1);
  const items = new Int32Array(pins.items.length);
  const netWeights = new Float64Array(netCount);
  const lastNetOf = new Int32Array(clusterCount).fill(-1);
  // An open-addressed table of the new nets, by a hash that does not depend on the order of their pins.
  const mask = 2 ** Math.ceil(Math.log2(2 * netCount + 1)) - 1;
  const table = new Int32Array(mask + 1).fill(-1);
  const isTwin = (other: number, net: number, size: number): boolean => {
    if (starts[other + 1] - starts[other] !== size) return false;
    for (let at = starts[other]; at < starts[other + 1]; at++) if (lastNetOf[items[at]] !== net) return false;
    return true;
  };
  let count = 0;
  for (let net = 0; net < netCount; net++) {
    let end = starts[count];
    let hash = 0;
    for (let at = pins.starts[net]; at < pins.starts[net + 1]; at++) {
      const member = clusterOf[pins.items[at]];
      if (lastNetOf[member] === net) continue;
      lastNetOf[member] = net;
      items[end++] = member;
      const mixed = Math.imul(member + 1, 0x9e3779b1);
      hash = (hash + Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b)) | 0;
    }
    const size = end - starts[count];
    if (size < 2) continue;
    let bucket = (hash ^ (hash >>> 16)) & mask;
    while (table[bucket] >= 0 && !isTwin(table[bucket], net, size)) bucket = (bucket + 1) & mask;
    if (table[bucket] < 0) {
      table[bucket] = count++;
      starts[count] = end;
    }
    netWeights[table[bucket]] += graph.netWeights[net];
  }
  const coarsePins = { starts: starts.subarray(0, count + 1), items: items.subarray(0, starts[count]) };
  return new Hypergraph(coarsePins, netWeights.subarray(0, count), weights, fixed);
}
