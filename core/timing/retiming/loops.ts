/** What the loops of a retiming graph allow, if delay can be divided between clock cycles at will. */
import { MinHeap } from "../../base/heap.ts";
import type { EdgeLists, RetimingGraph } from "./graph.ts";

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
 * Each vertex's longest path from the inputs, when each register on it gives a period back: Pan's l-values. Undefined
 * if a loop is too slow for the period. Other vertices start at `floor`, so that loops which no input reaches count
 * too, unless it is −∞.
 */
export function sequentialArrivals(graph: RetimingGraph, period: number, floor = -(2 ** 20)): Float64Array | undefined {
  const times = graph.delay.map((delay, vertex) => (graph.isInput(vertex) ? delay : floor));
  return lengthen(graph, lengthsAt(graph, period), times) === undefined ? times : undefined;
}

/** Each loop that is too slow for a ratio gives a higher one to try. The times that end the search prove it the most. */
function findRatio(graph: RetimingGraph): { ratio: number; times: Float64Array } {
  const delays = lengthsAt(graph, 0);
  for (let ratio = 0; ; ) {
    const times = new Float64Array(graph.vertexCount);
    const cycle = lengthen(graph, lengthsAt(graph, ratio), times);
    if (cycle === undefined) return { ratio, times };
    const total = (values: ArrayLike<number>): number => cycle.reduce((sum, edge) => sum + values[edge], 0);
    ratio = total(delays) / total(graph.registers);
  }
}

/** The most delay for each register on any loop, which no retiming can beat: the iteration bound. 0 without loops. */
export function maxCycleRatio(graph: RetimingGraph): number {
  return findRatio(graph).ratio;
}

export interface WorstLoops {
  readonly maxRatio: number;
  /** By edge: the delay for each register of its worst loop, and those registers. NaN and 0 for an edge on no loop. */
  readonly ratio: Float64Array;
  readonly registers: Int32Array;
}

/**
 * For each edge, the loop through it that has least slack at the maximum cycle ratio. The loop of highest ratio is
 * NP-hard to find; this one never exceeds the maximum, and reaches it on every critical edge. Given `hubs`, only loops
 * through one of those vertices count, and the work is two searches for each.
 */
export function worstLoops(graph: RetimingGraph, hubs?: Iterable<number>): WorstLoops {
  const { from, to, fanout } = graph;
  const { ratio: maxRatio, times } = findRatio(graph);
  const slacks = lengthsAt(graph, maxRatio).map((own, edge) => Math.max(times[to[edge]] - times[from[edge]] - own, 0));
  const least = new Float64Array(graph.edgeCount).fill(Infinity);
  const registers = new Int32Array(graph.edgeCount);
  const remains = new Uint8Array(graph.vertexCount).fill(1);
  const [onward, back] = [
    new SlackSearch(graph, slacks, fanout, to),
    new SlackSearch(graph, slacks, graph.fanin, from),
  ];
  // Every loop passes the start of an edge with a register. Once the loops through one are known, it can go.
  for (const hub of new Set(hubs ?? from.filter((_, edge) => graph.registers[edge] > 0))) {
    back.run(hub, (vertex) => remains[vertex] === 1);
    onward.run(hub, (vertex) => back.slack[vertex] < Infinity);
    for (const vertex of onward.reached) {
      for (let at = fanout.start[vertex]; at < fanout.start[vertex + 1]; at++) {
        const edge = fanout.edges[at];
        const slack = onward.slack[vertex] + slacks[edge] + back.slack[to[edge]];
        if (!(slack < least[edge])) continue;
        least[edge] = slack;
        registers[edge] = onward.registers[vertex] + graph.registers[edge] + back.registers[to[edge]];
      }
    }
    remains[hub] = 0;
  }
  const ratio = least.map((slack, edge) => (slack === Infinity ? Number.NaN : maxRatio - slack / registers[edge]));
  return { maxRatio, ratio, registers };
}

/** Dijkstra's search, along the edges or against them. It counts the registers on each path that it finds. */
class SlackSearch {
  readonly slack: Float64Array;
  readonly registers: Int32Array;
  readonly reached: number[] = [];
  private readonly heap = new MinHeap();

  constructor(
    private readonly graph: RetimingGraph,
    private readonly edgeSlacks: Float64Array,
    private readonly lists: EdgeLists,
    private readonly ends: Int32Array,
  ) {
    this.slack = new Float64Array(graph.vertexCount).fill(Infinity);
    this.registers = new Int32Array(graph.vertexCount);
  }

  run(start: number, mayEnter: (vertex: number) => boolean): void {
    const { slack, registers, reached, heap, lists, ends, edgeSlacks } = this;
    while (reached.length > 0) slack[reached.pop() as number] = Infinity;
    slack[start] = registers[start] = 0;
    for (heap.push(start, 0); heap.size > 0; ) {
      const key = heap.leastKey;
      const vertex = heap.pop();
      if (key > slack[vertex]) continue;
      reached.push(vertex);
      for (let at = lists.start[vertex]; at < lists.start[vertex + 1]; at++) {
        const edge = lists.edges[at];
        const next = ends[edge];
        if (key + edgeSlacks[edge] >= slack[next] || !mayEnter(next)) continue;
        slack[next] = key + edgeSlacks[edge];
        registers[next] = registers[vertex] + this.graph.registers[edge];
        heap.push(next, slack[next]);
      }
    }
  }
}
