import { randomNetwork } from "tauten/testing";
import { expect, test } from "vitest";
import { Random } from "../../../core/base/random.ts";
import { range } from "../../../plugins/kit/numbers.ts";
import { listAt } from "../../../plugins/partitioning/common/hypergraph.ts";
import { TimedCut, TimedProblem } from "../../../plugins/partitioning/common/timed-problem.ts";
import { DirectedFm } from "../../../plugins/partitioning/replication-graph/directed-fm.ts";
import { ReplicationGraph } from "../../../plugins/partitioning/replication-graph/replication-graph.ts";
import { penalized, Tprg } from "../../../plugins/partitioning/replication-graph/tprg.ts";
import {
  assignments,
  delayOn,
  flowOf,
  graphOfEdges,
  loopsOf,
  maxFlow,
  randomGraph,
  registersOn,
  runProved,
  sum,
} from "../../support/partitions.ts";

const [S, T, R] = [0, 1, 2];
const problemOf = (flow, more = {}) =>
  new TimedProblem(flow, { imbalance: 0.1, externalLoops: false, crossingDelay: 2, ...more });
const timed = (problem, sides) => new TimedCut(problem, Uint8Array.from(sides), problem.capacities);
const starOf = ({ hypergraph, flow }) => new ReplicationGraph(hypergraph, flow.nodes.isRigid);
const arcsOf = ({ ends, capacities }) =>
  range(capacities.length).map((arc) => [listAt(ends, 2 * arc), listAt(ends, 2 * arc + 1), capacities[arc]]);
const leaving = (arcs, cut, side) =>
  arcs.filter(([tails, heads]) => tails.some((v) => cut[v] === side) && heads.some((v) => cut[v] !== side));

/** Section 2.3: what leaves S, and what leaves T. */
function costOf({ from, to, edgeCount }, sides, count = "connections") {
  const edges = range(edgeCount).filter((edge) => sides[from[edge]] !== R && sides[to[edge]] !== sides[from[edge]]);
  return new Set(edges.map((edge) => (count === "nets" ? from[edge] : edge))).size;
}

test("figures 4 and 6: three edges lead forward, and only the loop that meets both S and T pays", () => {
  const edges = ["ab", "bc", "ce", "ea", "ad", "de"].map((pair) => [
    ...[...pair].map((name) => "abcde".indexOf(name)),
    1,
  ]);
  const problem = problemOf(flowOf(graphOfEdges(edges)));
  const sides = [S, R, T, R, R];
  const star = starOf(problem);
  const cut = star.encode(Uint8Array.from(sides));
  const named = (arcs) => arcs.map(([[tail], [head]]) => "abcdeABCDE"[tail] + "abcdeABCDE"[head]).sort();
  const joins = range(5).map((node) => [[node], [star.twins[node]]]);
  expect(named(leaving([...arcsOf(star), ...joins], cut, 0))).toEqual(["EC", "ab", "ad"]);
  expect(named(leaving([...arcsOf(star), ...joins], cut, 1))).toEqual(["CB", "bB", "dD", "eE", "ea"]);
  const { graph } = timed(problem, sides).duplicated;
  const added = loopsOf(graph).map((loop) => [
    registersOn(graph, loop),
    delayOn(graph, loop) - registersOn(graph, loop),
  ]);
  expect(added.sort()).toEqual([
    [3, 0],
    [4, 4],
  ]);
});

test("figure 2: replication takes the cut from 10 to 2, and the period from 3 to 2", () => {
  const times = (count, edge) => Array(count).fill(edge);
  const edges = [[0, 2, 1], ...times(9, [2, 0, 1]), [1, 2, 1], ...times(9, [2, 1, 1])];
  const problem = problemOf(flowOf(graphOfEdges(edges)), { imbalance: 0.2 });
  const plain = timed(problem, [S, T, T]);
  const replicated = new Tprg(problem, {}, new Random(1)).first([plain.sides]);
  expect([plain.cut, plain.period()]).toEqual([10, 3]);
  expect([replicated.cut, replicated.period(), ...replicated.sides]).toEqual([2, 2, S, T, R]);
});

test.each(["connections", "nets"])("every directed cut of G* costs the %s of its replication cut", (count) => {
  for (const seed of range(4)) {
    const graph = randomGraph(seed, 7);
    const star = starOf(problemOf(flowOf(graph, count)));
    const arcs = arcsOf(star);
    const wrong = [...assignments(7, 3)].filter((sides) => {
      const cut = star.encode(sides);
      return leaving(arcs, cut, 0).length !== costOf(graph, sides, count) || `${star.decode(cut)}` !== `${sides}`;
    });
    expect(wrong).toEqual([]);
  }
});

test("a maximum flow through G* equals the best replication cut between two nodes", () => {
  for (const seed of range(10)) {
    const graph = randomGraph(seed, 7);
    const star = starOf(problemOf(flowOf(graph)));
    const arcs = [
      ...arcsOf(star).map(([[tail], [head], capacity]) => [tail, head, capacity]),
      ...range(7).map((node) => [node, star.twins[node], Infinity]),
    ];
    const costs = [...assignments(7, 3)]
      .filter((sides) => sides[2] === S && sides[5] === T)
      .map((sides) => costOf(graph, sides));
    expect(maxFlow(arcs, 2, star.twins[5])).toBe(Math.min(...costs));
  }
});

