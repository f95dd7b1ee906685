/** Sections III and IV-A to IV-C: a fast circuit for (…((x₁ ∧ y₁) ∨ x₂) ∧ y₂ …) ∧ yₙ, placed as it is built. */

import { clamp } from "tauten/base";
import { Aig, type AigLiteral } from "tauten/logic";
import { distanceUm, type Point } from "tauten/physical";
import { between } from "../../kit/geometry.ts";
import type { Constants } from "../common/calibration.ts";
import { TimedGraph } from "../common/timed-graph.ts";

/** Puts each gate where its inputs arrive together, or at the later of them if they cannot. */
export class PlacedGraph extends TimedGraph {
  /** By node. */
  readonly points: Point[] = [{ xUm: 0, yUm: 0 }];

  constructor(private readonly constants: Constants) {
    super();
  }

  addInputAt(timeNs: number, point: Point): AigLiteral {
    this.points.push(point);
    return this.addInput(timeNs);
  }

  protected timeGate(a: number, b: number): number {
    const { points, timesNs } = this;
    const { gateNs, wireNsPerUm } = this.constants;
    const wireNs = wireNsPerUm * distanceUm(points[a], points[b]);
    const share = wireNs > 0 ? clamp((1 + (timesNs[b] - timesNs[a]) / wireNs) / 2, 0, 1) : 0.5;
    points.push(between(points[a], points[b], share));
    return gateNs + Math.max(timesNs[a] + share * wireNs, timesNs[b] + (1 - share) * wireNs);
  }
}

export interface Pair {
  readonly x: AigLiteral;
  readonly y: AigLiteral;
}

/** The path's function over an interval of pairs, and the product of its y's. */
export interface Entry {
  readonly f: AigLiteral;
  readonly p: AigLiteral;
}

/** Pairs up alternating inputs, of which the first joins by an AND or an OR. A missing x₁ or yₙ is the constant 1. */
export function pairsOf(inputs: readonly AigLiteral[], startsWithAnd: boolean): Pair[] {
  const all = startsWithAnd ? [Aig.TRUE, ...inputs] : inputs;
  return all.flatMap((x, index) => (index % 2 === 0 ? { x, y: all[index + 1] ?? Aig.TRUE } : []));
}

/** The three ways to associate x ∧ y ∧ p, each ORed with f: (B), (C) and (D) of Figure 3. */
export function associations(graph: TimedGraph, { x, y }: Pair, { f, p }: Entry): AigLiteral[] {
  const products = [graph.and(graph.and(x, y), p), graph.and(x, graph.and(y, p)), graph.and(graph.and(x, p), y)];
  return products.map((product) => graph.or(product, f));
}

/** The dynamic program. Without `special`, single pairs get no special treatment, which is the recursion of Section III. */
export function restructure(graph: TimedGraph, pairs: readonly Pair[], special = true): Entry {
  const table = pairs.map(({ x, y }, first) => Object.assign([] as Entry[], { [first]: { f: graph.and(x, y), p: y } }));
  for (let length = 2; length <= pairs.length; length++) {
    for (let first = 0, last = length - 1; last < pairs.length; first++, last++) {
      let best: { f: AigLiteral; split: number } | undefined;
      for (let split = first; split < last; split++) {
        const [left, right] = [table[first][split], table[split + 1][last]];
        const options =
          special && split === first
            ? associations(graph, pairs[first], right)
            : [graph.or(graph.and(left.f, right.p), right.f)];
        // A last pair by itself can simply continue the chain, which takes one gate less.
        if (special && split + 1 === last) options.unshift(graph.and(graph.or(left.f, pairs[last].x), pairs[last].y));
        for (const f of options) if (best === undefined || graph.timeOf(f) < graph.timeOf(best.f)) best = { f, split };
      }
      const { f, split } = best as NonNullable<typeof best>;
      table[first][last] = { f, p: graph.and(table[first][split].p, table[split + 1][last].p) };
    }
  }
  return table[0][pairs.length - 1];
}
