/** Which copy of a LUT feeds which sink, and which copies are needed at all. */
import { NONE } from "tauten";
import { minimumCover } from "tauten/solvers";
import { type Layout, LUT } from "./layout.ts";
import { TIE_NS, type Timing } from "./timing.ts";

/**
 * Gives each sink of the node's class to the copy that reaches it first, and deletes copies that are left without
 * sinks.
 */
export function partitionFanouts(timing: Timing, node: number): void {
  const copies = timing.layout.copiesOf(node);
  if (copies.length > 1) assign(timing, sinksByTile(timing.layout, copies), copies, copies);
}

/**
 * Chen and Cong's redundancy removal. From the outputs back, each class keeps the fewest copies with which no path
 * grows beyond `limitNs`. `only` names the classes to look at. `timing` must be up to date, and is so no longer if
 * this returns true, since a copy has gone.
 */
export function removeRedundancy(timing: Timing, limitNs: number, only?: ReadonlySet<number>): boolean {
  const { layout, tailNs } = timing;
  const { firstCopy, nextCopy, kind, x, y } = layout;
  let hasRemoved = false;
  for (let nodeClass = firstCopy.length - 1; nodeClass >= 0; nodeClass--) {
    const first = firstCopy[nodeClass];
    if (kind[first] !== LUT) continue;
    if (nextCopy[first] !== NONE && (only?.has(nodeClass) ?? true)) {
      const copies = layout.copiesOf(first);
      const groups = sinksByTile(layout, copies);
      const columns = groups.map((edges) =>
        copies.reduce((rows, copy, row) => rows | (Number(serves(timing, copy, edges, limitNs)) << row), 0),
      );
      const rows = minimumCover(columns);
      const kept = copies.filter((_, row) => rows & (1 << row));
      if (kept.length < copies.length) assign(timing, groups, kept, copies);
      hasRemoved ||= kept.length < copies.length;
    }
    if (!hasRemoved) continue;
    for (let node = firstCopy[nodeClass]; node !== NONE; node = nextCopy[node])
      tailNs[node] = timing.tailAtNs(node, x[node], y[node]);
  }
  return hasRemoved;
}

/** Sinks on one tile go together, since they have the same best copy and share an input of their cluster. */
function sinksByTile(layout: Layout, copies: readonly number[]): number[][] {
  const groups = new Map<number, number[]>();
  for (const edge of copies.flatMap((copy) => layout.sinksOf(copy))) {
    const tile = layout.tileOf(layout.nodeOf(edge));
    groups.set(tile, [...(groups.get(tile) ?? []), edge]);
  }
  return [...groups.values()];
}

/** Whether the copy can feed the sinks, each within the limit or no later than now. */
function serves(timing: Timing, copy: number, edges: readonly number[], limitNs: number): boolean {
  const { layout } = timing;
  const isInTime = (edge: number): boolean =>
    timing.viaNs(copy, edge) <=
    TIE_NS + Math.max(limitNs - timing.afterNs(layout.nodeOf(edge)), timing.viaNs(layout.source[edge], edge));
  return edges.every(isInTime) && canFeed(layout, copy, edges);
}

/** Only sinks that now have their signal from inside their cluster can need one more of its inputs. */
function canFeed(layout: Layout, copy: number, edges: readonly number[]): boolean {
  const tile = layout.tileOf(layout.nodeOf(edges[0]));
  const sources = edges.map((edge) => layout.source[edge]);
  if (sources.some((from) => from === copy || layout.tileOf(from) !== tile)) return true;
  const excess = layout.excessOf(tile);
  for (const edge of edges) layout.rewire(edge, copy);
  const fits = layout.excessOf(tile) <= excess;
  for (const [index, edge] of edges.entries()) layout.rewire(edge, sources[index]);
  return fits;
}

function assign(timing: Timing, groups: readonly number[][], kept: readonly number[], copies: readonly number[]): void {
  const { layout } = timing;
  for (const edges of groups) {
    // A tie goes to the copy that has the sinks, and else to the nearest.
    const sink = layout.nodeOf(edges[0]);
    const rankOf = (copy: number): number => (copy === layout.source[edges[0]] ? -1 : layout.distance(copy, sink));
    const [best] = kept
      .filter((copy) => canFeed(layout, copy, edges))
      .sort((a, b) => {
        const laterNs = timing.viaNs(a, edges[0]) - timing.viaNs(b, edges[0]);
        return Math.abs(laterNs) > TIE_NS ? laterNs : rankOf(a) - rankOf(b);
      });
    for (const edge of edges) if (layout.source[edge] !== best) layout.rewire(edge, best);
  }
  for (const copy of copies) layout.sweep(copy);
}
