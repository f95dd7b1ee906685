import { clockPeriodOf, minimumPeriod } from "tauten/retiming";
import { randomNetwork } from "tauten/testing";
import { expect, test } from "vitest";
import { Random } from "../../../core/base/random.ts";
import { range } from "../../../plugins/kit/numbers.ts";
import { plainFm } from "../../../plugins/partitioning/common/fm.ts";
import { bisectAgain } from "../../../plugins/partitioning/common/multilevel.ts";
import { tighten } from "../../../plugins/partitioning/common/tightening.ts";
import { TimedCut, TimedProblem } from "../../../plugins/partitioning/common/timed-problem.ts";
import { LatencyLamp } from "../../../plugins/partitioning/lamp/lamp.ts";
import { bestPipeline, cyclesOf, latenciesOf, pipeline } from "../../../plugins/partitioning/lamp/latency.ts";
import { repriced } from "../../../plugins/partitioning/lamp/subgradient.ts";
import {
  always,
  assignments,
  delayOn,
  flowOf,
  graphOfEdges,
  leastCut,
  loopsOf,
  pathsOf,
  randomGraph,
  registersOn,
  runOn,
  runProved,
  sum,
} from "../../support/partitions.ts";

const DELTA = 2;
const problemOf = (graph, imbalance = 0.1) =>
  new TimedProblem(flowOf(graph), { imbalance, externalLoops: false, crossingDelay: DELTA });
const timed = (problem, sides) => new TimedCut(problem, Uint8Array.from(sides), problem.capacities);

function criticalPaths(graph) {
  return [0, 1].flatMap((input) => {
    const paths = pathsOf(graph, input, graph.vertexCount - 1);
    return paths.filter((path) => paths.every((other) => registersOn(graph, other) >= registersOn(graph, path)));
  });
}

function randomCase(seed, count) {
  const [graph, random] = [randomGraph(seed, count), new Random(seed)];
  const sides = range(count).map(() => random.below(2));
  const crossings = (path) => path.filter((edge) => sides[graph.from[edge]] !== sides[graph.to[edge]]).length;
  const delayOf = (path) => delayOn(graph, path) + DELTA * crossings(path);
  return { graph, random, sides, crossings, delayOf, cut: timed(problemOf(graph), sides) };
}

test("figures 2 and 3: nine registers are eight cycles, and the cut decides what they come to", () => {
  // A loop of four gates and two registers, and then a chain. The ports are the first and the last register.
  const chain = (registers) => registers.map((count, index) => [index + 4, index + 5, count]);
  const loop = [
    [0, 1, 0],
    [1, 2, 0],
    [2, 3, 0],
    [3, 4, 1],
    [4, 1, 1],
  ];
  const circuit = (registers) =>
    graphOfEdges([...loop, ...chain(registers)], [0, ...Array(3 + registers.length).fill(1), 0]);
  const latencyOf = (graph, sides) => {
    const cut = timed(problemOf(graph), range(graph.vertexCount).map(sides)).duplicated.graph;
    const latencies = latenciesOf(cut);
    const { period, cycles } = bestPipeline(cut, latencies);
    return { kept: cyclesOf(latencies) * minimumPeriod(cut).period, pipelined: period * cycles };
  };
  const graph = circuit([1, 0, 1, 0, 1, 0, 1, 0, 1, 0, 1]);
  expect(cyclesOf(latenciesOf(graph)) * clockPeriodOf(graph)).toBe(24);
  expect(latencyOf(graph, () => 0).kept).toBe(16);
  expect(latencyOf(graph, (vertex) => Number(vertex === 2 || vertex === 3)).kept).toBe(32);
  expect(latencyOf(graph, (vertex) => Number(vertex > 7)).pipelined).toBe(18);
  expect(latencyOf(graph, (vertex) => Number(vertex > 8)).pipelined).toBe(16);
});

