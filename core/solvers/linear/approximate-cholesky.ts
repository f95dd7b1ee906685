/**
 * Kyng and Sachdeva's approximate Gaussian elimination, with the sampling of Gao, Kyng and Spielman: the clique that an
 * eliminated vertex leaves is replaced by a random tree of the same expectation. So the graph never grows, and the
 * factor preconditions well however uneven the weights are.
 */
import { withRoom } from "../../base/arrays.ts";
import { Random } from "../../base/random.ts";
import { DegreeQueue } from "./degree-queue.ts";
import type { WeightedGraph } from "./weighted-graph.ts";

/** Of a graph's Laplacian plus a diagonal. */
export class ApproximateCholesky {
  private readonly order: Int32Array;
  /** By position in `order`. Zero for the last vertex of a part that nothing grounds. */
  private readonly inversePivots: Float64Array;
  private readonly starts: Int32Array;
  private neighbours: Int32Array = new Int32Array(0);
  private shares: Float64Array = new Float64Array(0);

  constructor(graph: WeightedGraph, diagonal: Float64Array) {
    const { vertexCount } = graph;
    this.order = new Int32Array(vertexCount);
    this.inversePivots = new Float64Array(vertexCount);
    this.starts = new Int32Array(vertexCount + 1);
    const rest = new Remainder(graph);
    const ground = diagonal.slice();
    const random = new Random(1);
    for (let step = 0; step < vertexCount; step++) {
      const vertex = rest.queue.pop();
      const count = rest.gather(vertex);
      const start = this.starts[step];
      const pivot = rest.tails[0] + ground[vertex];
      this.order[step] = vertex;
      this.inversePivots[step] = pivot > 0 ? 1 / pivot : 0;
      this.starts[step + 1] = start + count;
      this.neighbours = withRoom(this.neighbours, start + count);
      this.shares = withRoom(this.shares, start + count);
      for (let index = 0; index < count; index++) {
        const neighbour = rest.neighbourAt(index);
        const share = rest.weightAt(index) / pivot;
        this.neighbours[start + index] = neighbour;
        this.shares[start + index] = share;
        ground[neighbour] += share * ground[vertex];
        rest.reconnect(index, count, share, random.fraction());
      }
    }
  }

  /** Solves in place. */
  solve(values: Float64Array): void {
    const { order, starts, neighbours, shares, inversePivots } = this;
    for (let step = 0; step < order.length; step++) {
      const value = values[order[step]];
      for (let at = starts[step]; at < starts[step + 1]; at++) values[neighbours[at]] += shares[at] * value;
    }
    for (let step = order.length - 1; step >= 0; step--) {
      let value = values[order[step]] * inversePivots[step];
      for (let at = starts[step]; at < starts[step + 1]; at++) value += shares[at] * values[neighbours[at]];
      values[order[step]] = value;
    }
  }
}

/** What is left of the graph. Edge `e` has the halves `2e` and `2e + 1`, each in one end's list. Dead edges weigh 0. */
class Remainder {
  readonly queue: DegreeQueue;
  /** Of the gathered edges, the weight from each on. */
  readonly tails: Float64Array;
  private readonly weights: Float64Array;
  private readonly heads: Int32Array;
  private readonly next: Int32Array;
  private readonly targets: Int32Array;
  private readonly degrees: Int32Array;
  private readonly gathered: Int32Array;
  private readonly halfTo: Int32Array;

  constructor({ vertexCount, from, to, weights }: WeightedGraph) {
    this.queue = new DegreeQueue(vertexCount);
    this.tails = new Float64Array(vertexCount + 1);
    this.weights = weights.slice();
    this.heads = new Int32Array(vertexCount).fill(-1);
    this.next = new Int32Array(2 * weights.length);
    this.targets = new Int32Array(2 * weights.length);
    this.degrees = new Int32Array(vertexCount);
    this.gathered = new Int32Array(vertexCount);
    this.halfTo = new Int32Array(vertexCount).fill(-1);
    for (let edge = 0; edge < weights.length; edge++) {
      if (weights[edge] === 0 || from[edge] === to[edge]) continue;
      this.link(2 * edge, from[edge], to[edge]);
      this.link(2 * edge + 1, to[edge], from[edge]);
    }
    for (let vertex = 0; vertex < vertexCount; vertex++) this.queue.set(vertex, this.degrees[vertex]);
  }

  neighbourAt(index: number): number {
    return this.targets[this.gathered[index]];
  }

  weightAt(index: number): number {
    return this.weights[this.gathered[index] >> 1];
  }

  /** Collects a vertex's edges, lightest first, with parallel ones merged. Returns how many there are. */
  gather(vertex: number): number {
    const { weights, targets, halfTo, gathered, tails } = this;
    let count = 0;
    for (let half = this.heads[vertex]; half >= 0; half = this.next[half]) {
      if (weights[half >> 1] === 0) continue;
      const twin = halfTo[targets[half]];
      if (twin < 0) halfTo[targets[half]] = gathered[count++] = half;
      else {
        weights[twin >> 1] += weights[half >> 1];
        this.kill(half);
      }
    }
    for (let index = 0; index < count; index++) {
      const half = gathered[index];
      let hole = index;
      for (; hole > 0 && this.weightAt(hole - 1) > weights[half >> 1]; hole--) gathered[hole] = gathered[hole - 1];
      gathered[hole] = half;
      halfTo[targets[half]] = -1;
    }
    tails[count] = 0;
    for (let index = count - 1; index >= 0; index--) tails[index] = tails[index + 1] + this.weightAt(index);
    return count;
  }

  /** Swings a gathered edge from the eliminated vertex to a later neighbour, which `chance` picks by weight. */
  reconnect(index: number, count: number, share: number, chance: number): void {
    const { tails } = this;
    const half = this.gathered[index];
    if (index === count - 1) this.kill(half);
    else {
      let other = count - 1;
      while (other > index + 1 && tails[other] < chance * tails[index + 1]) other--;
      const end = this.neighbourAt(other);
      this.weights[half >> 1] = share * tails[index + 1];
      this.targets[half ^ 1] = end;
      this.link(half, end, this.targets[half]);
      this.queue.set(end, this.degrees[end]);
    }
  }

  private link(half: number, owner: number, target: number): void {
    this.targets[half] = target;
    this.next[half] = this.heads[owner];
    this.heads[owner] = half;
    this.degrees[owner]++;
  }

  private kill(half: number): void {
    this.weights[half >> 1] = 0;
    this.queue.set(this.targets[half], --this.degrees[this.targets[half]]);
  }
}
