import { NONE, openProject } from "tauten";
import { maxCycleRatio, minimumPeriod, sequentialArrivals, withCrossings } from "tauten/retiming";
import { openDesign } from "tauten/testing";
import { expect, test } from "vitest";
import { Random } from "../../../core/base/random.ts";
import { writeBlif } from "../../../core/formats/logic/blif-writer.ts";
import { Clustering, neededClusters } from "../../../plugins/sequential/common/clustering.ts";
import { GrownLabelling } from "../../../plugins/sequential/common/grown-labelling.ts";
import { ClusterGrower } from "../../../plugins/sequential/common/growth.ts";
import { labelAtLeastPeriod } from "../../../plugins/sequential/common/labels.ts";
import { Timing } from "../../../plugins/sequential/common/problem.ts";
import { solve } from "../../../plugins/sequential/common/solve.ts";
import { AllPairsLabelling, allLongestPaths } from "../../../plugins/sequential/retiming-clustering/all-pairs.ts";
import { areEquivalent } from "../../support/networks.ts";
import { needData } from "../../support/outside.ts";
import { choices, graphOf, randomGraph, randomSequential } from "../../support/retiming.ts";

const always = async () => true;
const allPairs = (timing, start) => new AllPairsLabelling(timing, start);
const grown = (timing, start) => new GrownLabelling(timing, start);

function problemOf(graph, maxArea, crossingDelay) {
  const isOutside = graph.delay.map((_, vertex) => Number(graph.isFixed(vertex)));
  return { graph, isOutside, area: isOutside.map((one) => 1 - one), maxArea, crossingDelay };
}

/** The graph of some replicas, with a vertex for each crossing. */
function expanded({ graph, crossingDelay }, replicas) {
  const edges = replicas.flatMap(({ vertex, sources }, to) =>
    Array.from(graph.faninOf(vertex), (edge, index) => [sources[index], to, graph.registers[edge]]),
  );
  const copies = graphOf(
    replicas.map(({ vertex }) => graph.delay[vertex]),
    edges,
  );
  return withCrossings(
    copies,
    replicas.map(({ block }) => block),
    crossingDelay,
  );
}

const meetsLabels = (graph, period) =>
  sequentialArrivals(graph, period)?.every((time, vertex) => !graph.isOutput(vertex) || time <= period) === true;

/** Every clustering with at most one cluster for each root, without the copies that reach no output. */
function* everyClustering(problem) {
  const { graph, isOutside, maxArea } = problem;
  const faninsOf = (vertex) => Array.from(graph.faninOf(vertex), (edge) => graph.from[edge]);
  const grow = (members) => {
    const next =
      members.length === maxArea
        ? []
        : members.flatMap(faninsOf).filter((one) => !isOutside[one] && !members.includes(one));
    return [members.toSorted().join(), ...next.flatMap((one) => grow([...members, one]))];
  };
  const options = Array.from(isOutside, (outside, root) => (outside ? [""] : [...new Set(grow([root]))]));
  for (const clusters of choices(options)) {
    const replicas = [];
    const copyOf = (vertex, block) => {
      const known = replicas.findIndex((one) => one.vertex === vertex && one.block === block);
      if (known >= 0) return known;
      const position = replicas.push({ vertex, block }) - 1;
      const members = clusters[block]?.split(",").map(Number) ?? [];
      replicas[position].sources = faninsOf(vertex).map((one) =>
        copyOf(one, isOutside[one] ? NONE : members.includes(one) ? block : one),
      );
      return position;
    };
    for (const vertex of graph.order) if (graph.isOutput(vertex)) copyOf(vertex, NONE);
    yield expanded(problem, replicas);
  }
}

const [I, A, B, C, O] = [0, 1, 2, 3, 4];
const FIGURE_8 = problemOf(
  graphOf(
    [0, 1, 1, 1, 0],
    [
      [I, A, 0],
      [A, B, 1],
      [B, A, 1],
      [B, C, 1],
      [C, B, 1],
      [B, O, 1],
    ],
  ),
  2,
  2,
);