test("directed FM counts its cut truly, and keeps the sizes and the nodes that cannot be copied", () => {
  let replicas = 0;
  for (const seed of range(30)) {
    const graph = randomGraph(seed, 40);
    const isRigid = range(40).map((node) => node % 5 === 0);
    const star = starOf(problemOf(flowOf(graph, "nets", isRigid)));
    const start = Uint8Array.from(range(40), (node) => node % 2);
    const found = new DirectedFm(star, star.encode(start), 24, new Random(seed)).refine();
    const sides = star.decode(found.sides);
    expect(found.cut).toBe(costOf(graph, sides, "nets"));
    expect(found.cut).toBeLessThan(costOf(graph, start, "nets"));
    for (const other of [S, T]) expect(sides.filter((side) => side !== other).length).toBeLessThanOrEqual(24);
    expect(sides.filter((side, node) => side === R && isRigid[node])).toHaveLength(0);
    replicas += sides.filter((side) => side === R).length;
  }
  expect(replicas).toBeGreaterThan(30);
});

test("a loop gains a crossing for each change between S and T, and no retiming beats the bound", () => {
  for (const seed of range(100)) {
    const [graph, random] = [randomGraph(seed, 9), new Random(seed)];
    const sides = range(9).map((node) => random.below(node < 2 || node === 8 ? 2 : 3));
    const ratios = loopsOf(graph).map((loop) => {
      const met = loop.map((edge) => sides[graph.to[edge]]).filter((side) => side !== R);
      const changes = met.filter((side, index) => side !== met.at(index - 1)).length;
      return (delayOn(graph, loop) + 2 * changes) / registersOn(graph, loop);
    });
    const cut = timed(problemOf(flowOf(graph)), sides);
    // A walk may pass a replicated node once in each copy, and so be slower than any simple loop of the original.
    const own = loopsOf(cut.duplicated.graph).map((loop) => {
      const { graph: copied, replicas } = cut.duplicated;
      const met = loop.map((edge) => sides[replicas[copied.to[edge]]?.vertex]).filter((side) => side < R);
      const crossings = loop.filter((edge) => copied.to[edge] >= replicas.length);
      expect(crossings).toHaveLength(met.filter((side, index) => side !== met.at(index - 1)).length);
      return delayOn(copied, loop) / registersOn(copied, loop);
    });
    expect(own).toEqual(expect.arrayContaining(ratios));
    expect(cut.bound).toBeCloseTo(Math.max(0, ...own), 9);
    const closed = timed(problemOf(flowOf(graph), { externalLoops: true }), sides);
    expect(closed.period()).toBeGreaterThanOrEqual(closed.bound - 1e-9);
  }
});

test("a round adds exactly the penalty to G*, on the edges of slow loops alone", () => {
  const edges = [
    [0, 1, 0],
    [1, 0, 1],
    [1, 2, 1],
    [2, 3, 1],
    [3, 2, 1],
    [3, 4, 0],
    [4, 3, 1],
  ];
  const problem = problemOf(flowOf(graphOfEdges(edges, [2, 1, 1, 1, 1]), "nets"));
  const cut = timed(problem, [S, T, T, T, S]);
  const costs = penalized(cut, 4, { penalty: 100, leastRise: 0 });
  const total = (priced) => sum(new ReplicationGraph(priced, []).capacities);
  expect([...costs]).toEqual([16, 16, 1, 1, 1, 11, 11]);
  expect(total(problem.flow.priced(costs)) - total(problem.hypergraph)).toBeCloseTo(100, 9);
  expect(Math.max(...penalized(cut, 4, { penalty: 0, leastRise: 3 }))).toBe(4);
});

test.for([1, 2, 3])("network %i keeps its behaviour, with its replicas and moved registers", async (seed, context) => {
  const network = randomNetwork({ seed, gateCount: 150 });
  const { stats, after } = await runProved(context, network, "replication-graph", { cutWeight: 0 });
  const plain = await runProved(context, network, "lamp", { method: "fm", iterations: 1 });
  expect(stats.replicas).toBeGreaterThan(0);
  expect(stats.overhead).toBeLessThanOrEqual(0.2);
  expect(stats.crossingDelay).toBeCloseTo(0.6 * stats.boundBefore);
  expect(after.periodNs).toBeGreaterThanOrEqual(stats.bound - 1e-4);
  expect(after.periodNs).toBeLessThan(plain.after.periodNs);
});

test("a limit that cannot be met is reported, after all of the iterations", async (context) => {
  const { stats } = await runProved(context, randomNetwork(), "replication-graph", { maxBound: 1, start: "random" });
  expect(stats).toMatchObject({ tried: 20, stopped: "the limits were not met" });
});
