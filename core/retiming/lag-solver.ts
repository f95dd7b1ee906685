import type { RetimingGraph } from "./graph.ts";
import { DELAY_TOLERANCE, vertexOnCycle } from "./loops.ts";

/** A difference constraint: lag(`vertex`) − lag(`other`) ≤ `most`. */
export interface LagConstraint {
  readonly vertex: number;
  readonly other: number;
  readonly most: number;
}

/** Stands for the lag of a vertex that nothing bounds. */
export const UNBOUNDED_LAG = 2 ** 24;

const negated = <Values extends Int32Array | Float64Array>(values: Values): Values =>
  values.map((value) => 0 - value) as Values;

/**
 * Finds the least lags that meet a period, or the greatest. It only ever raises a lag as far as some constraint
 * demands, and remembers which: a cycle of such causes proves that the period cannot be met.
 *
 * The greatest lags are the least of the reversed graph, negated. Inside, all is in that reversed sense.
 */
export class LagSolver {
  /** As of the last `time`: when each vertex's output settles, and which vertex before it decides that, or −1. */
  private readonly arrival: Float64Array;
  private readonly decider: Int32Array;
  private readonly head: Int32Array;
  private readonly graph: RetimingGraph;
  /** The delay added to a path that starts at a vertex, and to one that ends there. */
  private readonly startDelay: Float64Array;
  private readonly endDelay: Float64Array;
  /** By vertex: the constraints by which its lag raises others, as pairs of the other vertex and the allowance. */
  private readonly raises: number[][];
  private readonly queue: Int32Array;
  private readonly waiting: Int32Array;

  constructor(
    graph: RetimingGraph,
    constraints: readonly LagConstraint[] = [],
    private readonly seeks: "least" | "greatest" = "least",
  ) {
    const { vertexCount, from, to, minLag, maxLag } = graph;
    const isReversed = seeks === "greatest";
    const launch = new Float64Array(vertexCount);
    for (let edge = 0; edge < graph.edgeCount; edge++)
      launch[to[edge]] = Math.max(launch[to[edge]], graph.registerDelay + graph.edgeDelay[edge]);
    this.graph = isReversed
      ? graph.with({ from: to, to: from, minLag: negated(maxLag), maxLag: negated(minLag) })
      : graph;
    this.startDelay = isReversed ? new Float64Array(vertexCount) : launch;
    this.endDelay = isReversed ? launch : new Float64Array(vertexCount);
    this.arrival = new Float64Array(vertexCount);
    this.decider = new Int32Array(vertexCount);
    this.head = new Int32Array(vertexCount);
    this.queue = new Int32Array(vertexCount);
    this.waiting = new Int32Array(vertexCount);
    this.raises = Array.from({ length: vertexCount }, () => []);
    for (let edge = 0; edge < graph.edgeCount; edge++)
      this.raises[this.graph.from[edge]].push(this.graph.to[edge], graph.registers[edge]);
    for (const { vertex, other, most } of constraints)
      this.raises[isReversed ? other : vertex].push(isReversed ? vertex : other, most);
  }

  /** Undefined if no retiming meets the period. The lags that it finds are no nearer the bound than `start`. */
  solve(period: number, start?: Int32Array): Int32Array | undefined {
    const { graph, arrival, endDelay, head } = this;
    const inSense = (lags: Int32Array): Int32Array => (this.seeks === "least" ? lags.slice() : negated(lags));
    const lags = start ? inSense(start) : Int32Array.from(graph.minLag, (lag) => Math.max(lag, -UNBOUNDED_LAG));
    const cause = new Int32Array(graph.vertexCount).fill(-1);
    for (let raised = Array.from(graph.order); raised.length > 0; ) {
      if (!this.propagate(lags, cause, raised) || vertexOnCycle(cause) >= 0) return undefined;
      this.time(lags);
      raised = [];
      for (let vertex = 0; vertex < graph.vertexCount; vertex++) {
        const delay = arrival[vertex] + endDelay[vertex];
        if (delay <= period + DELAY_TOLERANCE) continue;
        if (head[vertex] === vertex) return undefined;
        lags[vertex]++;
        cause[vertex] = head[vertex];
        raised.push(vertex);
      }
    }
    return inSense(lags);
  }

