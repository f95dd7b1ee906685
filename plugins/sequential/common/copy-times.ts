import { NONE } from "tauten";
import { IntList } from "tauten/base";
import type { Replica } from "tauten/retiming";
import type { Clustering } from "./clustering.ts";
import type { Labelling } from "./labels.ts";
import type { Timing } from "./problem.ts";

/** A change that needs more updates than this to settle is taken to have made a loop too slow. */
const MAX_UPDATES = 4096;
const MAX_UPDATES_PER_VERTEX = 256;

/** The sequential arrival time of each copy in a clustering. It holds until clusters merge. */
export class CopyTimes {
  /** Whether every loop and every output meets the period. */
  readonly isFeasible: boolean;
  private readonly timing: Timing;
  private readonly labels: Float64Array;
  /** By vertex: the times of its copies, in the order of its homes, and the least of them. */
  private readonly times: number[][];
  private readonly earliest: Float64Array;
  private readonly queue = new IntList();
  private readonly isQueued: Uint8Array;
  /** The times from before the change on trial. */
  private readonly undo = new Map<number, number[]>();

  /** Times start from the labels, which no copy can beat. */
  constructor(
    private readonly clustering: Clustering,
    { timing, labels }: Labelling,
  ) {
    const { order } = timing.problem.graph;
    this.timing = timing;
    this.labels = labels;
    this.times = clustering.homes.map((homes, vertex) => homes.map(() => labels[vertex]));
    this.earliest = labels.slice();
    this.isQueued = new Uint8Array(labels.length);
    for (const vertex of order) this.enqueue(vertex);
    this.isFeasible = this.propagate(MAX_UPDATES_PER_VERTEX * order.length);
  }

  /** The clusters that have a copy of a vertex, from the latest copy to the earliest. */
  homesByLateness(vertex: number): number[] {
    const [homes, times] = [this.clustering.homes[vertex], this.times[vertex]];
    return [...homes.keys()].sort((a, b) => times[b] - times[a]).map((index) => homes[index]);
  }

  /**
   * Moves a copy if the period still holds and, unless `maySpendSlack`, no other time changes. A move from `NONE` adds
   * a copy, and a move to `NONE` drops one of several.
   */
  tryToMove(vertex: number, from: number, to: number, maySpendSlack = true): boolean {
    const { clustering, undo } = this;
    const homes = clustering.homes[vertex].slice();
    const added = to === NONE ? Number.NaN : this.arrivalOf(vertex, to);
    const timeIn = (home: number): number => (home === to ? added : this.times[vertex][homes.indexOf(home)]);
    undo.clear();
    if (from !== NONE) clustering.remove(vertex, from);
    if (to !== NONE) clustering.add(vertex, to);
    this.setTimes(vertex, clustering.homes[vertex].map(timeIn));
    if (this.propagate(maySpendSlack ? MAX_UPDATES : 0)) return true;
    if (to !== NONE) clustering.remove(vertex, to);
    if (from !== NONE) clustering.add(vertex, from);
    clustering.homes[vertex] = homes;
    for (const [changed, old] of undo) {
      this.times[changed] = old;
      this.earliest[changed] = Math.min(...old);
    }
    return false;
  }

  /** Every copy, with each input on a copy in its own cluster unless one from elsewhere is earlier. */
  replicas(): Replica[] {
    const { timing, times, earliest } = this;
    const { homes } = this.clustering;
    const { graph } = timing.problem;
    const firstOf = [0];
    for (const [vertex, { length }] of homes.entries()) firstOf.push(firstOf[vertex] + length);
    return homes.flatMap((blocks, vertex) =>
      blocks.map((block) => ({
        vertex,
        block,
        sources: graph.faninOf(vertex).map((edge) => {
          const source = graph.from[edge];
          const local = homes[source].indexOf(block);
          const isLocal = local >= 0 && times[source][local] <= timing.across(earliest[source]);
          return firstOf[source] + (isLocal ? local : times[source].indexOf(earliest[source]));
        }),
      })),
    );
  }

  /** Raises times until they are consistent. False if an output gets late, or it takes more than `maxUpdates`. */
  private propagate(maxUpdates: number): boolean {
    const { queue, isQueued, timing, times } = this;
    let isSound = true;
    for (let next = 0, updates = 0; next < queue.length; next++) {
      const vertex = queue.get(next);
      const homes = this.clustering.homes[vertex];
      isQueued[vertex] = 0;
      let raised: number[] | undefined;
      for (let index = 0; index < homes.length && isSound; index++) {
        const time = this.arrivalOf(vertex, homes[index]);
        if (time === times[vertex][index]) continue;
        raised ??= times[vertex].slice();
        raised[index] = time;
      }
      if (raised === undefined) continue;
      this.setTimes(vertex, raised);
      isSound = updates++ < maxUpdates && !(timing.problem.graph.isOutput(vertex) && raised[0] > timing.period);
    }
    queue.clear();
    return isSound;
  }

  private arrivalOf(vertex: number, cluster: number): number {
    const { timing, times, earliest } = this;
    const { fanin, from } = timing.problem.graph;
    let latest = this.labels[vertex];
    for (let at = fanin.start[vertex]; at < fanin.start[vertex + 1]; at++) {
      const edge = fanin.edges[at];
      const source = from[edge];
      let time = earliest[source];
      if (timing.mayCross(edge)) {
        const local = this.clustering.homes[source].indexOf(cluster);
        time = Math.min(timing.across(time), local < 0 ? Infinity : times[source][local]);
      }
      latest = Math.max(latest, timing.along(edge, time));
    }
    return latest;
  }

  private setTimes(vertex: number, times: number[]): void {
    const { fanout, to } = this.timing.problem.graph;
    if (!this.undo.has(vertex)) this.undo.set(vertex, this.times[vertex]);
    this.times[vertex] = times;
    this.earliest[vertex] = Math.min(...times);
    for (let at = fanout.start[vertex]; at < fanout.start[vertex + 1]; at++) this.enqueue(to[fanout.edges[at]]);
  }

  private enqueue(vertex: number): void {
    if (this.isQueued[vertex] === 0) this.queue.push(vertex);
    this.isQueued[vertex] = 1;
  }
}
