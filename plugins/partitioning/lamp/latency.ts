/** Section II: the paths from each input to each output that have the fewest registers, which decide the latency. */
import { type LagConstraint, minimumPeriod, type RetimingGraph } from "tauten/retiming";
import { NOISE } from "../common/fm.ts";
import { GainQueue } from "../common/gain-queue.ts";

export interface Latencies {
  /** Equation 5's M: the most delay on an IO-critical path. */
  readonly bound: number;
  /** By edge, q: the same among the paths through it. NaN if there are none. */
  readonly delays: Float64Array;
  /** Each input and output that a path joins, with the fewest registers on edges between them. */
  readonly pairs: readonly { input: number; output: number; registers: number }[];
}

export function latenciesOf(graph: RetimingGraph): Latencies {
  const { vertexCount, fanout, to, registers, delay, edgeDelay } = graph;
  const delays = new Float64Array(graph.edgeCount).fill(-Infinity);
  const pairs: { input: number; output: number; registers: number }[] = [];
  const [fewest, before, after, ranks] = [0, 1, 2, 3].map(() => new Float64Array(vertexCount));
  const queue = new GainQueue(vertexCount);
  for (const [rank, vertex] of graph.order.entries()) ranks[vertex] = rank;
  let bound = 0;
  for (const input of graph.order.filter((vertex) => graph.isInput(vertex))) {
    // By fewest registers, and then in the graph's order, each vertex comes after all on its critical paths.
    const reached: number[] = [];
    fewest.fill(Infinity)[input] = 0;
    before[input] = delay[input];
    for (queue.set(input, 0); queue.size > 0; ) {
      const vertex = queue.top;
      queue.remove(vertex);
      reached.push(vertex);
      for (let at = fanout.start[vertex]; at < fanout.start[vertex + 1]; at++) {
        const edge = fanout.edges[at];
        const next = to[edge];
        const count = fewest[vertex] + registers[edge];
        const time = before[vertex] + edgeDelay[edge] + delay[next];
        if (count > fewest[next] || (count === fewest[next] && time <= before[next])) continue;
        fewest[next] = count;
        before[next] = time;
        queue.set(next, -count * vertexCount - ranks[next]);
      }
    }
    for (const vertex of reached.reverse()) {
      const isEnd = vertex !== input && graph.isOutput(vertex);
      after[vertex] = isEnd ? 0 : -Infinity;
      if (isEnd) pairs.push({ input, output: vertex, registers: fewest[vertex] });
      for (let at = fanout.start[vertex]; at < fanout.start[vertex + 1]; at++) {
        const edge = fanout.edges[at];
        if (fewest[vertex] + registers[edge] !== fewest[to[edge]]) continue;
        const rest = edgeDelay[edge] + delay[to[edge]] + after[to[edge]];
        after[vertex] = Math.max(after[vertex], rest);
        delays[edge] = Math.max(delays[edge], before[vertex] + rest);
      }
    }
    bound = Math.max(bound, before[input] + after[input]);
  }
  return { bound, delays: delays.map((most) => (most === -Infinity ? Number.NaN : most)), pairs };
}

/** Equation 2's latency in cycles. The ports are registers too, and the output's is the one that adds a cycle. */
export function cyclesOf({ pairs }: Latencies): number {
  return pairs.reduce((most, { registers }) => Math.max(most, registers + 1), 0);
}

/**
 * Theorem 1 with condition (iii): the retiming of least period that may move registers through the ports, and so
 * pipeline the circuit, for a latency of at most `cycles`. Undefined if there is none.
 */
export function pipeline(graph: RetimingGraph, { pairs }: Latencies, cycles: number) {
  const free = graph.with({ minLag: graph.delay.map(() => -Infinity), maxLag: graph.delay.map(() => Infinity) });
  const constraints = (cycles === Infinity ? [] : pairs).map(
    ({ input, output, registers }): LagConstraint => ({ vertex: output, other: input, most: cycles - 1 - registers }),
  );
  return minimumPeriod(free, constraints);
}

/** The least period that pipelining allows, and the fewest cycles of latency at that period. */
export function bestPipeline(graph: RetimingGraph, latencies: Latencies): { period: number; cycles: number } {
  const { period, lags } = pipeline(graph, latencies, Infinity) as { period: number; lags: Int32Array };
  const pairs = latencies.pairs.map((pair) => ({
    ...pair,
    registers: pair.registers + lags[pair.output] - lags[pair.input],
  }));
  let [low, cycles] = [1, cyclesOf({ ...latencies, pairs })];
  while (low < cycles) {
    const trial = (low + cycles) >> 1;
    if ((pipeline(graph, latencies, trial)?.period ?? Infinity) <= period + NOISE) cycles = trial;
    else low = trial + 1;
  }
  return { period, cycles };
}
