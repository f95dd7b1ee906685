import { randomNetwork } from "tauten/testing";
import { expect, test } from "vitest";
import { Random } from "../../../core/base/random.ts";
import { range } from "../../../plugins/kit/numbers.ts";
import { listsOf } from "../../../plugins/partitioning/common/hypergraph.ts";
import { BOTH, Wiring } from "../../../plugins/partitioning/common/replication.ts";
import { Anchors, cliqueWeight } from "../../../plugins/partitioning/tpiq/anchors.ts";
import { Paths } from "../../../plugins/partitioning/tpiq/paths.ts";
import { anchorAll } from "../../../plugins/partitioning/tpiq/phase-one.ts";
import { meetTiming } from "../../../plugins/partitioning/tpiq/phase-two.ts";
import { TimedProgram } from "../../../plugins/partitioning/tpiq/timed-program.ts";
import { always, cutOf, hypergraphOf, leastCut, randomNets, runProved, sum } from "../../support/partitions.ts";

const UNIT = { gateDelay: 0, wireDelay: 0, crossingDelay: 1 };

/** Each net has its driver first. Vertices that nothing drives, or that drive nothing, are ports. */
function circuitOf(nets, count, requiredTime, delays = UNIT) {
  const isGate = range(count).map(
    (vertex) => nets.some((net) => net[0] === vertex) && nets.some((net) => net.indexOf(vertex) > 0),
  );
  const paths = new Paths(new Wiring(listsOf(nets), count), isGate, delays);
  const window = { least: Math.floor(0.4 * count), most: Math.ceil(0.6 * count) };
  const pathsFrom = (vertex) =>
    nets
      .find((net) => net[0] === vertex)
      ?.slice(1)
      .flatMap((sink) => pathsFrom(sink).map((rest) => [vertex, ...rest])) ?? [[vertex]];
  const all = range(count)
    .filter((vertex) => !isGate[vertex])
    .flatMap(pathsFrom)
    .filter((path) => path.length > 1);
  const delayOf = (path, x) =>
    sum(
      path
        .slice(1)
        .map(
          (vertex, index) =>
            delays.wireDelay + (delays.crossingDelay - delays.wireDelay) * Math.abs(x[vertex] - x[path[index]]),
        ),
    ) +
    delays.gateDelay * (path.length - 2);
  const longest = (x) => Math.max(...all.map((path) => delayOf(path, x)));
  return {
    nets,
    graph: hypergraphOf(nets, count),
    longest,
    paths,
    requiredTime,
    window,
    isRigid: isGate.map((is) => !is),
  };
}

function randomCircuit(seed, count, ...timing) {
  const random = new Random(seed);
  const fanins = range(count).map((vertex) =>
    vertex < 3 ? [] : range(2).map(() => random.below(Math.min(vertex, count - 2))),
  );
  const nets = range(count).map((driver) => [driver, ...range(count).filter((sink) => fanins[sink].includes(driver))]);
  return circuitOf(
    nets.filter((net) => net.length > 1),
    count,
    ...timing,
  );
}

test("the clique weights are the paper's", () => {
  expect([2, 3, 4].map((pins) => cliqueWeight(pins, 0, 0))).toEqual([2, 0.75, 0.4]);
  expect([1, 2, 3, 4].map((anchored) => cliqueWeight(4, 0, anchored))).toEqual([3 / 10, 2 / 7, 1 / 3, 1 / 3]);
  expect(cliqueWeight(4, 1, 1)).toBe(0);
});

test("the anchors pull with twice the largest weighted degree, which follows them", () => {
  const anchors = new Anchors(
    hypergraphOf(
      [
        [0, 1],
        [0, 1, 2, 3],
      ],
      4,
    ),
    2,
  );
  expect(anchors.force).toBeCloseTo(2 * (2 + 3 * 0.4));
  anchors.anchor(0, 0);
  expect(anchors.force).toBeCloseTo(2 * (1 + 3 * 0.3));
  anchors.anchor(2, 1);
  expect(anchors.force).toBeCloseTo(2);
});

