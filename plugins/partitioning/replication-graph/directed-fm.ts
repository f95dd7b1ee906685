/** Section 5.2: Fiduccia and Mattheyses's passes, counting only the arcs that lead from side 0 to side 1. */
import { IntList, type Random } from "tauten/base";
import { type Bisection, NOISE } from "../common/fm.ts";
import { GainQueue } from "../common/gain-queue.ts";
import type { ReplicationGraph } from "./replication-graph.ts";

/** A pass ends after this many moves without a new best. */
const PATIENCE = 400;

export class DirectedFm {
  private cut = 0;
  private readonly loads = new Float64Array(2);
  /** By list of ends: how many of an arc's tails are on side 0, or of its heads on side 1. The arc is cut if both have some. */
  private readonly counts: Int32Array;
  private readonly gains: Float64Array;
  private readonly isLocked: Uint8Array;
  /** Moves that fill module 0, moves that fill module 1, and moves that only make room. */
  private readonly queues: readonly GainQueue[];
  private readonly touched = new IntList();

  /** `sides` is improved in place. No module may hold more than `most`. */
  constructor(
    private readonly graph: ReplicationGraph,
    private readonly sides: Uint8Array,
    private readonly most: number,
    private readonly random: Random,
  ) {
    const { vertexCount, endsOf, capacities, sizes } = graph;
    this.counts = new Int32Array(2 * capacities.length);
    this.gains = new Float64Array(vertexCount);
    this.isLocked = new Uint8Array(vertexCount).fill(1);
    this.queues = [0, 1, 2].map(() => new GainQueue(vertexCount));
    for (let vertex = 0; vertex < vertexCount; vertex++) {
      this.loads[sides[vertex]] += sizes[2 * vertex + sides[vertex]];
      for (let at = endsOf.starts[vertex]; at < endsOf.starts[vertex + 1]; at++)
        if ((endsOf.items[at] & 1) === sides[vertex]) this.counts[endsOf.items[at]]++;
    }
    for (let arc = 0; arc < capacities.length; arc++) this.account(arc, 1);
  }

  refine(): Bisection {
    while (this.pass());
    return { sides: this.sides, cut: this.cut, excess: this.excess };
  }

  private get excess(): number {
    return Math.max(this.loads[0] - this.most, 0) + Math.max(this.loads[1] - this.most, 0);
  }

  private pass(): boolean {
    const { isLocked, loads, counts } = this;
    const { ends, capacities } = this.graph;
    const [startCut, startExcess] = [this.cut, this.excess];
    const seeds: number[] = [];
    for (let arc = 0; arc < capacities.length; arc++) {
      if (startExcess <= NOISE && (counts[2 * arc] === 0 || counts[2 * arc + 1] === 0)) continue;
      for (let at = ends.starts[2 * arc]; at < ends.starts[2 * arc + 2]; at++) seeds.push(ends.items[at]);
    }
    isLocked.fill(0);
    for (const vertex of this.random.shuffle(seeds)) this.offer(vertex);
    const moves: number[] = [];
    let best = { cut: startCut, excess: startExcess, size: loads[0] + loads[1], count: 0 };
    while (moves.length - best.count < PATIENCE) {
      const vertex = this.takeBest();
      if (vertex < 0) break;
      this.move(vertex);
      moves.push(vertex);
      const { cut, excess } = this;
      const size = loads[0] + loads[1];
      if (excess > best.excess + NOISE) continue;
      if (
        excess < best.excess - NOISE ||
        cut < best.cut - NOISE ||
        (cut < best.cut + NOISE && size < best.size - NOISE)
      )
        best = { cut, excess, size, count: moves.length };
    }
    isLocked.fill(1);
    for (const queue of this.queues) queue.clear();
    while (moves.length > best.count) this.move(moves.pop() as number);
    return best.excess < startExcess - NOISE || best.cut < startCut - NOISE;
  }

  /** Locks and gives the vertex with the highest gain whose move fits, or −1. */
  private takeBest(): number {
    const { sizes } = this.graph;
    let best: GainQueue | undefined;
    for (let kind = 2; kind >= 0; kind--) {
      const queue = this.queues[kind];
      if (queue.topGain <= (best?.topGain ?? -Infinity) + NOISE) continue;
      if (kind === 2 || this.loads[kind] + sizes[2 * queue.top + kind] <= this.most + NOISE) best = queue;
    }
    if (best === undefined) return -1;
    const vertex = best.top;
    best.remove(vertex);
    this.isLocked[vertex] = 1;
    return vertex;
  }

  /** Queues the vertex at its gain, unless its move would cut the edge from i to i′. */
  private offer(vertex: number): void {
    if (this.isLocked[vertex] === 1) return;
    const { twins, nodeCount, sizes } = this.graph;
    const to = 1 - this.sides[vertex];
    const queue = this.queues[sizes[2 * vertex + to] > 0 ? to : 2];
    const twin = twins[vertex];
    if (twin !== vertex && this.sides[twin] !== to && to === Number(vertex >= nodeCount)) queue.remove(vertex);
    else queue.set(vertex, this.gains[vertex]);
  }

  private move(vertex: number): void {
    const { counts, sides, loads, touched } = this;
    const { endsOf, sizes, twins } = this.graph;
    const from = sides[vertex];
    const to = 1 - from;
    touched.clear();
    for (let at = endsOf.starts[vertex]; at < endsOf.starts[vertex + 1]; at++) {
      const list = endsOf.items[at];
      const change = (list & 1) === to ? 1 : -1;
      // Gains depend only on whether a count is 0, 1 or more.
      if (counts[list] + Math.min(change, 0) < 2) {
        touched.push(list >> 1);
        this.account(list >> 1, -1);
      }
      counts[list] += change;
    }
    sides[vertex] = to;
    loads[from] -= sizes[2 * vertex + from];
    loads[to] += sizes[2 * vertex + to];
    while (touched.length > 0) this.account(touched.pop(), 1);
    this.offer(twins[vertex]);
  }

  /** Adds an arc's part of the cut and of its ends' gains, or with a sign of −1 takes it away. */
  private account(arc: number, sign: number): void {
    const { counts, sides, gains } = this;
    const { ends, capacities } = this.graph;
    const capacity = sign * capacities[arc];
    if (counts[2 * arc] > 0 && counts[2 * arc + 1] > 0) this.cut += capacity;
    for (let list = 2 * arc; list < 2 * arc + 2; list++) {
      if (counts[list ^ 1] === 0 || counts[list] > 1) continue;
      for (let at = ends.starts[list]; at < ends.starts[list + 1]; at++) {
        const vertex = ends.items[at];
        if (counts[list] === 1 && sides[vertex] !== (list & 1)) continue;
        gains[vertex] += counts[list] === 1 ? capacity : -capacity;
        this.offer(vertex);
      }
    }
  }
}
