/** Fiduccia and Mattheyses, "A Linear-Time Heuristic for Improving Network Partitions", DAC 1982. */
import { IntList, type Random } from "tauten/base";
import { range } from "../../kit/numbers.ts";
import { GainQueue } from "./gain-queue.ts";
import { FREE, type Hypergraph } from "./hypergraph.ts";

/** The most weight that each of two sides may hold. */
export type Limits = readonly [number, number];

export interface Bisection {
  /** 0 or 1, by vertex. */
  readonly sides: Uint8Array;
  readonly cut: number;
  /** The weight beyond the limits. */
  readonly excess: number;
}

/** Reports how much is done, from 0 to 1. False means finish now. */
export type Proceed = (fraction: number) => Promise<boolean>;

/** Differences below this are the rounding noise of real weights. */
export const NOISE = 1e-7;

/** Sorts the better first: within the limits, and then by cut. */
export function byQuality(a: Omit<Bisection, "sides">, b: Omit<Bisection, "sides">): number {
  return Math.abs(a.excess - b.excess) > NOISE ? a.excess - b.excess : a.cut - b.cut;
}

/** Plain FM: the best of `runs` from random starts, for as long as `proceed` allows. */
export async function plainFm(
  graph: Hypergraph,
  limits: Limits,
  random: Random,
  runs: number,
  proceed: Proceed,
): Promise<Bisection> {
  const fm = new Fm(graph, limits, random);
  let best = fm.refine(fm.randomSides());
  for (let run = 1; run < runs && (await proceed(run / runs)); run++)
    [best] = [best, fm.refine(fm.randomSides())].sort(byQuality);
  return best;
}

/** Refines bisections of one hypergraph. Gains are kept true through every move, so a pass costs only what it moves. */
export class Fm {
  private sides: Uint8Array = new Uint8Array(0);
  private cut = 0;
  private readonly load = new Float64Array(2);
  /** By `2 * net + side`: how many of its vertices are there, and the XOR of their numbers, which names a lone one. */
  private readonly counts: Int32Array;
  private readonly members: Int32Array;
  private readonly gains: Float64Array;
  private readonly isLocked: Uint8Array;
  private readonly queues: readonly [GainQueue, GainQueue];
  private readonly moves = new IntList();
  private readonly candidates = new IntList();
  /** How far one move may overshoot a limit, for the next moves to make good. */
  private readonly overshoot: number;

  constructor(
    private readonly graph: Hypergraph,
    private readonly limits: Limits,
    private readonly random: Random,
  ) {
    const { vertexCount, netCount, totalWeight } = graph;
    this.counts = new Int32Array(2 * netCount);
    this.members = new Int32Array(2 * netCount);
    this.gains = new Float64Array(vertexCount);
    this.isLocked = new Uint8Array(vertexCount);
    this.queues = [new GainQueue(vertexCount), new GainQueue(vertexCount)];
    this.overshoot = Math.max(limits[0] + limits[1] - totalWeight, (4 * totalWeight) / vertexCount);
  }

  /** Each vertex in random order goes to the side with more room, but those too heavy to move later go first. */
  randomSides(): Uint8Array {
    const { vertexCount, weights, fixed } = this.graph;
    const rank = (vertex: number): number =>
      fixed[vertex] !== FREE ? Number.MAX_VALUE : weights[vertex] > this.overshoot ? weights[vertex] : 0;
    const sides = new Uint8Array(vertexCount);
    const room = [...this.limits];
    for (const vertex of this.random.shuffle(range(vertexCount)).sort((a, b) => rank(b) - rank(a))) {
      const isOpen = rank(vertex) > 0 && Math.min(...room) >= weights[vertex];
      const side = isOpen ? this.random.below(2) : Number(room[1] > room[0]);
      sides[vertex] = fixed[vertex] === FREE ? side : fixed[vertex];
      room[sides[vertex]] -= weights[vertex];
    }
    return sides;
  }

  /**
   * Improves `sides` in place, until a pass gains nothing. A pass starts from the vertices on the cut, and ends after
   * `patience` moves without a new best. By default it is the paper's, which moves every vertex.
   */
  refine(sides: Uint8Array, patience = Infinity): Bisection {
    this.begin(sides);
    while (this.pass(patience));
    return { sides, cut: this.cut, excess: this.excess };
  }

  private get excess(): number {
    return Math.max(this.load[0] - this.limits[0], this.load[1] - this.limits[1], 0);
  }

  private begin(sides: Uint8Array): void {
    const { counts, members, gains, load } = this;
    const { pins, netWeights, netCount, weights, vertexCount } = this.graph;
    const { starts, items } = pins;
    this.sides = sides;
    this.cut = 0;
    for (const array of [counts, members, gains, load]) array.fill(0);
    for (let vertex = 0; vertex < vertexCount; vertex++) load[sides[vertex]] += weights[vertex];
    for (let net = 0; net < netCount; net++) {
      const weight = netWeights[net];
      for (let at = starts[net]; at < starts[net + 1]; at++) {
        counts[2 * net + sides[items[at]]]++;
        members[2 * net + sides[items[at]]] ^= items[at];
      }
      if (counts[2 * net] > 0 && counts[2 * net + 1] > 0) this.cut += weight;
      else for (let at = starts[net]; at < starts[net + 1]; at++) gains[items[at]] -= weight;
      if (counts[2 * net] === 1) gains[members[2 * net]] += weight;
      if (counts[2 * net + 1] === 1) gains[members[2 * net + 1]] += weight;
    }
  }

