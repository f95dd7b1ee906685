/** The loop that decides each edge's price. */
import type { CriticalLoop, RetimingGraph } from "tauten/retiming";
import { GainQueue } from "./gain-queue.ts";

/** The searches of one call pass about this many edges, unless that leaves fewer than `LEAST_HUBS`. */
const EDGE_BUDGET = 100_000;
const LEAST_HUBS = 6;

export interface WorstLoops {
  /** By edge: the delay for each register of its worst loop, and those registers. NaN and 0 for an edge on no loop. */
  readonly ratios: Float64Array;
  readonly registers: Int32Array;
}

/**
 * For each edge, the closed walk through it that has least slack at the critical ratio. The simple loop of highest
 * ratio is NP-hard to find; this one never exceeds the critical ratio, and reaches it on critical loops.
 *
 * Walks are found hub by hub, by a search in each direction: first the critical loop, then the crossings, which are the
 * vertices from `firstCrossing` on, the most critical first, and then the registers. A large graph gets only so many.
 */
export function worstLoops(graph: RetimingGraph, critical: CriticalLoop, firstCrossing: number): WorstLoops {
  const { from, to, fanin, fanout } = graph;
  const { slacks } = critical;
  const least = new Float64Array(graph.edgeCount).fill(Infinity);
  const registers = new Int32Array(graph.edgeCount);
  const isDone = new Uint8Array(graph.vertexCount);
  const onward = new SlackSearch(graph, slacks, fanout, to);
  const back = new SlackSearch(graph, slacks, fanin, from);
  let budget = Math.max(EDGE_BUDGET, LEAST_HUBS * graph.edgeCount);

  const searchFrom = (hub: number): void => {
    if (isDone[hub] === 1 || budget <= 0) return;
    back.run(hub, (vertex) => isDone[vertex] === 0);
    onward.run(hub, (vertex) => back.slack[vertex] < Infinity);
    budget -= ((back.reached.length + onward.reached.length) * graph.edgeCount) / (2 * graph.vertexCount);
    for (const vertex of onward.reached) {
      for (let at = fanout.start[vertex]; at < fanout.start[vertex + 1]; at++) {
        const edge = fanout.edges[at];
        const slack = onward.slack[vertex] + slacks[edge] + back.slack[to[edge]];
        if (!(slack < least[edge])) continue;
        least[edge] = slack;
        registers[edge] = onward.registers[vertex] + graph.registers[edge] + back.registers[to[edge]];
      }
    }
    isDone[hub] = 1;
  };

  if (critical.edges.length > 0) searchFrom(from[critical.edges[0]]);
  const slackAt = (crossing: number): number => Math.min(least[fanin.edges[fanin.start[crossing]]], Number.MAX_VALUE);
  const crossings = graph.order.filter((vertex) => vertex >= firstCrossing).sort((a, b) => slackAt(a) - slackAt(b));
  for (const crossing of crossings) searchFrom(crossing);
  for (let edge = 0; edge < graph.edgeCount; edge++) if (graph.registers[edge] > 0) searchFrom(from[edge]);
  const ratios = least.map((slack, edge) =>
    slack === Infinity ? Number.NaN : critical.ratio - slack / registers[edge],
  );
  return { ratios, registers };
}

/** Dijkstra's search, along the edges or against them. It counts the registers on each path that it finds. */
class SlackSearch {
  readonly slack: Float64Array;
  readonly registers: Int32Array;
  readonly reached: number[] = [];
  private readonly queue: GainQueue;

  constructor(
    private readonly graph: RetimingGraph,
    private readonly edgeSlacks: Float64Array,
    private readonly lists: RetimingGraph["fanin"],
    private readonly ends: Int32Array,
  ) {
    this.slack = new Float64Array(graph.vertexCount).fill(Infinity);
    this.registers = new Int32Array(graph.vertexCount);
    this.queue = new GainQueue(graph.vertexCount);
  }

  run(start: number, mayEnter: (vertex: number) => boolean): void {
    const { slack, registers, reached, queue, lists, ends, edgeSlacks } = this;
    while (reached.length > 0) slack[reached.pop() as number] = Infinity;
    slack[start] = registers[start] = 0;
    reached.push(start);
    for (let head = 0; head < reached.length || queue.size > 0; head++) {
      if (head === reached.length) {
        reached.push(queue.top);
        queue.remove(queue.top);
      }
      const vertex = reached[head];
      for (let at = lists.start[vertex]; at < lists.start[vertex + 1]; at++) {
        const edge = lists.edges[at];
        const next = ends[edge];
        if (slack[vertex] + edgeSlacks[edge] >= slack[next] || !mayEnter(next)) continue;
        slack[next] = slack[vertex] + edgeSlacks[edge];
        registers[next] = registers[vertex] + this.graph.registers[edge];
        // Most edges have no slack, and so lead to a vertex that is settled at once.
        if (slack[next] > slack[vertex]) queue.set(next, -slack[next]);
        else {
          queue.remove(next);
          reached.push(next);
        }
      }
    }
  }
}
