/** §V: the best buffer trees among all binary trees that keep the sinks in their order around the driver. */

import { boxOf, distanceUm, type Point } from "tauten/physical";
import type { TreeSink } from "tauten/timing";
import { nearestIn } from "../../kit/geometry.ts";
import { type Front, type Fronts, join, type Solution, thin } from "./front.ts";
import { cluster } from "./k-means.ts";
import { chain, type Technology, withRepeaters } from "./repeater-chain.ts";

/** §V-E: a net with more sinks than this is first divided into buffered clusters. */
const MAX_ORDERED_SINKS = 30;
const CLUSTERS = 3;
/** A large net has many clusters, so they are divided further than a net would be. */
const MAX_CLUSTER_SINKS = 12;
/** Angles that round to the same multiple of this are a tie. */
const ANGLE_GRAIN = Math.PI / 180;

/** The solutions for some sinks, at the point where their tree has its root. */
interface Subtree extends Point {
  readonly fronts: Fronts;
  readonly sinkCount: number;
}

/** By angle about the source, from the far side of the widest gap, and by distance where angles tie. */
export function polarOrder<Item extends Point>(source: Point, items: readonly Item[]): Item[] {
  const turn = Math.round((2 * Math.PI) / ANGLE_GRAIN);
  const sorted = items
    .map((item) => {
      const angle = Math.round(Math.atan2(item.yUm - source.yUm, item.xUm - source.xUm) / ANGLE_GRAIN);
      return { item, angle: (angle + turn) % turn };
    })
    .sort((a, b) => a.angle - b.angle || distanceUm(source, a.item) - distanceUm(source, b.item));
  const gaps = sorted.map(
    ({ angle }, i) => angle - (i > 0 ? sorted[i - 1].angle : sorted[sorted.length - 1].angle - turn),
  );
  const first = gaps.indexOf(Math.max(...gaps));
  return [...sorted.slice(first), ...sorted.slice(0, first)].map(({ item }) => item);
}

/** §V-C: fills Trees[i, j] for ever longer ranges of `count` leaves, from every split of each. Returns Trees[0, count − 1]. */
export function overRanges<Tree>(
  leaves: readonly Tree[],
  combine: (splits: readonly (readonly [Tree, Tree])[], from: number, to: number) => Tree,
): Tree {
  // By the first leaf, and then by the number of leaves after it.
  const trees = leaves.map((leaf) => [leaf]);
  for (let span = 1; span < leaves.length; span++) {
    for (let from = 0; from + span < leaves.length; from++) {
      const splits = trees[from].map((left, k) => [left, trees[from + k + 1][span - k - 1]] as const);
      trees[from].push(combine(splits, from, from + span));
    }
  }
  return trees[0][leaves.length - 1];
}

/** The ways to drive `members`, which are indices of `sinks`, from the source. */
export function bufferTrees(
  source: Point,
  sinks: readonly TreeSink[],
  members: readonly number[],
  technology: Technology,
): Fronts {
  // A gain in a part of the net counts only if the other parts gain too, so area has a higher weight there.
  const termsFor = (sinkCount: number): Technology => ({
    ...technology,
    ffPerUm2: (technology.ffPerUm2 * members.length) / sinkCount,
  });

  /** It recurses only as deep as clusters nest. */
  function subtreeOf(part: readonly number[], maxSinks: number): Subtree {
    if (part.length <= maxSinks)
      return bestOrderedTrees(
        source,
        part.map((sink) => leafOf(sinks[sink], sink)),
        termsFor,
      );
    const clusters = cluster(
      part.map((sink) => sinks[sink]),
      CLUSTERS,
    ).map((group): Subtree => {
      const subtree = subtreeOf(
        group.map((index) => part[index]),
        MAX_CLUSTER_SINKS,
      );
      return part === members
        ? { ...subtree, fronts: withRepeaters(subtree.fronts, [[], []], subtree, termsFor(group.length)) }
        : subtree;
    });
    return bestOrderedTrees(source, clusters, termsFor);
  }

  const whole = subtreeOf(members, MAX_ORDERED_SINKS);
  return chain(whole.fronts, whole, source, technology);
}

function leafOf({ xUm, yUm, isInverted, requiredNs, loadFf }: TreeSink, sink: number): Subtree {
  const front: Front = [
    { requiredNs, loadFf, areaUm2: 0, sink, repeater: -1, at: undefined, first: undefined, second: undefined },
  ];
  return { xUm, yUm, fronts: isInverted ? [[], front] : [front, []], sinkCount: 1 };
}

function bestOrderedTrees(
  source: Point,
  leaves: readonly Subtree[],
  termsFor: (sinkCount: number) => Technology,
): Subtree {
  const ordered = polarOrder(source, leaves);
  // Ranges around a subtree mostly share their root, so its edges to the roots so far are remembered.
  const edges = new Map<Subtree, (Point & { fronts: Fronts })[]>();
  function reach(subtree: Subtree, { xUm, yUm }: Point): Fronts {
    const known = edges.get(subtree) ?? [];
    for (const edge of known) if (edge.xUm === xUm && edge.yUm === yUm) return edge.fronts;
    const fronts = chain(subtree.fronts, subtree, { xUm, yUm }, termsFor(subtree.sinkCount));
    edges.set(subtree, [...known, { xUm, yUm, fronts }]);
    return fronts;
  }
  return overRanges(ordered, (splits, from, to) => {
    const root = nearestIn(boxOf(ordered.slice(from, to + 1)), source);
    const sinkCount = splits[0][0].sinkCount + splits[0][1].sinkCount;
    const { solutions, ffPerUm2 } = termsFor(sinkCount);
    const fronts: Front[] = [[], []];
    for (const split of splits) {
      const left = reach(split[0], root);
      const right = reach(split[1], root);
      for (let polarity = 0; polarity < 2; polarity++)
        join(left[polarity], right[polarity], fronts[polarity], ffPerUm2);
    }
    return { xUm: root.xUm, yUm: root.yUm, fronts: fronts.map((front) => thin(front, solutions, ffPerUm2)), sinkCount };
  });
}

/** One driver of a solution, with the sinks that it drives directly. The first is the gate, whose repeater is −1. */
export interface TreeDriver extends Point {
  readonly repeater: number;
  readonly parent: number;
  readonly sinks: number[];
}

export function stagesOf(solution: Solution, { xUm, yUm }: Point): TreeDriver[] {
  const stages: TreeDriver[] = [{ xUm, yUm, repeater: -1, parent: -1, sinks: [] }];
  const pending = [{ part: solution, parent: 0 }];
  for (const { part, parent } of pending) {
    const { at, repeater, sink } = part;
    const stage =
      at === undefined ? parent : stages.push({ xUm: at.xUm, yUm: at.yUm, repeater, parent, sinks: [] }) - 1;
    if (sink >= 0) stages[stage].sinks.push(sink);
    for (const below of [part.first, part.second])
      if (below !== undefined) pending.push({ part: below, parent: stage });
  }
  return stages;
}
