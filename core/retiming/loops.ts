/** What the loops of a retiming graph allow, if delay can be divided between clock cycles at will. */
import type { RetimingGraph } from "./graph.ts";

/** Delays closer than this are equal. */
export const DELAY_TOLERANCE = 1e-9;

/** A vertex on a cycle of `parent` links, or −1 if there is none. */
export function vertexOnCycle(parent: Int32Array): number {
  const walk = new Int32Array(parent.length).fill(-1);
  for (let start = 0; start < parent.length; start++) {
    let vertex = start;
    for (; vertex >= 0 && walk[vertex] < 0; vertex = parent[vertex]) walk[vertex] = start;
    if (vertex >= 0 && walk[vertex] === start) return vertex;
  }
  return -1;
}

/** By edge: the delay of the edge and its vertex, less a period for each register. */
function lengthsAt({ delay, edgeDelay, registers, to }: RetimingGraph, period: number): Float64Array {
  return edgeDelay.map((own, edge) => own + delay[to[edge]] - period * registers[edge]);
}

/** Raises `times` to the longest paths, by Bellman and Ford. Returns the edges of a positive cycle, if there is one. */
function lengthen(graph: RetimingGraph, lengths: Float64Array, times: Float64Array): number[] | undefined {
  const { order, fanin, from } = graph;
  const parent = new Int32Array(graph.vertexCount).fill(-1);
  const parentEdge = new Int32Array(graph.vertexCount);
  for (let isRising = true; isRising; ) {
    isRising = false;
    for (const vertex of order) {
      for (let at = fanin.start[vertex]; at < fanin.start[vertex + 1]; at++) {
        const edge = fanin.edges[at];
        const time = times[from[edge]] + lengths[edge];
        if (!(time > times[vertex] + DELAY_TOLERANCE)) continue;
        times[vertex] = time;
        parent[vertex] = from[edge];
        parentEdge[vertex] = edge;
        isRising = true;
      }
    }
    const first = vertexOnCycle(parent);
    if (first < 0) continue;
    const cycle = [parentEdge[first]];
    for (let vertex = parent[first]; vertex !== first; vertex = parent[vertex]) cycle.push(parentEdge[vertex]);
    return cycle;
  }
  return undefined;
}

/**
 * Each vertex's longest path from the inputs, less one period for each register on it: Pan's l-values. Undefined if a
 * loop is too slow for the period. Other vertices start at `floor`, so that loops which no input reaches count too,
 * unless it is −∞.
 */
export function sequentialArrivals(graph: RetimingGraph, period: number, floor = -(2 ** 20)): Float64Array | undefined {
  const times = graph.delay.map((delay, vertex) => (graph.isInput(vertex) ? delay : floor));
  return lengthen(graph, lengthsAt(graph, period), times) === undefined ? times : undefined;
}

export interface CriticalLoop {
  readonly ratio: number;
  /** Empty if no loop has any delay. */
  readonly edges: readonly number[];
  /** By edge, and never negative. Round any loop they add up to `ratio` times its registers, less its delay. */
  readonly slacks: Float64Array;
}

/** The loop with most delay for each register. Each loop that is too slow for a ratio gives a higher one to try. */
export function criticalLoop(graph: RetimingGraph): CriticalLoop {
  const { from, to } = graph;
  const delays = lengthsAt(graph, 0);
  for (let ratio = 0, edges: number[] = []; ; ) {
    const [lengths, times] = [lengthsAt(graph, ratio), new Float64Array(graph.vertexCount)];
    const cycle = lengthen(graph, lengths, times);
    if (cycle === undefined)
      return {
        ratio,
        edges,
        slacks: lengths.map((own, edge) => Math.max(times[to[edge]] - times[from[edge]] - own, 0)),
      };
    const total = (values: ArrayLike<number>): number => cycle.reduce((sum, edge) => sum + values[edge], 0);
    ratio = total(delays) / total(graph.registers);
    edges = cycle;
  }
}

/** The most delay for each register on any loop, which no retiming can beat: the iteration bound. 0 without loops. */
export function maxCycleRatio(graph: RetimingGraph): number {
  return criticalLoop(graph).ratio;
}