test("for whole coordinates, the inequalities hold exactly when every path is in time", () => {
  const verdicts = new Set();
  for (const seed of range(60)) {
    const problem = randomCircuit(seed, 12, 3.1, { gateDelay: 0.25, wireDelay: 0.125, crossingDelay: 1 });
    const random = new Random(seed);
    const x = Float64Array.from(range(12), () => random.below(2));
    // With every vertex anchored, only a broken inequality can pull one from its place.
    const [anchors, solution] = [new Anchors(problem.graph, 12), x.slice()];
    const program = new TimedProgram({ ...problem, window: { least: 0, most: 12 } }, anchors, range(12), solution);
    for (const vertex of range(12)) anchors.anchor(vertex, x[vertex]);
    program.solve();
    const isInTime = problem.longest(x) <= 3.1;
    verdicts.add(isInTime);
    expect(solution.every((value, vertex) => Math.abs(value - x[vertex]) < 1e-3)).toBe(isInTime);
    expect(problem.paths.longest(Uint8Array.from(x))).toBeCloseTo(problem.longest(x));
  }
  expect(verdicts.size).toBe(2);
});

test("phase I takes no more rounds than vertices, keeps the balance, and never beats exhaustive search", async () => {
  const totals = [0, 0];
  for (const seed of range(15)) {
    const nets = randomNets(seed, 12);
    const { sides, rounds } = await anchorAll(hypergraphOf(nets, 12), { least: 5, most: 7 }, 0, 0, always);
    const cuts = [cutOf(nets, sides), leastCut(nets, 12, 7)];
    expect(rounds).toBeLessThan(12);
    expect(Math.abs(sum(sides) - 6)).toBeLessThanOrEqual(1);
    expect(cuts[0]).toBeGreaterThanOrEqual(cuts[1]);
    for (const index of [0, 1]) totals[index] += cuts[index];
  }
  expect(totals[0]).toBeLessThan(1.25 * totals[1]);
});

test("copying every fractional vertex of a solution leaves no more crossings than it allows", () => {
  let floating = 0;
  for (const seed of range(2000)) {
    const { longest, paths, isRigid } = randomCircuit(seed % 20, 12, 1);
    const random = new Random(seed);
    const x = isRigid.map((is) => (is ? random.below(2) : random.below(5) / 4));
    const sides = Uint8Array.from(x, (value) => (Number.isInteger(value) ? value : BOTH));
    floating += Number(paths.longest(sides) < longest(x.map(Math.round)));
    expect(paths.longest(sides)).toBeLessThanOrEqual(Math.ceil(longest(x)));
  }
  expect(floating).toBeGreaterThan(20);
});

test("figure 1: a vertex between paths in both directions is copied, and each then crosses once", async () => {
  // Vertex 2 reads an input on each side, and feeds an output on each. Other nets hold those ports in their places.
  const ballast = (input, first) => range(4).map((index) => [first + index, input + 3]);
  const problem = circuitOf([[0, 2, 3], [1, 2, 4], [2, 3, 4], ...ballast(0, 5), ...ballast(1, 9)], 13, 1);
  const first = Uint8Array.of(0, 1, 0, 0, 1, 0, 0, 0, 0, 1, 1, 1, 1);
  const sides = await meetTiming(problem.graph, { ...problem, window: { least: 6, most: 7 } }, first, always);
  expect([problem.paths.longest(first), problem.paths.longest(sides)]).toEqual([2, 1]);
  expect(sides).toEqual(first.with(2, BOTH));
});

test("phase II meets the time, and without replicas never beats exhaustive search", async () => {
  let unreplicated = 0;
  for (const seed of range(25)) {
    const problem = randomCircuit(seed, 12, 1 + (seed % 2));
    const { graph, window, nets, longest, requiredTime, paths } = problem;
    const sides = await meetTiming(
      graph,
      problem,
      Uint8Array.from(range(12), (vertex) => vertex % 2),
      always,
    );
    expect(paths.longest(sides)).toBeLessThanOrEqual(requiredTime);
    if (sides.includes(BOTH)) continue;
    unreplicated++;
    expect(cutOf(nets, sides)).toBeGreaterThanOrEqual(
      leastCut(nets, 12, window.most, (all) => longest(all) <= requiredTime),
    );
  }
  expect(unreplicated).toBeGreaterThan(5);
});

test.for([1, 2])(
  "a written network crosses at most %i times on a path, and keeps its behaviour",
  async (requiredTime, context) => {
    let replicas = 0;
    for (const seed of [1, 2, 3]) {
      const { stats, crossings, before, after } = await runProved(
        context,
        randomNetwork({ seed, gateCount: 120 }),
        "tpiq",
        { requiredTime },
      );
      expect(crossings).toBeLessThanOrEqual(requiredTime);
      expect([stats.delay, stats.replicas]).toEqual([crossings, after.cells - before.cells]);
      replicas += stats.replicas;
    }
    if (requiredTime === 1) expect(replicas).toBeGreaterThan(0);
  },
);
