/** Upper bounds on each vertex's slack, over all the ways to complete a partial solution. */
import type { DisjunctiveGraph, Domains, Edge, Objective, Value } from "./disjunctive-graph.ts";

/** Gives the bounds by vertex, in an array that the next call overwrites. With every gate assigned, they are exact. */
export type SlackBound = (domains: Domains) => Float64Array;

/** No completion of a partial solution is better than this. With every gate assigned, it is the solution's value. */
export type Bound = (domains: Domains) => Value;

export function boundOf(graph: DisjunctiveGraph, slacksOf: SlackBound, { enoughNs, thresholdNs }: Objective): Bound {
  const { candidateCounts: counts, costs } = graph;
  return (domains) => {
    const slackNs = slacksOf(domains);
    let wnsNs = enoughNs;
    let fomNs = 0;
    for (let v = 0; v < slackNs.length; v++) {
      if (slackNs[v] < wnsNs) wnsNs = slackNs[v];
      if (slackNs[v] < thresholdNs) fomNs += slackNs[v] - thresholdNs;
    }
    for (const { rowGate, columnGate, costNs } of costs)
      fomNs -= leastEntry(costNs, counts[columnGate], domains[rowGate], domains[columnGate]);
    return { wnsNs, fomNs };
  };
}

export function lowestCandidate(domain: number): number {
  return 31 - Math.clz32(domain & -domain);
}

/** The smallest entry of a table among some of its rows and columns. */
function leastEntry(table: Float64Array, columnCount: number, rows: number, columns: number): number {
  let least = Infinity;
  for (let left = rows; left !== 0; left &= left - 1) {
    const row = lowestCandidate(left) * columnCount;
    for (let open = columns; open !== 0; open &= open - 1) {
      const entry = table[row + lowestCandidate(open)];
      if (entry < least) least = entry;
    }
  }
  return least;
}

function leastOfSiblings({ siblings }: Edge, counts: readonly number[], rows: number, domains: Domains): number {
  let sumNs = 0;
  for (let i = 0; i < siblings.length; i++) {
    const { gate, delayNs } = siblings[i];
    sumNs += leastEntry(delayNs, counts[gate], rows, domains[gate]);
  }
  return sumNs;
}

/** OSTA (§5.2): ordinary timing, in which each edge takes the smallest delay that is still open to it. */
export function optimisticTiming({ candidateCounts: counts, vertices, edges }: DisjunctiveGraph): SlackBound {
  const [arrivalNs, requiredNs, slackNs] = [0, 1, 2].map(() => new Float64Array(vertices.length));
  const delayNs = new Float64Array(edges.length);
  return (domains) => {
    for (let v = 0; v < vertices.length; v++) {
      arrivalNs[v] = leastEntry(vertices[v].arrivalNs, 1, domains[vertices[v].gate], 1);
      requiredNs[v] = vertices[v].requiredNs;
    }
    for (let e = 0; e < edges.length; e++) {
      const edge = edges[e];
      const rows = domains[vertices[edge.from].gate];
      const { gate } = vertices[edge.to];
      delayNs[e] =
        leastEntry(edge.delayNs, counts[gate], rows, domains[gate]) + leastOfSiblings(edge, counts, rows, domains);
      arrivalNs[edge.to] = Math.max(arrivalNs[edge.to], arrivalNs[edge.from] + delayNs[e]);
    }
    for (let e = edges.length - 1; e >= 0; e--)
      requiredNs[edges[e].from] = Math.min(requiredNs[edges[e].from], requiredNs[edges[e].to] - delayNs[e]);
    for (let v = 0; v < vertices.length; v++) slackNs[v] = requiredNs[v] - arrivalNs[v];
    return slackNs;
  };
}

/**
 * OSTA with times for each candidate, which is our reading of the paper's footnote 3:
 * AAT(vⱼ) = maxᵤ minᵢ (AAT(uᵢ) + δ(uᵢ, vⱼ)). Plain OSTA lets a gate stand next to its driver on one edge and next to
 * its sink on the next. Here it stands in one place along a path, so the bound is tighter, and on a fanin tree exact.
 */
export function optimisticTimingByCandidate({
  candidateCounts: counts,
  vertices,
  edges,
}: DisjunctiveGraph): SlackBound {
  const stride = Math.max(...counts);
  const [entryNs, exitNs, arrivalNs, requiredNs] = [0, 1, 2, 3].map(() => new Float64Array(stride * vertices.length));
  const siblingsNs = new Float64Array(stride * edges.length);
  const slackNs = new Float64Array(vertices.length);
  const gates = Int32Array.from(vertices, ({ gate }) => gate);
  for (const [v, vertex] of vertices.entries()) {
    entryNs.set(vertex.arrivalNs, stride * v);
    exitNs.fill(vertex.requiredNs, stride * v, stride * (v + 1));
  }

  function forward(e: number, domains: Domains): void {
    const { from, to, delayNs, siblings } = edges[e];
    const rows = domains[gates[from]];
    const columnCount = counts[gates[to]];
    for (let left = siblings.length > 0 ? rows : 0; left !== 0; left &= left - 1)
      siblingsNs[stride * e + lowestCandidate(left)] = leastOfSiblings(edges[e], counts, left & -left, domains);
    for (let open = domains[gates[to]]; open !== 0; open &= open - 1) {
      const j = lowestCandidate(open);
      let earliestNs = Infinity;
      for (let left = rows; left !== 0; left &= left - 1) {
        const i = lowestCandidate(left);
        const timeNs = arrivalNs[stride * from + i] + siblingsNs[stride * e + i] + delayNs[i * columnCount + j];
        if (timeNs < earliestNs) earliestNs = timeNs;
      }
      if (earliestNs > arrivalNs[stride * to + j]) arrivalNs[stride * to + j] = earliestNs;
    }
  }

  function backward(e: number, domains: Domains): void {
    const { from, to, delayNs } = edges[e];
    const columns = domains[gates[to]];
    const columnCount = counts[gates[to]];
    for (let left = domains[gates[from]]; left !== 0; left &= left - 1) {
      const i = lowestCandidate(left);
      let latestNs = -Infinity;
      for (let open = columns; open !== 0; open &= open - 1) {
        const j = lowestCandidate(open);
        const timeNs = requiredNs[stride * to + j] - delayNs[i * columnCount + j];
        if (timeNs > latestNs) latestNs = timeNs;
      }
      latestNs -= siblingsNs[stride * e + i];
      if (latestNs < requiredNs[stride * from + i]) requiredNs[stride * from + i] = latestNs;
    }
  }

  return (domains) => {
    arrivalNs.set(entryNs);
    requiredNs.set(exitNs);
    for (let e = 0; e < edges.length; e++) forward(e, domains);
    for (let e = edges.length - 1; e >= 0; e--) backward(e, domains);
    for (let v = 0; v < gates.length; v++) {
      let mostNs = -Infinity;
      for (let open = domains[gates[v]]; open !== 0; open &= open - 1) {
        const at = stride * v + lowestCandidate(open);
        if (requiredNs[at] - arrivalNs[at] > mostNs) mostNs = requiredNs[at] - arrivalNs[at];
      }
      slackNs[v] = mostNs;
    }
    return slackNs;
  };
}
