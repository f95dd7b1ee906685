/** A replication tree as the embedder sees it: where each LUT may stand, and at what cost (§II-A). */
import { type Layout, LUT, MAX_CLASS_SIZE } from "../common/layout.ts";
import { boxWithout } from "../common/net-boxes.ts";
import { distanceTo, type Region } from "../common/region.ts";
import { twinOn } from "../common/ripple.ts";
import { TIE_NS, type Timing } from "../common/timing.ts";
import type { Gate } from "./embedding.ts";
import type { Tree } from "./tree.ts";

/** Any move disturbs paths that the tree does not see. */
const MOVE_COST = 1;

/** Costs are in tiles of wire. */
export interface Terms {
  readonly replicaCost: number;
  readonly occupiedCost: number;
  /** How far a LUT may go, in x and in y. */
  readonly reach: number;
  readonly movesSink: boolean;
  /** A path that stays within this does not need a LUT to stay behind for it. */
  readonly harmlessNs: number;
  /** A small whole number to add to the cost of each move. */
  noise(): number;
}

/** No solution may be slower than the sink is now. */
export function gatesOf(timing: Timing, { nodes, edges }: Tree, terms: Terms): Gate[] {
  const { layout, arrivalNs } = timing;
  const { kind, source } = layout;
  const sink = nodes[edges.length];
  const dueAtSinkNs = timing.intoNs(sink) - timing.afterNs(sink);
  const withinNs = layout.stageNs(LUT, LUT, 0, 0);
  const regions = nodes.map((node) => regionNear(layout, node, node !== sink || terms.movesSink ? terms.reach : 0));
  const depths = nodes.map(() => 0);
  for (let gate = edges.length - 1; gate >= 0; gate--)
    depths[gate] = depths[nodes.indexOf(layout.nodeOf(edges[gate]))] + 1;
  const { left, right, bottom, top } = regions[edges.length];
  return nodes.map((node, gate): Gate => {
    const leaves = layout.inputsOf(node).filter((edge) => !edges.includes(edge));
    return {
      children: edges.flatMap((edge, child) => (layout.nodeOf(edge) === node ? child : [])),
      leaves: leaves.map((edge) => {
        const from = source[edge];
        return (x, y) =>
          arrivalNs[from] + layout.stageNs(kind[from], kind[node], layout.x[from] - x, layout.y[from] - y);
      }),
      region: regions[gate],
      costAt: placementCost(timing, node, leaves, edges[gate], terms),
      stageNs: (dx, dy) => layout.stageNs(LUT, kind[node], dx, dy),
      // At best, the LUTs after it share clusters along a straight way. A tile's delay allows for a table's bumps.
      dueNs(x, y) {
        if (node === sink) return dueAtSinkNs;
        const wayNs = layout.stageNs(
          LUT,
          kind[sink],
          Math.max(left - x, x - right, 0),
          Math.max(bottom - y, y - top, 0),
        );
        return dueAtSinkNs - (depths[gate] - 1) * withinNs - wayNs + layout.tileNs;
      },
    };
  });
}

function regionNear({ x, y, width, height }: Layout, node: number, reach: number): Region {
  return {
    left: Math.max(x[node] - reach, 0),
    right: Math.min(x[node] + reach, width - 1),
    bottom: Math.max(y[node] - reach, 0),
    top: Math.min(y[node] + reach, height - 1),
  };
}

/** `treeEdge` is undefined for the sink, which is moved and never copied. */
function placementCost(
  timing: Timing,
  node: number,
  leaves: readonly number[],
  treeEdge: number | undefined,
  terms: Terms,
): Gate["costAt"] {
  const { layout } = timing;
  const nets = [...new Set(leaves.map((edge) => layout.source[edge]))].flatMap(
    (net) => boxWithout(layout, net, node) ?? [],
  );
  const otherSinks = layout.sinksOf(node).filter((edge) => edge !== treeEdge);
  const mayCopy = treeEdge !== undefined && layout.copiesLeft > 0 && layout.copiesOf(node).length < MAX_CLASS_SIZE;
  const followsHarmlessly = (edge: number, x: number, y: number): boolean => {
    const to = layout.nodeOf(edge);
    const pathNs =
      timing.arrivalNs[node] +
      layout.stageNs(layout.kind[node], layout.kind[to], layout.x[to] - x, layout.y[to] - y) +
      timing.afterNs(to);
    return pathNs <= Math.max(terms.harmlessNs, timing.throughNs(edge)) + TIE_NS;
  };
  return (x, y) => {
    const tile = y * layout.width + x;
    let cost = 0;
    for (const net of nets) cost += distanceTo(net, x, y);
    if (tile === layout.tileOf(node) || twinOn(layout, node, tile) !== undefined) return cost;
    if (layout.elementRoom[tile] === 0) return Infinity;
    cost += MOVE_COST + terms.noise();
    if (layout.excessOf(tile, node) > 0) cost += terms.occupiedCost;
    // Unification will delete an original whose other sinks can follow, so that is a move and no replica.
    if (otherSinks.every((edge) => followsHarmlessly(edge, x, y))) return cost;
    return mayCopy ? cost + terms.replicaCost : Infinity;
  };
}
