import { getOrCreate } from "../base/arrays.ts";
import { NONE } from "../design/ids.ts";

/** A retiming graph as plain arrays, by vertex or by edge. */
export interface RetimingGraphData {
  readonly delay: ArrayLike<number>;
  /** By default, vertices without fanin or without fanout are ports, and keep a lag of 0. The rest are free. */
  readonly minLag?: ArrayLike<number>;
  readonly maxLag?: ArrayLike<number>;
  readonly from: ArrayLike<number>;
  readonly to: ArrayLike<number>;
  readonly registers: ArrayLike<number>;
  /** Spent after the edge's registers, on the way into its vertex. */
  readonly edgeDelay?: ArrayLike<number>;
  /** Edges of one signal leave one vertex and share their registers. By default, each vertex has one signal. */
  readonly signal?: ArrayLike<number>;
  /** What a register adds to a clock period: its own delay and its setup time. */
  readonly registerDelay?: number;
}

/** The edges of vertex `v` are `edges[start[v]]` up to, but not including, `edges[start[v + 1]]`. */
export interface EdgeLists {
  readonly start: Int32Array;
  readonly edges: Int32Array;
}

function listEdges(vertexCount: number, ends: Int32Array): EdgeLists {
  const start = new Int32Array(vertexCount + 1);
  for (const vertex of ends) start[vertex]++;
  for (let vertex = 1; vertex <= vertexCount; vertex++) start[vertex] += start[vertex - 1];
  const edges = new Int32Array(ends.length);
  for (let edge = ends.length - 1; edge >= 0; edge--) edges[--start[ends[edge]]] = edge;
  return { start, edges };
}

/**
 * A sequential circuit as Leiserson and Saxe see it: gates are vertices, and registers are counts on the edges. A
 * retiming gives each vertex a lag, the number of registers that move from its outputs to its inputs. Immutable.
 */
export class RetimingGraph implements RetimingGraphData {
  readonly vertexCount: number;
  readonly edgeCount: number;
  readonly delay: Float64Array;
  readonly minLag: Float64Array;
  readonly maxLag: Float64Array;
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly registers: Int32Array;
  readonly edgeDelay: Float64Array;
  readonly signal: Int32Array;
  readonly registerDelay: number;
  readonly fanin: EdgeLists;
  readonly fanout: EdgeLists;
  /** The vertices, each after those that feed it with no register between. */
  readonly order: Int32Array;

  constructor(data: RetimingGraphData) {
    this.vertexCount = data.delay.length;
    this.edgeCount = data.from.length;
    this.delay = new Float64Array(data.delay);
    this.from = new Int32Array(data.from);
    this.to = new Int32Array(data.to);
    this.registers = new Int32Array(data.registers);
    this.edgeDelay = new Float64Array(data.edgeDelay ?? new Float64Array(this.edgeCount));
    this.signal = new Int32Array(data.signal ?? data.from);
    this.registerDelay = data.registerDelay ?? 0;
    this.fanin = listEdges(this.vertexCount, this.to);
    this.fanout = listEdges(this.vertexCount, this.from);
    const byDefault = (limit: number): Float64Array =>
      this.delay.map((_, vertex) => (this.faninOf(vertex).length * this.fanoutOf(vertex).length === 0 ? 0 : limit));
    this.minLag = new Float64Array(data.minLag ?? byDefault(-Infinity));
    this.maxLag = new Float64Array(data.maxLag ?? byDefault(Infinity));
    this.order = this.sort();
  }

  /** The edges into a vertex, in the order of their numbers. */
  faninOf(vertex: number): Int32Array {
    return this.fanin.edges.subarray(this.fanin.start[vertex], this.fanin.start[vertex + 1]);
  }

  fanoutOf(vertex: number): Int32Array {
    return this.fanout.edges.subarray(this.fanout.start[vertex], this.fanout.start[vertex + 1]);
  }

  /** Whether no register may cross the vertex. */
  isFixed(vertex: number): boolean {
    return this.minLag[vertex] === 0 && this.maxLag[vertex] === 0;
  }

  isInput(vertex: number): boolean {
    return this.isFixed(vertex) && this.fanin.start[vertex] === this.fanin.start[vertex + 1];
  }

  isOutput(vertex: number): boolean {
    return this.isFixed(vertex) && this.fanout.start[vertex] === this.fanout.start[vertex + 1];
  }

  /** The same graph, with some of its arrays replaced. */
  with(changes: Partial<RetimingGraphData>): RetimingGraph {
    return new RetimingGraph({ ...this, ...changes });
  }

  /** The graph after a retiming. */
  retimed(lags: ArrayLike<number>): RetimingGraph {
    return this.with({
      registers: this.registers.map((count, edge) => count + lags[this.to[edge]] - lags[this.from[edge]]),
      minLag: this.minLag.map((lag, vertex) => lag - lags[vertex]),
      maxLag: this.maxLag.map((lag, vertex) => lag - lags[vertex]),
    });
  }

