import { expect, test } from "vitest";
import { withCrossings } from "../../../core/retiming/graph.ts";
import { maxCycleRatio, sequentialArrivals } from "../../../core/retiming/loops.ts";
import { clockPeriodOf, minimumPeriod, PeriodSearch } from "../../../core/retiming/min-period.ts";
import { RegisterMinimizer } from "../../../core/retiming/min-registers.ts";
import { choices, graphOf, randomGraph } from "../../support/retiming.ts";

const SEEDS = Array.from({ length: 40 }, (_, i) => i + 1);

function longestPath(graph) {
  const arrival = (vertex) =>
    graph.delay[vertex] +
    Math.max(
      0,
      ...Array.from(graph.faninOf(vertex), (edge) => (graph.registers[edge] === 0 ? arrival(graph.from[edge]) : 0)),
    );
  return Math.max(...Array.from(graph.order, arrival));
}

function everyRetiming(graph) {
  const lags = Array.from(graph.delay, (_, vertex) => (graph.isFixed(vertex) ? [0] : [-3, -2, -1, 0, 1, 2, 3]));
  return [...choices(lags)]
    .filter((lag) => graph.registers.every((count, edge) => count + lag[graph.to[edge]] >= lag[graph.from[edge]]))
    .map((lag) => graph.retimed(lag));
}

test("Leiserson and Saxe's correlator goes from 24 to 13, and its loops allow no less than 10", () => {
  const comparators = [
    [0, 1, 1],
    [1, 2, 1],
    [2, 3, 1],
    [3, 4, 1],
  ];
  const adders = [
    [4, 5, 0],
    [3, 5, 0],
    [2, 6, 0],
    [1, 7, 0],
    [5, 6, 0],
    [6, 7, 0],
    [7, 0, 0],
  ];
  const graph = graphOf([0, 3, 3, 3, 3, 7, 7, 7], [...comparators, ...adders]);
  const { period, lags } = minimumPeriod(graph);
  expect([clockPeriodOf(graph), period, longestPath(graph.retimed(lags)), maxCycleRatio(graph)]).toEqual([
    24, 13, 13, 10,
  ]);
});

test("the least period, and the fewest registers at each period, are those of an exhaustive search", () => {
  let gains = 0;
  for (const seed of SEEDS) {
    const graph = randomGraph(seed, 4, [1, 2, 3.5]);
    const all = everyRetiming(graph).map((one) => [longestPath(one), one.registerCount]);
    const least = minimumPeriod(graph);
    expect([least.period, longestPath(graph.retimed(least.lags))]).toEqual(
      Array(2).fill(Math.min(...all.map(([period]) => period))),
    );
    gains += Number(least.period < longestPath(graph));
    for (const period of [least.period, least.period + 2]) {
      const lags = new PeriodSearch(graph).solver.solve(period);
      const retimed = graph.retimed(new RegisterMinimizer(graph, { period, lags }).solve());
      expect(longestPath(retimed)).toBeLessThanOrEqual(period);
      expect(retimed.registerCount).toBe(Math.min(...all.filter(([own]) => own <= period).map(([, count]) => count)));
    }
  }
  expect(gains).toBeGreaterThan(10);
});

test("the maximum cycle ratio is that of the worst of all loops, and no shorter period has arrival times", () => {
  for (const seed of SEEDS) {
    const graph = randomGraph(seed, 8, [1, 2, 5]);
    const worst = (path, delay, registers) =>
      Math.max(
        0,
        ...Array.from(graph.fanoutOf(path.at(-1)), (edge) => {
          const [next, count] = [graph.to[edge], registers + graph.registers[edge]];
          if (next === path[0]) return (delay + graph.delay[next]) / count;
          return path.includes(next) ? 0 : worst([...path, next], delay + graph.delay[next], count);
        }),
      );
    const ratio = Math.max(...Array.from(graph.order, (vertex) => worst([vertex], 0, 0)));
    expect(maxCycleRatio(graph)).toBeCloseTo(ratio, 9);
    expect(sequentialArrivals(graph, ratio + 0.01)).toBeDefined();
    if (ratio > 0) expect(sequentialArrivals(graph, ratio - 0.01)).toBeUndefined();
  }
});

test("no retiming changes the outputs' sequential arrival times", () => {
  for (const seed of SEEDS.slice(0, 10)) {
    const graph = randomGraph(seed, 4);
    const atOutputs = (one) => sequentialArrivals(one, 4).filter((_, vertex) => graph.isOutput(vertex));
    for (const retimed of everyRetiming(graph)) expect(atOutputs(retimed)).toEqual(atOutputs(graph));
  }
});

test("a loop that no input reaches still limits the period", () => {
  const graph = graphOf(
    [0, 2, 3, 0],
    [
      [1, 2, 0],
      [2, 1, 1],
      [2, 3, 4],
      [0, 3, 0],
    ],
  );
  expect([sequentialArrivals(graph, 4), minimumPeriod(graph).period]).toEqual([undefined, 5]);
});

test("a register stands before or after a crossing, never within it", () => {
  const graph = graphOf(
    [0, 1, 1, 0],
    [
      [0, 1, 0],
      [1, 2, 1],
      [2, 3, 0],
    ],
  );
  expect(minimumPeriod(withCrossings(graph, [-1, 0, 1, -1], 4)).period).toBe(5);
  expect(minimumPeriod(withCrossings(graph, [-1, 0, 0, -1], 4)).period).toBe(1);
});