  /** The longest path without a register, under legal lags. */
  periodOf(lags: Int32Array): number {
    this.time(this.seeks === "least" ? lags : negated(lags));
    return this.arrival.reduce((most, arrival, vertex) => Math.max(most, arrival + this.endDelay[vertex]), 0);
  }

  /** Constraints that legal lags break, each of which asks for a register on a path that is just too slow. */
  violations(given: Int32Array, period: number): LagConstraint[] {
    const { arrival, decider, startDelay, endDelay, graph } = this;
    const found: LagConstraint[] = [];
    const isLate = (delay: number): boolean => delay > period + DELAY_TOLERANCE;
    this.time(this.seeks === "least" ? given : negated(given));
    for (let last = 0; last < graph.vertexCount; last++) {
      const total = arrival[last] + endDelay[last];
      if (!isLate(total) || isLate(arrival[decider[last]] + endDelay[decider[last]])) continue;
      let first = last;
      while (decider[first] >= 0 && !isLate(total - arrival[first] + graph.delay[first] + startDelay[first]))
        first = decider[first];
      const [vertex, other] = this.seeks === "least" ? [first, last] : [last, first];
      found.push({ vertex, other, most: given[vertex] - given[other] - 1 });
    }
    return found;
  }

  /**
   * Raises lags until no edge has a negative register count and no constraint is broken. False if that is infeasible.
   */
  private propagate(lags: Int32Array, cause: Int32Array, raised: readonly number[]): boolean {
    const { queue, raises, waiting: isQueued } = this;
    const { vertexCount, maxLag } = this.graph;
    isQueued.fill(0);
    for (const vertex of raised) isQueued[vertex] = 1;
    queue.set(raised);
    for (let next = 0, end = raised.length; next < end; next++) {
      const vertex = queue[next % vertexCount];
      const list = raises[vertex];
      isQueued[vertex] = 0;
      if (lags[vertex] > maxLag[vertex] || ((next + 1) % vertexCount === 0 && vertexOnCycle(cause) >= 0)) return false;
      for (let at = 0; at < list.length; at += 2) {
        const other = list[at];
        if (lags[other] >= lags[vertex] - list[at + 1]) continue;
        lags[other] = lags[vertex] - list[at + 1];
        cause[other] = vertex;
        if (isQueued[other] === 0) queue[end++ % vertexCount] = other;
        isQueued[other] = 1;
      }
    }
    return true;
  }

  private time(lags: Int32Array): void {
    const { arrival, decider, head, queue, waiting } = this;
    const { vertexCount, edgeCount, from, to, registers, delay, edgeDelay, fanout } = this.graph;
    let count = 0;
    arrival.set(this.startDelay);
    decider.fill(-1);
    waiting.fill(0);
    for (let edge = 0; edge < edgeCount; edge++)
      if (registers[edge] + lags[to[edge]] === lags[from[edge]]) waiting[to[edge]]++;
    for (let vertex = 0; vertex < vertexCount; vertex++) if (waiting[vertex] === 0) queue[count++] = vertex;
    for (let next = 0; next < count; next++) {
      const vertex = queue[next];
      arrival[vertex] += delay[vertex];
      head[vertex] = decider[vertex] < 0 ? vertex : head[decider[vertex]];
      for (let at = fanout.start[vertex]; at < fanout.start[vertex + 1]; at++) {
        const edge = fanout.edges[at];
        const sink = to[edge];
        if (registers[edge] + lags[sink] !== lags[vertex]) continue;
        if (arrival[vertex] + edgeDelay[edge] > arrival[sink]) {
          arrival[sink] = arrival[vertex] + edgeDelay[edge];
          decider[sink] = vertex;
        }
        if (--waiting[sink] === 0) queue[count++] = sink;
      }
    }
  }
}
