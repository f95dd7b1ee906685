import { IntList } from "tauten/base";
import type { Timing } from "./problem.ts";

/**
 * Grows a cluster backward from its root, and finds the longest paths to the root on the way. In place of a path's
 * length δ it keeps the time L − δ by which the path must start. A vertex is absorbed if it cannot cross by then.
 */
export class ClusterGrower {
  /** Of the last cluster: its members and its inputs, with the root first. */
  readonly reached = new IntList();
  /** By vertex. ∞ for one that has not been reached. */
  readonly required: Float64Array;
  readonly isMember: Uint8Array;
  area = 0;
  /** By how late a vertex would be, up to the crossing delay. */
  private readonly buckets: IntList[];
  private readonly isQueued: Uint8Array;

  constructor(
    private readonly timing: Timing,
    private readonly labels: Float64Array,
  ) {
    this.required = new Float64Array(labels.length).fill(Infinity);
    this.isMember = new Uint8Array(labels.length);
    this.isQueued = new Uint8Array(labels.length);
    this.buckets = Array.from({ length: timing.problem.crossingDelay + 1 }, () => new IntList());
  }

  /** Whether a cluster within the area bound gives `root` the label. */
  grow(root: number, label: number): boolean {
    const { timing, labels, required, isMember, isQueued, buckets, reached } = this;
    const { graph, area, isOutside, maxArea, crossingDelay } = timing.problem;
    const { fanin, from } = graph;
    this.clear();
    required[root] = label;
    reached.push(root);
    buckets[0].push(root);
    isQueued[root] = 1;
    for (let top = 0; top >= 0; ) {
      if (buckets[top].length === 0) {
        top--;
        continue;
      }
      const vertex = buckets[top].pop();
      if (isQueued[vertex] === 0) continue;
      if (isMember[vertex] === 0) this.area += area[vertex];
      if (this.area > maxArea) return false;
      isQueued[vertex] = 0;
      isMember[vertex] = 1;
      for (let at = fanin.start[vertex]; at < fanin.start[vertex + 1]; at++) {
        const source = from[fanin.edges[at]];
        const time = timing.against(fanin.edges[at], required[vertex]);
        if (time >= required[source]) continue;
        if (time < labels[source]) return false;
        if (required[source] === Infinity) reached.push(source);
        required[source] = time;
        const lateness = isOutside[source] === 1 ? 0 : timing.across(labels[source]) - time;
        if (lateness <= 0 && isMember[source] === 0) continue;
        const bucket = Math.min(Math.max(lateness, 0), crossingDelay);
        buckets[bucket].push(source);
        isQueued[source] = 1;
        top = Math.max(top, bucket);
      }
    }
    return true;
  }

  private clear(): void {
    const { reached, required, isMember, isQueued } = this;
    while (reached.length > 0) {
      const vertex = reached.pop();
      required[vertex] = Infinity;
      isMember[vertex] = isQueued[vertex] = 0;
    }
    for (const bucket of this.buckets) bucket.clear();
    this.area = 0;
  }
}
