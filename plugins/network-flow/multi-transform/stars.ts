/** Sections 3.2, 4.2 and 5: a cell's transforms as a star graph, and the flow at fixed charges. */

import { getOrCreate } from "tauten/base";
import { sumOf } from "../../kit/numbers.ts";
import type { OptionGraph, Passage } from "../common/option-graph.ts";
import { leastExcess, primesFor } from "./capacities.ts";

/** A combination of options: its node of the centre transform, and its option of each regular one. */
export interface Combination {
  readonly centre: string;
  readonly regular: readonly unknown[];
}

/** Beyond this many times a set's spread of costs, a surcharge would make them vanish in rounding. */
const MAX_SURCHARGE = 100;
const MAX_SCALINGS = 3;
/** An arc is repriced as if it carried at least this share of its capacity. */
const LEAST_SHARE = 0.05;

export class Stars {
  private readonly excesses = new Map<string, number>();

  /** One parallel arc for each combination, at its charge. The rest of the flow reaches it through its regular options. */
  passageOf(
    graph: OptionGraph,
    combinations: readonly Combination[],
    charges: readonly number[],
    demand: number,
  ): Passage {
    const { network } = graph;
    const optionsBySet = combinations[0].regular.map((_, set) => [
      ...new Set(combinations.map(({ regular }) => regular[set])),
    ]);
    const counts = optionsBySet.map(({ length }) => (length > 1 ? length : 0));
    const primes = primesFor(sumOf(counts));
    const primesBySet = counts.map((count) => primes.splice(0, count));
    const excess = getOrCreate(this.excesses, counts.join(), () =>
      leastExcess(primesBySet.filter(({ length }) => length > 0)),
    );
    // Equation 9, for each unit of base capacity.
    const surcharge = Math.max(...charges) * Math.min(1 / excess, MAX_SURCHARGE);
    const centres = new Map<string, { node: number; regular: Map<number, number> }>();
    const ways = combinations.map(({ centre: key, regular }, option) => {
      const centre = getOrCreate(centres, key, () => ({ node: network.addNode(), regular: new Map() }));
      const own = regular.flatMap((value, set) => primesBySet[set][optionsBySet[set].indexOf(value)] ?? []);
      const outlet = network.addNode();
      const feeders = own.map((prime) => {
        const node = getOrCreate(centre.regular, prime, () => {
          const added = network.addNode();
          graph.addCharged(centre.node, added, 0, demand / prime, surcharge / prime);
          return added;
        });
        return network.addArc(node, outlet, 0, demand / prime);
      });
      const base = own.reduce((rest, prime) => rest - 1 / prime, 1);
      return {
        inlet: centre.node,
        outlet,
        arcs: [graph.addCharged(centre.node, outlet, charges[option], base * demand, base * surcharge), ...feeders],
      };
    });
    return {
      inlets: ways.map(({ inlet }) => inlet),
      outlets: ways.map(({ outlet }) => outlet),
      arcs: ways.map(({ arcs }) => arcs),
    };
  }
}

/**
 * Dynamic slope scaling: reprices each arc in use at its charge over its flow, until the flow repeats. It need not end
 * consistent, so it gives the options that any of the flows has used.
 */
export function scaleSlopes(graph: OptionGraph): number[][] {
  const { solver } = graph.network;
  const arcs = [...graph.charged.values()];
  const used = graph.live.map(() => new Set<number>());
  for (let scalings = 0, last: number[] = []; scalings < MAX_SCALINGS; scalings++) {
    solver.solve();
    for (const [set, options] of used.entries()) for (const option of graph.usedOptions(set)) options.add(option);
    const shares = arcs.map((arc) => graph.shareOf(arc));
    if (shares.every((share, at) => Math.abs(share - last[at]) < 1e-6)) break;
    for (const [at, { arc, charge, capacity, surcharge }] of arcs.entries())
      if (shares[at] > 0)
        solver.setCost(arc, ((charge + surcharge) / Math.max(shares[at], LEAST_SHARE) - surcharge) / capacity);
    last = shares;
  }
  return used.map((options) => [...options]);
}