test("the bounds and the dominant prices agree with enumeration", () => {
  for (const seed of range(150)) {
    const { graph, delayOf, cut } = randomCase(seed, 9);
    const [loops, paths] = [loopsOf(graph), criticalPaths(graph)];
    const ratioOf = (loop) => delayOf(loop) / registersOn(graph, loop);
    const { ratios, registers } = cut.worstLoops();
    const { bound, delays } = latenciesOf(cut.duplicated.graph);
    expect(cut.bound).toBeCloseTo(Math.max(0, ...loops.map(ratioOf)), 9);
    expect(bound).toBe(Math.max(...paths.map(delayOf)));
    for (const [copy, edge] of cut.duplicated.originals.entries()) {
      const worst = (all, measure) => {
        const through = all.filter((one) => one.includes(edge));
        return through.length === 0 ? Number.NaN : Math.max(...through.map(measure));
      };
      expect(delays[copy]).toBe(worst(paths, delayOf));
      const lateness = worst(loops, (loop) => delayOf(loop) - cut.bound * registersOn(graph, loop));
      if (Number.isNaN(lateness)) expect(ratios[copy]).toBeNaN();
      else expect((ratios[copy] - cut.bound) * registers[copy]).toBeCloseTo(lateness, 6);
    }
  }
});

test("equation 14 equals equation 18, which is the cut that the primal solver sees", () => {
  for (const seed of range(20)) {
    const { graph, random, sides, crossings, delayOf } = randomCase(seed, 9);
    const terms = [
      ...loopsOf(graph).map((edges) => ({ edges, share: 1 / registersOn(graph, edges), limit: 4 })),
      ...criticalPaths(graph).map((edges) => ({ edges, share: 1, limit: 9 })),
    ].map((term) => ({ ...term, lambda: random.fraction() }));
    const total = (measure) => sum(terms.map((term) => term.lambda * measure(term)));
    const lagrangian =
      crossings(range(graph.edgeCount)) + total(({ edges, share, limit }) => share * delayOf(edges) - limit);
    const costs = Float64Array.from(
      range(graph.edgeCount),
      (edge) => 1 + total(({ edges, share }) => (edges.includes(edge) ? DELTA * share : 0)),
    );
    const beta = total(({ edges, share, limit }) => share * delayOn(graph, edges) - limit);
    expect(flowOf(graph).priced(costs).cutOf(sides) + beta).toBeCloseTo(lagrangian, 9);
  }
});

test("equations 19 and 20: late edges rise, edges with slack fall, and a missing price is left out", () => {
  const prices = {
    loopRatios: [7, 1, Number.NaN, Number.NaN],
    loopRegisters: [2, 1, 0, 0],
    pathDelays: [12, Number.NaN, 8, Number.NaN],
  };
  const step = { maxBound: 5, maxLatency: 9, crossingDelay: 2, cutGap: -3, alpha: 1, leastRise: 0, leastCost: 0 };
  const after = (more) =>
    [...repriced(new Float64Array(4).fill(1), prices, { ...step, ...more })].map((cost) => +cost.toFixed(6));
  // The squares add up to 30, and the slopes are 8, −8, −2 and 0.
  expect(after({})).toEqual([1.8, 0.2, 0.8, 1]);
  expect(after({ cutGap: 0, alpha: 3 })).toEqual([1.8, 0.2, 0.8, 1]);
  expect(after({ leastRise: 2 })).toEqual([3, 0, 0.5, 1]);
  expect(after({ leastRise: 2, leastCost: 1 })).toEqual([3, 1, 1, 1]);
});