test.each([
  ["all pairs", allPairs],
  ["growth", grown],
])("Pan's Figure 8 has its labels and clusters, by %s", async (_, labeller) => {
  const start = sequentialArrivals(FIGURE_8.graph, 2);
  const labelling = labeller(new Timing(FIGURE_8, 2), start);
  const fromInput = allLongestPaths(labelling.timing, start).map(
    ({ vertices, lengths }) => lengths[vertices.indexOf(I)],
  );
  expect(fromInput.slice(A, O)).toEqual([1, 0, -1]);
  expect(await labelling.settle(always)).toBe(true);
  expect([...labelling.labels]).toEqual([0, 1, 2, 1, 0]);
  expect(labelling.sweepCount).toBeLessThanOrEqual(4);
  expect([A, B, C].map((root) => labelling.clusterAt(root).members)).toEqual([[A, B], [B], [C, B]]);
  expect(new Clustering(FIGURE_8, neededClusters(labelling)).totalArea).toBe(5);
  const { clustering, replicas } = await solve(labelling, 0, new Random(1), always);
  expect(clustering.clusters.length).toBe(2);
  expect(minimumPeriod(expanded(FIGURE_8, replicas)).period).toBe(2);
});

test.each([
  ["gates of 1 or 2 and crossings of 2", [1, 1, 2], 2, 2],
  ["gates of 1 and crossings of 3", [1], 3, 3],
  ["the unit model", [0], 1, 1],
])(
  "with %s, the labels' period and the real one are those of an exhaustive search",
  async (_, delays, crossingDelay, longest) => {
    for (let seed = 1; seed <= 25; seed++) {
      const problem = problemOf(randomGraph(seed, 5, delays), 2, crossingDelay);
      const all = [...everyClustering(problem)];
      const labelling = await labelAtLeastPeriod(problem, allPairs, always);
      const { period } = labelling.timing;
      expect(all.some((graph) => meetsLabels(graph, period))).toBe(true);
      expect(period > 1 && all.some((graph) => meetsLabels(graph, period - 1))).toBe(false);

      const { clustering, replicas } = await solve(labelling, 10, new Random(seed), always);
      const reached = Math.max(minimumPeriod(expanded(problem, replicas)).period, longest);
      expect(reached, `seed ${seed}`).toBe(
        Math.max(Math.min(...all.map((graph) => minimumPeriod(graph).period)), longest),
      );
      expect(reached).toBeLessThan(period + longest);
      expect(Math.max(...clustering.area)).toBeLessThanOrEqual(2);
    }
  },
);

test("growth finds the labels of all pairs with each shortcut on or off, and the shortcuts save work", async () => {
  const growths = [0, 0, 0, 0];
  for (let seed = 1; seed <= 40; seed++) {
    const problem = problemOf(randomGraph(seed, 40, [1, 1, 2]), 2 + (seed % 12), 1 + (seed % 4));
    const expected = await labelAtLeastPeriod(problem, allPairs, always);
    for (const bits of growths.keys()) {
      const shortcuts = { areaShortcut: (bits & 1) > 0, stableShortcut: (bits & 2) > 0 };
      const found = await labelAtLeastPeriod(
        problem,
        (timing, start) => new GrownLabelling(timing, start, shortcuts),
        always,
      );
      expect([found.timing.period, found.labels], `seed ${seed}`).toEqual([expected.timing.period, expected.labels]);
      growths[bits] += found.growthCount / found.sweepCount;
    }
  }
  expect(growths[3]).toBeLessThan(growths[0]);
});

test("settled labels are monotone, and growth then finds each member's longest path to the root", async () => {
  for (let seed = 1; seed <= 20; seed++) {
    const problem = problemOf(randomGraph(seed, 30), 8, 3);
    const { graph } = problem;
    const { timing, labels } = await labelAtLeastPeriod(problem, grown, always);
    const lengthOf = (edge) => graph.delay[graph.to[edge]] - timing.period * graph.registers[edge];
    expect(graph.from.every((from, edge) => labels[from] + lengthOf(edge) <= labels[graph.to[edge]])).toBe(true);
    const grower = new ClusterGrower(timing, labels);
    for (let root = 1; root <= 30; root++) {
      const longest = labels.map((_, vertex) => (vertex === root ? 0 : -Infinity));
      for (const _ of longest)
        for (const [edge, from] of graph.from.entries())
          longest[from] = Math.max(longest[from], longest[graph.to[edge]] + lengthOf(edge));
      expect(grower.grow(root, labels[root])).toBe(true);
      expect(
        longest.every(
          (length, vertex) => !grower.isMember[vertex] || labels[root] - grower.required[vertex] === length,
        ),
      ).toBe(true);
    }
  }
});