  /** How many registers it takes, when the edges of each signal share theirs. */
  get registerCount(): number {
    const most = new Map<number, number>();
    for (const [edge, signal] of this.signal.entries())
      most.set(signal, Math.max(most.get(signal) ?? 0, this.registers[edge]));
    return [...most.values()].reduce((sum, count) => sum + count, 0);
  }

  private sort(): Int32Array {
    const { to, registers, fanout } = this;
    const waiting = new Int32Array(this.vertexCount);
    const order = new Int32Array(this.vertexCount);
    let count = 0;
    for (let edge = 0; edge < this.edgeCount; edge++) if (registers[edge] === 0) waiting[to[edge]]++;
    for (let vertex = 0; vertex < this.vertexCount; vertex++) if (waiting[vertex] === 0) order[count++] = vertex;
    for (let next = 0; next < count; next++) {
      for (let at = fanout.start[order[next]]; at < fanout.start[order[next] + 1]; at++) {
        const edge = fanout.edges[at];
        if (registers[edge] === 0 && --waiting[to[edge]] === 0) order[count++] = to[edge];
      }
    }
    if (count < this.vertexCount || registers.some((some) => some < 0))
      throw new RangeError("A retiming graph needs a register on every loop, and no negative count of them.");
    return order;
  }
}

/** Adds vertices and edges to a graph. Those that it has keep their numbers. */
export class GraphBuilder {
  readonly delay: number[];
  readonly minLag: number[];
  readonly maxLag: number[];
  readonly from: number[];
  readonly to: number[];
  readonly registers: number[];
  readonly edgeDelay: number[];
  readonly signal: number[];
  readonly registerDelay: number;

  constructor(graph?: RetimingGraph) {
    this.delay = Array.from(graph?.delay ?? []);
    this.minLag = Array.from(graph?.minLag ?? []);
    this.maxLag = Array.from(graph?.maxLag ?? []);
    this.from = Array.from(graph?.from ?? []);
    this.to = Array.from(graph?.to ?? []);
    this.registers = Array.from(graph?.registers ?? []);
    this.edgeDelay = Array.from(graph?.edgeDelay ?? []);
    this.signal = Array.from(graph?.signal ?? []);
    this.registerDelay = graph?.registerDelay ?? 0;
  }

  addVertex(delay: number, isFixed: boolean): number {
    this.minLag.push(isFixed ? 0 : -Infinity);
    this.maxLag.push(isFixed ? 0 : Infinity);
    return this.delay.push(delay) - 1;
  }

  addEdge(from: number, to: number, registers: number, signal: number): number {
    this.from.push(from);
    this.to.push(to);
    this.registers.push(registers);
    this.edgeDelay.push(0);
    return this.signal.push(signal) - 1;
  }
}

/** A number that none of the graph's signals has, nor any higher one. */
function firstFreeSignal(graph: RetimingGraph): number {
  return graph.signal.reduce((most, signal) => Math.max(most, signal), 0) + 1;
}

/**
 * Makes each crossing of a signal into another block a vertex, so that registers may be before or after a crossing but
 * not within it. `blocks` is by vertex. A vertex in block `NONE` is available in all of them.
 */
export function withCrossings(graph: RetimingGraph, blocks: ArrayLike<number>, crossingDelay: number): RetimingGraph {
  const builder = new GraphBuilder(graph);
  const crossings = new Map<string, number>();
  const signalOffset = firstFreeSignal(graph);
  for (let edge = 0; edge < graph.edgeCount; edge++) {
    const [source, target] = [blocks[graph.from[edge]], blocks[graph.to[edge]]];
    if (source === target || source === NONE || target === NONE) continue;
    builder.from[edge] = getOrCreate(crossings, `${graph.signal[edge]} ${target}`, () => {
      const crossing = builder.addVertex(crossingDelay, false);
      builder.addEdge(graph.from[edge], crossing, 0, graph.signal[edge]);
      return crossing;
    });
    builder.signal[edge] = signalOffset + builder.from[edge];
  }
  return new RetimingGraph(builder);
}

/** Leads every output back to every input through one register, so that paths between ports count as loops. */
export function withEnvironment(graph: RetimingGraph): RetimingGraph {
  const builder = new GraphBuilder(graph);
  const environment = builder.addVertex(0, true);
  const signalOffset = firstFreeSignal(graph);
  for (let vertex = 0; vertex < graph.vertexCount; vertex++) {
    if (graph.isInput(vertex)) builder.addEdge(environment, vertex, 1, signalOffset + environment);
    else if (graph.isOutput(vertex)) builder.addEdge(vertex, environment, 0, signalOffset + vertex);
  }
  return new RetimingGraph(builder);
}
