import type { RetimingGraph } from "tauten/retiming";

/** Clustering with retiming, over plain data. All delays are whole numbers. */
export interface Problem {
  readonly graph: RetimingGraph;
  /** By vertex. */
  readonly area: ArrayLike<number>;
  /** By vertex: 1 for a port, or for anything else that is in no cluster and whose edges pay for no crossing. */
  readonly isOutside: ArrayLike<number>;
  readonly maxArea: number;
  readonly crossingDelay: number;
}

/**
 * How sequential arrival times add up at one period. In the papers, a delay may straddle a clock edge. A `whole` one
 * waits for that edge instead, as in a real circuit, where no register can stand inside a gate or a crossing.
 */
export class Timing {
  /** Times that differ by a multiple of this behave alike. */
  readonly grain: number;
  /** By edge, with the delay of the vertex that it leads to. */
  private readonly delay: Float64Array;
  private readonly credit: Float64Array;

  constructor(
    readonly problem: Problem,
    readonly period: number,
    private readonly isWhole = false,
  ) {
    const { edgeDelay, delay, to, registers } = problem.graph;
    this.grain = isWhole ? period : 1;
    this.delay = edgeDelay.map((own, edge) => own + delay[to[edge]]);
    this.credit = edgeDelay.map((_, edge) => period * registers[edge]);
  }

  /** The time at the output of an edge's vertex, given that at the edge's start. */
  along(edge: number, time: number): number {
    return this.after(time, this.delay[edge]) - this.credit[edge];
  }

  /** The latest time at an edge's start that meets `time` at the output of its vertex. */
  against(edge: number, time: number): number {
    return this.credit[edge] - this.after(-time, this.delay[edge]);
  }

  /** When a signal that is ready at `time` gets to another cluster. */
  across(time: number): number {
    return this.after(time, this.problem.crossingDelay);
  }

  /** When a signal must be ready to get to another cluster by `time`. */
  backAcross(time: number): number {
    return -this.across(-time);
  }

  /** Whether an edge pays for a crossing if its two ends are not in one cluster. */
  mayCross(edge: number): boolean {
    const { isOutside, graph } = this.problem;
    return isOutside[graph.from[edge]] === 0 && isOutside[graph.to[edge]] === 0;
  }

  private after(time: number, delay: number): number {
    if (!this.isWhole) return time + delay;
    const clockEdge = Math.ceil(time / this.period) * this.period;
    return (time + delay <= clockEdge ? time : clockEdge) + delay;
  }
}

/** The reverse postorder of a depth-first search from the inputs. It is topological but for edges that close loops. */
export function depthFirstOrder(graph: RetimingGraph): Int32Array {
  const { vertexCount, fanout, to } = graph;
  const order = new Int32Array(vertexCount);
  const next = new Int32Array(vertexCount).fill(-1);
  const path: number[] = [];
  let count = vertexCount;
  const enter = (vertex: number): void => {
    if (next[vertex] >= 0) return;
    next[vertex] = fanout.start[vertex];
    path.push(vertex);
  };
  for (const root of [...graph.order.filter((vertex) => graph.isInput(vertex)), ...graph.order]) {
    for (enter(root); path.length > 0; ) {
      const vertex = path[path.length - 1];
      if (next[vertex] < fanout.start[vertex + 1]) enter(to[fanout.edges[next[vertex]++]]);
      else order[--count] = path.pop() as number;
    }
  }
  return order;
}
