/** Searches for a solution of a disjunctive timing graph. */
import {
  compare,
  type DisjunctiveGraph,
  type Domains,
  domainsOf,
  fullDomains,
  type Value,
} from "./disjunctive-graph.ts";
import { type Bound, lowestCandidate } from "./optimistic-timing.ts";

export interface Solution {
  /** Each gate's candidate. */
  readonly choices: readonly number[];
  readonly value: Value;
  /** How many partial and complete solutions were timed to find it. */
  readonly nodes: number;
}

/**
 * SOLVE of Fig. 4: depth-first branch and bound from the present assignment. It branches on the gates in their order,
 * best bound first. After `maxNodes` nodes it returns the best complete solution so far.
 */
export function branchAndBound(graph: DisjunctiveGraph, bound: Bound, maxNodes = Infinity): Solution {
  const overlaps = overlapsOf(graph);
  let choices = graph.candidateCounts.map(() => 0);
  let value = bound(domainsOf(choices));
  let nodes = 0;

  /** Assigns a gate, and closes the candidates that it overlaps. Undefined if that leaves a gate without any. */
  function assign(domains: Domains, gate: number, candidate: number): Domains | undefined {
    const narrowed = domains.map((domain, other) => domain & ~overlaps[gate][candidate][other]);
    narrowed[gate] = 1 << candidate;
    return narrowed.includes(0) ? undefined : narrowed;
  }

  function solve(domains: Domains, upperBound: Value, gate: number): void {
    if (compare(upperBound, value) <= 0) return;
    if (gate === domains.length) {
      [choices, value] = [Array.from(domains, lowestCandidate), upperBound];
      return;
    }
    const children: { domains: Domains; upperBound: Value }[] = [];
    for (let open = domains[gate]; open !== 0; open &= open - 1) {
      const child = assign(domains, gate, lowestCandidate(open));
      if (child === undefined) continue;
      if (nodes >= maxNodes) return;
      nodes++;
      children.push({ domains: child, upperBound: bound(child) });
    }
    for (const child of children.sort((a, b) => compare(b.upperBound, a.upperBound)))
      solve(child.domains, child.upperBound, gate + 1);
  }

  const root = fullDomains(graph);
  solve(root, bound(root), 0);
  return { choices, value, nodes };
}

/** The paper's baseline: makes the best change to any one gate, again and again, until none gains. */
export function greedyMoves(graph: DisjunctiveGraph, bound: Bound): Solution {
  const overlaps = overlapsOf(graph);
  let choices = graph.candidateCounts.map(() => 0);
  let value = bound(domainsOf(choices));
  let nodes = 0;
  for (let start: number[] | undefined; start !== choices; ) {
    start = choices;
    for (const [gate, count] of graph.candidateCounts.entries()) {
      for (let candidate = 0; candidate < count; candidate++) {
        const isTaken = start.some((choice, other) => overlaps[gate][candidate][other] & (1 << choice));
        if (isTaken || candidate === start[gate]) continue;
        const moved = start.with(gate, candidate);
        const movedValue = bound(domainsOf(moved));
        nodes++;
        if (compare(movedValue, value) > 0) [choices, value] = [moved, movedValue];
      }
    }
  }
  return { choices, value, nodes };
}

/** For each candidate of each gate, the candidates of every other gate that it overlaps. */
function overlapsOf({ candidateCounts, conflicts }: DisjunctiveGraph): Domains[][] {
  const overlaps = candidateCounts.map((count) =>
    Array.from({ length: count }, () => new Int32Array(candidateCounts.length)),
  );
  for (const [gate, candidate, otherGate, otherCandidate] of conflicts) {
    overlaps[gate][candidate][otherGate] |= 1 << otherCandidate;
    overlaps[otherGate][otherCandidate][gate] |= 1 << candidate;
  }
  return overlaps;
}