  private pass(patience: number): boolean {
    const { moves, load, limits } = this;
    const [startCut, startExcess] = [this.cut, this.excess];
    const imbalance = (): number => Math.abs(load[0] - limits[0] - load[1] + limits[1]);
    let [bestCut, bestExcess, bestImbalance, bestCount] = [startCut, startExcess, imbalance(), 0];
    this.fillQueues(patience === Infinity || startExcess > NOISE);
    moves.clear();
    while (moves.length - bestCount < patience) {
      const vertex = this.takeBest();
      if (vertex < 0) break;
      this.move(vertex, true);
      moves.push(vertex);
      const { cut, excess } = this;
      if (excess > bestExcess + NOISE) continue;
      if (
        excess < bestExcess - NOISE ||
        cut < bestCut - NOISE ||
        (cut < bestCut + NOISE && imbalance() < bestImbalance)
      ) {
        bestCut = cut;
        bestExcess = excess;
        bestImbalance = imbalance();
        bestCount = moves.length;
      }
    }
    while (moves.length > bestCount) this.move(moves.pop(), false);
    return bestExcess < startExcess - NOISE || bestCut < startCut - NOISE;
  }

  private fillQueues(takesAll: boolean): void {
    const { candidates, counts, isLocked, queues } = this;
    const { pins, netCount, vertexCount, fixed } = this.graph;
    for (const queue of queues) queue.clear();
    candidates.clear();
    for (let vertex = 0; vertex < vertexCount; vertex++) {
      isLocked[vertex] = fixed[vertex] === FREE ? 0 : 1;
      if (takesAll) candidates.push(vertex);
    }
    for (let net = 0; net < netCount && !takesAll; net++) {
      if (counts[2 * net] === 0 || counts[2 * net + 1] === 0) continue;
      for (let at = pins.starts[net]; at < pins.starts[net + 1]; at++) candidates.push(pins.items[at]);
    }
    while (candidates.length > 0) {
      const index = this.random.below(candidates.length);
      this.raise(candidates.get(index), 0, true);
      candidates.set(index, candidates.pop());
    }
  }

  /** Locks and gives the vertex to move next, or −1. A side that is over its limit must give one up. */
  private takeBest(): number {
    const { queues, load, limits } = this;
    for (;;) {
      const lead = queues[1].topGain - queues[0].topGain;
      const fuller = load[1] - limits[1] > load[0] - limits[0] ? 1 : 0;
      const from = this.excess > NOISE || !(Math.abs(lead) > NOISE) ? fuller : lead > 0 ? 1 : 0;
      if (queues[from].size === 0) return -1;
      const vertex = queues[from].top;
      queues[from].remove(vertex);
      this.isLocked[vertex] = 1;
      if (load[1 - from] + this.graph.weights[vertex] <= limits[1 - from] + this.overshoot) return vertex;
    }
  }

  private move(vertex: number, isQueued: boolean): void {
    const { counts, members, sides, gains } = this;
    const { nets, netWeights, weights } = this.graph;
    const from = sides[vertex];
    const gain = gains[vertex];
    sides[vertex] = 1 - from;
    this.load[from] -= weights[vertex];
    this.load[1 - from] += weights[vertex];
    this.cut -= gain;
    for (let slot = nets.starts[vertex]; slot < nets.starts[vertex + 1]; slot++) {
      const net = nets.items[slot];
      const left = 2 * net + from;
      const joined = left ^ 1;
      if (counts[joined] === 0) this.raiseAll(net, netWeights[net], isQueued);
      else if (counts[joined] === 1) this.raise(members[joined], -netWeights[net], isQueued);
      counts[joined]++;
      counts[left]--;
      members[joined] ^= vertex;
      members[left] ^= vertex;
      if (counts[left] === 0) this.raiseAll(net, -netWeights[net], isQueued);
      else if (counts[left] === 1) this.raise(members[left], netWeights[net], isQueued);
    }
    gains[vertex] = -gain;
  }

  private raiseAll(net: number, amount: number, isQueued: boolean): void {
    const { starts, items } = this.graph.pins;
    for (let at = starts[net]; at < starts[net + 1]; at++) this.raise(items[at], amount, isQueued);
  }

  private raise(vertex: number, amount: number, isQueued: boolean): void {
    this.gains[vertex] += amount;
    if (isQueued && this.isLocked[vertex] === 0) this.queues[this.sides[vertex]].set(vertex, this.gains[vertex]);
  }
}