test("the retiming under a latency is the best of all labellings", () => {
  for (const seed of range(12)) {
    const graph = randomGraph(seed, 6);
    const latencies = latenciesOf(graph);
    const results = [...assignments(5, 7)]
      .map((labels) => [3, ...labels])
      .filter((lags) => graph.registers.every((count, edge) => count + lags[graph.to[edge]] >= lags[graph.from[edge]]))
      .map((lags) => graph.retimed(lags))
      .map((retimed) => ({
        period: clockPeriodOf(retimed),
        cycles: 1 + Math.max(...criticalPaths(retimed).map((path) => registersOn(retimed, path))),
      }));
    for (const cycles of [1, 2, 3])
      expect(pipeline(graph, latencies, cycles)?.period ?? Infinity).toBe(
        Math.min(...results.filter((result) => result.cycles <= cycles).map(({ period }) => period)),
      );
  }
});

test("no period is below J or a crossing, and no latency below M", () => {
  for (const seed of range(60)) {
    const { cut } = randomCase(seed, 12);
    const latencies = latenciesOf(cut.duplicated.graph);
    const { period, cycles } = bestPipeline(cut.duplicated.graph, latencies);
    expect(period).toBeGreaterThanOrEqual(Math.max(cut.bound, DELTA) - 1e-9);
    expect(period * cycles).toBeGreaterThanOrEqual(latencies.bound);
  }
});

test("limits that some bisection meets are mostly met, and never with less cut than exhaustive search finds", async () => {
  const tally = { needed: 0, met: 0 };
  for (const seed of range(60)) {
    const [graph, random] = [randomGraph(seed, 10), new Random(seed)];
    const problem = problemOf(graph, 0.2);
    const [maxBound, maxLatency] = [problem.leastBound + 1, latenciesOf(graph).bound + 2 * DELTA];
    const settings = { cutEstimate: 3, alpha: 1.3, leastRise: 1, leastCost: 0 };
    const primal = (priced, previous) => bisectAgain(priced, problem.limits, random, previous).sides;
    const method = new LatencyLamp(problem, settings, primal, maxBound);
    const isFeasible = (cut) => cut.bound <= maxBound + 1e-9 && method.boundOf(cut) <= maxLatency;
    const nets = range(graph.edgeCount).map((edge) => [graph.from[edge], graph.to[edge]]);
    const least = leastCut(nets, 10, 7, (sides) => isFeasible(timed(problem, sides)));
    const first = timed(problem, (await plainFm(problem.hypergraph, problem.limits, random, 5, always)).sides);
    const { best, stopped } = await tighten(method, first, maxLatency, { iterations: 20 }, always);
    expect(stopped).toBe(isFeasible(best) ? "the limits are met" : "the limits were not met");
    if (isFeasible(best)) expect(best.cut).toBeGreaterThanOrEqual(least);
    if (isFeasible(first) || least === Infinity) continue;
    tally.needed++;
    tally.met += Number(isFeasible(best));
  }
  expect(tally.needed).toBeGreaterThan(5);
  expect(tally.met).toBeGreaterThanOrEqual(0.7 * tally.needed);
});

test("loose limits stop it after one bisection", async () => {
  const options = { externalLoops: false, maxBound: 1000, maxLatency: 1000 };
  const { stats } = await runOn({ "in.blif": randomNetwork().blif }, "lamp", options);
  expect(stats).toMatchObject({ tried: 1, stopped: "the limits are met" });
  await expect(runOn({ "in.blif": randomNetwork().blif }, "lamp", { maxLatency: 9 })).rejects.toThrow(/externalLoops/);
});

test.for([true, false])(
  "with externalLoops %s, a network keeps its behaviour and is faster than after FM",
  async (externalLoops, context) => {
    const network = randomNetwork({ seed: 2, gateCount: 150 });
    const { stats, after } = await runProved(context, network, "lamp", { externalLoops, cutWeight: 0 });
    const plain = await runProved(context, network, "lamp", { externalLoops, method: "fm", iterations: 1 });
    expect(stats.bound).toBeLessThan(plain.stats.bound);
    expect(after.periodNs).toBeGreaterThanOrEqual(stats.pipelinedPeriod ?? stats.bound - 1e-4);
  },
);
