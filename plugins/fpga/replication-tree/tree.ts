/** The replication tree (§III): which LUTs it holds, and how its embedding enters the netlist. */
import { NONE } from "tauten";
import { partitionFanouts } from "../common/copies.ts";
import { LUT } from "../common/layout.ts";
import type { Tile } from "../common/region.ts";
import { twinOn } from "../common/ripple.ts";
import { TIE_NS, type Timing } from "../common/timing.ts";

/** Each node comes before the one that it feeds. The last is the sink. */
export interface Tree {
  readonly nodes: readonly number[];
  /** For each but the last, the edge by which it feeds the next on its slowest path to the sink. */
  readonly edges: readonly number[];
}

/** The ε-slowest-paths tree of a sink. If it has more than `maxSize` LUTs, those on the slowest paths stay. */
export function slowestPathsTree(timing: Timing, sink: number, epsilonNs: number, maxSize: number): Tree {
  const { layout, arrivalNs, edgeNs } = timing;
  const leastNs = timing.intoNs(sink) - epsilonNs - TIE_NS;
  const candidates: { edge: number; tailNs: number; pathNs: number }[] = [];
  const offerInputs = (node: number, afterNs: number): void => {
    for (const edge of layout.inputsOf(node)) {
      const tailNs = edgeNs[edge] + afterNs;
      const pathNs = arrivalNs[layout.source[edge]] + tailNs;
      if (pathNs >= leastNs && layout.traitsOf(layout.source[edge]).isCopyable)
        candidates.push({ edge, tailNs, pathNs });
    }
  };
  const [nodes, edges]: number[][] = [[sink], []];
  offerInputs(sink, timing.afterNs(sink));
  // Paths come up slowest first, so a LUT is first met on its own slowest.
  while (candidates.length > 0 && edges.length < maxSize) {
    const slowest = candidates.reduce(
      (best, one, index) => (one.pathNs >= candidates[best].pathNs - TIE_NS ? index : best),
      0,
    );
    const [{ edge, tailNs }] = candidates.splice(slowest, 1);
    if (nodes.includes(layout.source[edge])) continue;
    nodes.push(layout.source[edge]);
    edges.push(edge);
    offerInputs(layout.source[edge], tailNs);
  }
  return { nodes: nodes.reverse(), edges: edges.reverse() };
}

/** Copies the tree's LUTs to their tiles, and unifies each with its equivalents (§V-C). Clusters may be left crowded. */
export function replicate(timing: Timing, { nodes, edges }: Tree, tiles: readonly Tile[]): void {
  const { layout, arrivalNs } = timing;
  const tileOf = (gate: number): number => tiles[gate].y * layout.width + tiles[gate].x;
  const replicas = nodes.map((node, gate) => (gate < edges.length ? layout.copy(node, tileOf(gate)) : node));
  layout.move(nodes[edges.length], tileOf(edges.length));
  for (const [gate, edge] of edges.entries()) {
    const parent = replicas[nodes.indexOf(layout.nodeOf(edge))];
    layout.rewire(parent * layout.lutSize + (edge % layout.lutSize), replicas[gate]);
  }
  // In the order of their classes, so that each sees its inputs as they will be.
  for (const replica of replicas.slice(0, -1).sort((a, b) => layout.classOf[a] - layout.classOf[b])) {
    if (layout.kind[replica] !== LUT) continue;
    for (const copy of layout.copiesOf(replica))
      arrivalNs[copy] = timing.readyAtNs(copy, layout.x[copy], layout.y[copy]);
    const twin = twinOn(layout, replica, layout.tileOf(replica)) ?? NONE;
    const [faster, slower] =
      twin !== NONE && arrivalNs[twin] <= arrivalNs[replica] + TIE_NS ? [twin, replica] : [replica, twin];
    if (slower !== NONE) layout.merge(slower, faster);
    partitionFanouts(timing, faster);
  }
}
