import { IntList, type Replica } from "tauten";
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

  /** Removes one of several copies if the period still holds and, unless `maySpendSlack`, nothing else gets later. */
  tryToDrop(vertex: number, cluster: number, maySpendSlack: boolean): boolean {
    const { clustering, undo } = this;
    const homes = clustering.homes[vertex].slice();
    const times = this.times[vertex];
    undo.clear();
    clustering.remove(vertex, cluster);
    this.setTimes(
      vertex,
      clustering.homes[vertex].map((home) => times[homes.indexOf(home)]),
    );
    if (this.propagate(maySpendSlack ? MAX_UPDATES : 0)) return true;
    clustering.add(vertex, cluster);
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
    let count = 0;
    const firstOf = homes.map(({ length }) => (count += length) - length);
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
        if (time <= times[vertex][index]) continue;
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
    let latest = -Infinity;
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
