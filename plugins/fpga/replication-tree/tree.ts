/** The replication tree (§III): which LUTs it holds, what it costs to put each where, and how it enters the netlist. */
import { NONE } from "tauten";
import { partitionFanouts } from "../common/copies.ts";
import { LUT, MAX_CLASS_SIZE } from "../common/layout.ts";
import { isRouted } from "../common/net-boxes.ts";
import { distanceTo, regionAround, type Tile } from "../common/region.ts";
import { twinOn } from "../common/ripple.ts";
import { TIE_NS, type Timing } from "../common/timing.ts";
import type { Gate, Problem } from "./embedding.ts";
declare const P: any;

/** Each node comes before the one that it feeds. The last is the sink. */
export interface Tree {
  readonly nodes: readonly number[];
  /** For each but the last, the edge by which it feeds the next on its slowest path to the sink. */
  readonly edges: readonly number[];
}

export interface Costs {
  readonly replica: number;
  readonly occupied: number;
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
      if (pathNs >= leastNs && layout.traitsOf(layout.source[edge]).isCopyable) candidates.push({ edge, tailNs, pathNs });
    }
  };
  const [nodes, edges]: number[][] = [[sink], []];
  offerInputs(sink, timing.afterNs(sink));
  // Paths come up slowest first, so a LUT is first met on its own slowest.
  while (candidates.length > 0 && edges.length < maxSize) {
    const slowest = candidates.reduce((best, one, index) => (one.pathNs >= candidates[best].pathNs - TIE_NS ? index : best), 0);
    const [{ edge, tailNs }] = candidates.splice(slowest, 1);
    if (nodes.includes(layout.source[edge])) continue;
    nodes.push(layout.source[edge]);
    edges.push(edge);
    offerInputs(layout.source[edge], tailNs);
  }
  return { nodes: nodes.reverse(), edges: edges.reverse() };
}

/** The tree as the embedder sees it. No solution may be slower than the sink is now. */
export function problemOf(timing: Timing, tree: Tree, costs: Costs, pathCount: number, movesSink: boolean): Problem {
  const { layout, arrivalNs } = timing;
  const { kind, source, width } = layout;
  const { nodes, edges } = tree;
  const sink = nodes[nodes.length - 1];
  const dueAtSinkNs = timing.intoNs(sink) - timing.afterNs(sink);
  const withinNs = layout.stageNs(LUT, LUT, 0, 0);
  const depths = nodes.map(() => 0);
  for (let gate = edges.length - 1; gate >= 0; gate--) depths[gate] = depths[nodes.indexOf(layout.nodeOf(edges[gate]))] + 1;
  const corners = nodes.map((node) => layout.spotOf(node));
  const gates = nodes.map((node, gate): Gate => {
    const leaves = layout.inputsOf(node).filter((edge) => !edges.includes(edge));
    for (const edge of leaves)
      if (timing.viaNs(source[edge], edge) >= timing.readyAtNs(node, layout.x[node], layout.y[node]) - TIE_NS)
        corners.push(layout.spotOf(source[edge]));
    const nets = [...new Set(leaves.map((edge) => source[edge]))]
      .filter((net) => isRouted(layout, net))
      .map((net) => {
        const others = layout.sinksOf(net).map((edge) => layout.nodeOf(edge)).filter((other) => other !== node);
        return regionAround([net, ...others].map((other) => layout.spotOf(other)));
      });
    const otherSinks = layout.sinksOf(node).filter((edge) => edge !== edges[gate]);
    const isFull = layout.copiesOf(node).length >= MAX_CLASS_SIZE;
    const leavesOriginalIdle = (x: number, y: number): boolean => otherSinks.length === 0 || (P.mv && otherSinks.every((edge) => {
      const to = layout.nodeOf(edge);
      return arrivalNs[node] + layout.stageNs(LUT, kind[to], layout.x[to] - x, layout.y[to] - y) + timing.afterNs(to) <= timing.periodNs * P.mv;
    }));
    return {
      children: edges.flatMap((edge, child) => (layout.nodeOf(edge) === node ? child : [])),
      leaves: leaves.map((edge) => {
        const from = source[edge];
        return (x, y) => arrivalNs[from] + layout.stageNs(kind[from], kind[node], layout.x[from] - x, layout.y[from] - y);
      }),
      stageNs: (dx, dy) => layout.stageNs(LUT, kind[node], dx, dy),
      dueNs(x, y) {
        if (node === sink) return dueAtSinkNs;
        const [dx, dy] = movesSink ? [0, 0] : [layout.x[sink] - x, layout.y[sink] - y];
        return dueAtSinkNs - (depths[gate] - 1) * withinNs - layout.stageNs(LUT, kind[sink], dx, dy) + layout.tileNs;
      },
      costAt(x, y) {
        const tile = y * width + x;
        const isHome = tile === layout.tileOf(node);
        if (!isHome && (layout.elementRoom[tile] === 0 || (node === sink && !movesSink))) return Infinity;
        let cost = 0;
        for (const net of nets) cost += distanceTo(net, x, y);
        if (isHome || twinOn(layout, node, tile) !== undefined) return cost;
        if (layout.excessOf(tile, node) > 0) cost += costs.occupied;
        if (node === sink || leavesOriginalIdle(x, y)) return cost + (P.mc ?? 0);
        return isFull ? Infinity : cost + costs.replica;
      },
    };
  });
  const { left, right, bottom, top } = regionAround(corners);
  const region = {
    left: Math.max(left - 1, 0),
    right: Math.min(right + 1, width - 1),
    bottom: Math.max(bottom - 1, 0),
    top: Math.min(top + 1, layout.height - 1),
  };
  return { gates, region, pathCount, linearFrom: 1 };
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
    for (const copy of layout.copiesOf(replica)) arrivalNs[copy] = timing.readyAtNs(copy, layout.x[copy], layout.y[copy]);
    const twin = twinOn(layout, replica, layout.tileOf(replica)) ?? NONE;
    const [faster, slower] = twin !== NONE && arrivalNs[twin] <= arrivalNs[replica] + TIE_NS ? [twin, replica] : [replica, twin];
    if (slower !== NONE) layout.merge(slower, faster);
    partitionFanouts(timing, faster);
  }
}