test("a circuit without loops has its labels after one sweep", async () => {
  const { delay, from, to, registers } = randomGraph(3, 40);
  const edges = Array.from(from, (one, edge) => [one, to[edge], registers[edge]]).filter(([one, other]) => one < other);
  const problem = problemOf(graphOf(delay, edges), 4, 2);
  expect(maxCycleRatio(problem.graph)).toBe(0);
  const { timing, labels } = await labelAtLeastPeriod(problem, allPairs, always);
  const labelling = grown(timing, sequentialArrivals(problem.graph, timing.period));
  await labelling.settle(async () => labelling.sweepCount === 1);
  expect(labelling.labels).toEqual(labels);
});

test.for(["retiming-clustering", "prime"])(
  "%s keeps to its bound, and ABC proves it equivalent",
  async (use, context) => {
    let copies = 0;
    for (let seed = 1; seed <= 8; seed++) {
      const blif = randomSequential(seed);
      const options = { maxClusterArea: 4, crossingDelay: 3, annealing: 5 };
      const project = await openDesign({ blif, delayModel: "unit" }, { config: { flow: [{ use, with: options }] } });
      const { design } = project;
      const gatesBefore = design.total((cell) => Number(cell.isCombinational));
      const { after, steps } = await project.run();
      const { labelPeriod, preventedPeriod, clusters, gates } = steps[0].stats;
      const blocks = design
        .instances()
        .flatMap((one) => (design.cellOf(one).isCombinational ? design.blockOf(one) : []));
      const sizes = Array.from({ length: clusters }, (_, block) => blocks.filter((one) => one === block).length);
      expect([Math.max(...sizes) <= 4, sizes.reduce((a, b) => a + b), after.cut > 0]).toEqual([true, gates, true]);
      expect(after.period).toBeGreaterThanOrEqual(labelPeriod);
      // Outputs that register one signal keep their registers, of which the labels know nothing.
      const registered = [...blif.matchAll(/^.latch (\S+) (\S+)/gm)].filter(([, , q]) =>
        design.ports.some(({ name }) => name === q),
      );
      if (new Set(registered.map(([, d]) => d)).size === registered.length)
        expect(preventedPeriod ?? after.period).toBeLessThan(labelPeriod + 3);
      expect(areEquivalent(context, blif, writeBlif(design), { command: "dsec" })).toBe(true);
      copies += Number(gates > gatesBefore);
    }
    expect(copies).toBeGreaterThan(0);
  },
);

test("a bound that no gate fits is an error that names the gate", async () => {
  const config = { flow: [{ use: "prime", with: { maxClusterArea: 0.5 } }] };
  await expect((await openDesign({ blif: randomSequential(1) }, { config })).run()).rejects.toThrow(
    /"n\d+" fits in no cluster/,
  );
});

test.for([
  ["retiming-clustering", "s208.1.blif", { 5: 13, 10: 11, 20: 10 }],
  ["retiming-clustering", "s420.1.bench", { 10: 14, 21: 13, 43: 12 }],
  ["prime", "s349.bench", { 8: 18, 10: 18, 16: 16, 32: 15 }],
  ["prime", "s1196.bench", { 26: 26, 33: 26, 52: 25, 105: 24 }],
])("%s reaches the published periods on %s", async ([use, file, periods], context) => {
  const design = needData(context, `data/iscas89/${file}`);
  for (const [bound, period] of Object.entries(periods)) {
    const config = { flow: [{ use, with: { maxClusterArea: Number(bound), annealing: 0 } }] };
    expect((await (await openProject({ design, config })).run()).after.period).toBe(period);
  }
});
