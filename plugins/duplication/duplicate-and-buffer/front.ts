import type { Point } from "tauten/physical";
import { kMeans, nearest } from "./k-means.ts";

/** One way to drive some sinks from a point. It is a sink, a repeater before `first`, or `first` and `second` joined. */
export interface Solution {
  readonly requiredNs: number;
  readonly loadFf: number;
  /** Of its repeaters. */
  readonly areaUm2: number;
  readonly sink: number;
  readonly repeater: number;
  readonly at: Point | undefined;
  readonly first: Solution | undefined;
  readonly second: Solution | undefined;
}

/** Solutions that no other dominates, by ascending load, and so by ascending required time. */
export type Front = Solution[];

/** By polarity: 1 for solutions that must be fed the complement of the gate's signal. */
export type Fronts = readonly Front[];

/** What solutions are ranked by: load, plus area at `ffPerUm2`. The paper's rate is zero. */
function weightedLoadFf({ loadFf, areaUm2 }: Solution, ffPerUm2: number): number {
  return loadFf + ffPerUm2 * areaUm2;
}

/** Where a solution would go in the front, or −1 if it is dominated. Most are, and so are never built. */
export function slotFor(front: Front, weightedFf: number, requiredNs: number, ffPerUm2: number): number {
  let slot = 0;
  for (; slot < front.length && weightedLoadFf(front[slot], ffPerUm2) <= weightedFf; slot++)
    if (front[slot].requiredNs >= requiredNs) return -1;
  return slot > 0 && weightedLoadFf(front[slot - 1], ffPerUm2) === weightedFf ? slot - 1 : slot;
}

/** Puts a solution in its slot, in place of those that it dominates. */
export function insert(front: Front, slot: number, solution: Solution): void {
  let end = slot;
  while (end < front.length && front[end].requiredNs <= solution.requiredNs) end++;
  if (end === slot) {
    front.push(solution);
    for (let at = front.length - 1; at > slot; at--) front[at] = front[at - 1];
  } else if (end > slot + 1) {
    for (let at = end; at < front.length; at++) front[slot + 1 + at - end] = front[at];
    front.length -= end - slot - 1;
  }
  front[slot] = solution;
}

/**
 * Adds to `into` the ways of driving two subtrees from one point. Only the more critical side is worth a heavier
 * choice.
 */
export function join(left: Front, right: Front, into: Front, ffPerUm2: number): void {
  for (let i = 0, j = 0; i < left.length && j < right.length; ) {
    const first = left[i];
    const second = right[j];
    const requiredNs = Math.min(first.requiredNs, second.requiredNs);
    const loadFf = first.loadFf + second.loadFf;
    const areaUm2 = first.areaUm2 + second.areaUm2;
    const slot = slotFor(into, loadFf + ffPerUm2 * areaUm2, requiredNs, ffPerUm2);
    if (slot >= 0)
      insert(into, slot, { requiredNs, loadFf, areaUm2, sink: -1, repeater: -1, at: undefined, first, second });
    if (first.requiredNs === requiredNs) i++;
    if (second.requiredNs === requiredNs) j++;
  }
}

/** §V-D: clusters a front from evenly spread centres, and keeps the solution nearest each. Its two ends always stay. */
export function thin(front: Front, count: number, ffPerUm2: number): Front {
  if (front.length <= count) return front;
  const last = front.length - 1;
  const spanFf = weightedLoadFf(front[last], ffPerUm2) - weightedLoadFf(front[0], ffPerUm2) || 1;
  const spanNs = front[last].requiredNs - front[0].requiredNs || 1;
  const points: number[] = [];
  for (const solution of front) points.push(weightedLoadFf(solution, ffPerUm2) / spanFf, solution.requiredNs / spanNs);
  const centres: number[] = [];
  for (let centre = 0; centre < count; centre++) {
    const seed = Math.round((centre * last) / (count - 1));
    centres.push(points[2 * seed], points[2 * seed + 1]);
  }
  kMeans(points, centres);
  const kept = [front[0]];
  // The points lie along a rising curve, so the centres stay in order.
  for (let centre = 1; centre < count - 1; centre++) {
    const index = nearest(points, centres[2 * centre], centres[2 * centre + 1]);
    if (index < last && front[index].requiredNs > kept[kept.length - 1].requiredNs) kept.push(front[index]);
  }
  kept.push(front[last]);
  return kept;
}
