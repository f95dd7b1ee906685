import { NONE } from "tauten";
import { SiteIndex } from "tauten/physical";
import { DesignBuilder, openDesign, randomDesign } from "tauten/testing";
import { describe, expect, test } from "vitest";
import { Random } from "../../../core/base/random.ts";
import { describeState, describeTiming } from "../../../core/testing/observations.ts";
import { timingWindow } from "../../../plugins/placement/common/timing-window.ts";
import { applyCandidate, generateCandidates } from "../../../plugins/placement/ratchet/candidates.ts";
import { compare, domainsOf, fullDomains } from "../../../plugins/placement/ratchet/disjunctive-graph.ts";
import { extractGraph } from "../../../plugins/placement/ratchet/extraction.ts";
import { selectMovables } from "../../../plugins/placement/ratchet/movables.ts";
import {
  boundOf,
  optimisticTiming,
  optimisticTimingByCandidate,
} from "../../../plugins/placement/ratchet/optimistic-timing.ts";
import { branchAndBound, greedyMoves } from "../../../plugins/placement/ratchet/search.ts";

const BOUNDS = [
  ["by edge", optimisticTiming],
  ["by candidate", optimisticTimingByCandidate],
];
const OBJECTIVES = { wns: { enoughNs: 0, thresholdNs: 0 }, fom: { enoughNs: -1e9, thresholdNs: 3 } };
const range = (count) => Array.from({ length: count }, (_, i) => i);

/** Two gates with one arc between them, whose end is required at time 0. */
function twoGates(rows) {
  const candidateCounts = [rows.length, rows[0].length];
  const vertices = candidateCounts.map((count, gate) => ({
    gate,
    arrivalNs: new Float64Array(count).fill(gate === 0 ? 0 : -Infinity),
    requiredNs: gate === 0 ? Infinity : 0,
  }));
  const edges = [{ from: 0, to: 1, delayNs: Float64Array.from(rows.flat()), siblings: [] }];
  return { candidateCounts, vertices, edges, costs: [], conflicts: [] };
}

/** A fanin tree has one vertex for each gate. Other graphs have more, and sibling tables and costs too. */
function randomGraph(seed, { isTree = false, hasConflicts = false, gateCount = 5 } = {}) {
  const random = new Random(seed);
  const counts = range(gateCount).map(() => (gateCount > 5 ? 4 : 1 + random.below(4)));
  const table = (rows, columns, most) => Float64Array.from({ length: rows * columns }, () => random.below(most));
  const last = gateCount + (isTree ? 0 : 2) - 1;
  const vertices = range(last + 1).map((v) => {
    const gate = v % gateCount;
    const isEnd = v === last || (!isTree && random.below(3) === 0);
    return { gate, arrivalNs: table(counts[gate], 1, 4), requiredNs: isEnd ? random.below(12) : Infinity };
  });
  const edges = range(last).flatMap((from) =>
    range(isTree ? 1 : 2).map(() => {
      const [to, gate, rows] = [
        from + 1 + random.below(last - from),
        random.below(gateCount),
        counts[from % gateCount],
      ];
      const siblings = isTree || random.below(2) ? [] : [{ gate, delayNs: table(rows, counts[gate], 3) }];
      return { from, to, delayNs: table(rows, counts[to % gateCount], 10), siblings };
    }),
  );
  const costs = isTree ? [] : [{ rowGate: 0, columnGate: 1, costNs: table(counts[0], counts[1], 3) }];
  const conflicts = range(hasConflicts ? 8 : 0)
    .map(() => [random.below(gateCount), random.below(gateCount)].flatMap((gate) => [gate, random.below(counts[gate])]))
    .filter(([gate, candidate, other, otherCandidate]) => gate !== other && candidate + otherCandidate > 0);
  return { candidateCounts: counts, vertices, edges, costs, conflicts };
}

/** Plain timing of one solution, by recursion. */
function plainSlacks({ candidateCounts: counts, vertices, edges }, choices) {
  const delay = ({ from, to, delayNs, siblings }) =>
    [{ gate: vertices[to].gate, delayNs }, ...siblings].reduce(
      (sum, { gate, delayNs }) => sum + delayNs[choices[vertices[from].gate] * counts[gate] + choices[gate]],
      0,
    );
  const arrival = (v) =>
    Math.max(
      vertices[v].arrivalNs[choices[vertices[v].gate]],
      ...edges.filter(({ to }) => to === v).map((edge) => arrival(edge.from) + delay(edge)),
    );
  const required = (v) =>
    Math.min(
      vertices[v].requiredNs,
      ...edges.filter(({ from }) => from === v).map((edge) => required(edge.to) - delay(edge)),
    );
  return vertices.map((_, v) => required(v) - arrival(v));
}

function plainValue(graph, choices, { enoughNs, thresholdNs }) {
  const slacks = plainSlacks(graph, choices);
  const costs = graph.costs.map(
    ({ rowGate, columnGate, costNs }) =>
      costNs[choices[rowGate] * graph.candidateCounts[columnGate] + choices[columnGate]],
  );
  const terms = [...slacks.map((slack) => Math.min(0, slack - thresholdNs)), ...costs.map((cost) => -cost)];
  return { wnsNs: Math.min(enoughNs, ...slacks), fomNs: terms.reduce((sum, term) => sum + term, 0) };
}

const solutionsOf = ({ candidateCounts, conflicts }) =>
  candidateCounts
    .reduce((partial, count) => partial.flatMap((choices) => range(count).map((choice) => [...choices, choice])), [[]])
    .filter((choices) => !conflicts.some(([gate, i, other, j]) => choices[gate] === i && choices[other] === j));

describe.each(BOUNDS)("the search, bounded %s", (_, slacksOf) => {
  const bound = (graph, objective) => boundOf(graph, slacksOf(graph), objective);

  test("Fig. 5: choosing d₁ raises δ(c, d) from 2 to 3, and choosing e₁ raises δ(e, f) from 1 to 2", () => {
    const optimistic = (rows, domains) => -slacksOf(twoGates(rows))(Int32Array.from(domains))[1];
    const cd = [
      [7, 9],
      [3, 5],
      [4, 2],
    ];
    const ef = [
      [4, 2, 6, 5],
      [7, 1, 8, 3],
    ];
    expect([optimistic(cd, [0b111, 0b11]), optimistic(cd, [0b111, 0b01])]).toEqual([2, 3]);
    expect([optimistic(ef, [0b11, 0b1111]), optimistic(ef, [0b01, 0b1111])]).toEqual([1, 2]);
  });

  test("it finds a joint move that no single move leads to", () => {
    const graph = twoGates([
      [5, 9],
      [9, 3],
    ]);
    expect(greedyMoves(graph, bound(graph, OBJECTIVES.wns))).toMatchObject({ choices: [0, 0], value: { wnsNs: -5 } });
    expect(branchAndBound(graph, bound(graph, OBJECTIVES.wns))).toMatchObject({
      choices: [1, 1],
      value: { wnsNs: -3 },
    });
  });

  test.each(
    Object.keys(OBJECTIVES).flatMap((name) => [
      [name, false],
      [name, true],
    ]),
  )("without a limit it equals enumeration, for %s, with conflicts: %s", (name, hasConflicts) => {
    for (const seed of range(25)) {
      const graph = randomGraph(seed, { hasConflicts });
      const solutions = solutionsOf(graph);
      const best = solutions
        .map((choices) => plainValue(graph, choices, OBJECTIVES[name]))
        .sort(compare)
        .at(-1);
      const { choices, value } = branchAndBound(graph, bound(graph, OBJECTIVES[name]));
      expect(solutions).toContainEqual(choices);
      expect([value, plainValue(graph, choices, OBJECTIVES[name])]).toEqual([best, best]);
    }
  });

  test("at every node the bound covers the best completion, never rises with depth, and is plain timing at a leaf", () => {
    for (const seed of range(15)) {
      const graph = randomGraph(seed);
      const hopeOf = bound(graph, OBJECTIVES.wns);
      const bestBelow = (choices, above) => {
        const hope = hopeOf(fullDomains(graph).map((all, gate) => (gate < choices.length ? 1 << choices[gate] : all)));
        expect(hope.wnsNs <= above.wnsNs && hope.fomNs <= above.fomNs).toBe(true);
        const count = graph.candidateCounts[choices.length];
        if (count === undefined) expect(hope).toEqual(plainValue(graph, choices, OBJECTIVES.wns));
        const leaves =
          count === undefined ? [hope] : range(count).flatMap((choice) => bestBelow([...choices, choice], hope));
        expect(leaves.every(({ wnsNs, fomNs }) => wnsNs <= hope.wnsNs && fomNs <= hope.fomNs)).toBe(true);
        return leaves;
      };
      bestBelow([], { wnsNs: Infinity, fomNs: Infinity });
    }
  });

  test("on fanin trees it agrees with the dynamic program", () => {
    for (const seed of range(25)) {
      const graph = randomGraph(seed, { isTree: true, gateCount: 7 });
      const arrivals = (v) =>
        graph.edges
          .filter(({ to }) => to === v)
          .reduce((latest, { from, delayNs }) => {
            const before = arrivals(from);
            return latest.map((time, j) =>
              Math.max(time, Math.min(...before.map((start, i) => start + delayNs[4 * i + j]))),
            );
          }, graph.vertices[v].arrivalNs);
      const slackNs = graph.vertices[6].requiredNs - Math.min(...arrivals(6));
      expect(branchAndBound(graph, bound(graph, { enoughNs: Infinity, thresholdNs: 0 })).value.wnsNs).toBe(slackNs);
      expect(optimisticTimingByCandidate(graph)(fullDomains(graph))[6]).toBe(slackNs);
    }
  });

  test("more nodes never give a worse answer, and far fewer nodes than leaves settle it", () => {
    let allNodes = 0;
    for (const seed of range(10)) {
      const graph = randomGraph(seed, { hasConflicts: true, gateCount: 8 });
      let previous = plainValue(graph, Array(8).fill(0), OBJECTIVES.wns);
      for (const limit of [1, 20, 40, 80, 300, Infinity]) {
        const { value, nodes } = branchAndBound(graph, bound(graph, OBJECTIVES.wns), limit);
        expect(nodes).toBeLessThanOrEqual(limit);
        expect(compare(value, previous)).toBeGreaterThanOrEqual(0);
        previous = value;
        if (limit === Infinity) allNodes += nodes;
      }
    }
    expect(allNodes / 10).toBeLessThan(4 ** 8 / 20);
  });
});

test("greedy moves end where no single change gains, and overlap nothing", () => {
  for (const seed of range(25)) {
    const graph = randomGraph(seed, { hasConflicts: true });
    const { choices, value } = greedyMoves(graph, boundOf(graph, optimisticTiming(graph), OBJECTIVES.wns));
    const nearby = solutionsOf(graph).filter(
      (other) => other.filter((choice, gate) => choice !== choices[gate]).length < 2,
    );
    expect(nearby).toContainEqual(choices);
    for (const other of nearby) expect(compare(plainValue(graph, other, OBJECTIVES.wns), value)).toBeLessThanOrEqual(0);
  }
});

/** The problem that moving some gates poses. */
async function problemOf(builder, gatesOf) {
  const project = await openDesign(builder);
  const { design, timer } = project;
  const random = new Random(1);
  timer.update();
  const gates = gatesOf(project, random);
  const context = { design, timer, random, judge: { ceilingOf: () => Infinity }, get: (token) => project.get(token) };
  const candidates = generateCandidates(context, gates, { candidates: 7, resize: true });
  const charges = { areaNsPerUm2: 0, wireNsPerFf: 0, slewPrice: () => 0 };
  const before = [describeState(design), describeTiming(timer)];
  const graph = extractGraph(timer, timingWindow(timer, gates, Infinity), { gates, candidates }, charges);
  expect([describeState(design), describeTiming(timer)]).toEqual(before);
  const tabulatedNs = (choices) => Math.min(...optimisticTiming(graph)(domainsOf([...choices, 0])));
  const supposing = (choices, read) => {
    const transaction = design.begin();
    for (const [i, gate] of gates.entries()) applyCandidate(design, gate, candidates[i][choices[i]]);
    const result = read();
    transaction.rollback();
    return result;
  };
  return { project, timer, graph, gates, tabulatedNs, supposing };
}

const named =
  (...names) =>
  ({ design }) =>
    names.map((name) => design.findInstance(name));
const at = (xUm, yUm) => ({ xUm, yUm });

/** From left to right along the bottom, with a detour through two gates side by side at the top. */
const detour = () =>
  new DesignBuilder({ periodNs: 0.02, sizeUm: 100 })
    .input("a", at(0, 0))
    .output("y", "y", at(100, 0))
    .gate("u", "INV_X1", { A: "a", Y: "n" }, at(48, 90))
    .gate("v", "INV_X1", { A: "n", Y: "y" }, at(50, 90));

describe("extraction", () => {
  test("it asks Σ|Cᵤ||Cᵥ| queries, edges to fixed neighbours included", async () => {
    const { graph } = await problemOf(detour(), named("u", "v"));
    const [u, v] = graph.candidateCounts;
    expect(Math.min(u, v)).toBeGreaterThan(4);
    expect(graph.queries).toBe(u + u * v + v);
  });

  test("a path that leaves the movable gates and comes back is timed through, and a register shares one choice", async () => {
    const builder = new DesignBuilder({ periodNs: 0.02 })
      .gate("r", "DFF_X1", { CK: "clk", D: "n4", Q: "n0" }, at(0, 0))
      .gate("g1", "INV_X1", { A: "n0", Y: "n1" }, at(30, 30))
      .gate("g2", "INV_X1", { A: "n1", Y: "n2" }, at(50, 10))
      .gate("g3", "INV_X1", { A: "n2", Y: "n3" }, at(20, 50))
      .gate("g4", "INV_X1", { A: "n3", Y: "n4" }, at(10, 30));
    const { timer, graph, tabulatedNs, supposing } = await problemOf(builder, named("r"));
    expect(graph.vertices.filter(({ gate }) => gate === 0)).toHaveLength(4);
    const presentNs = timer.worstSlackNs;
    expect(tabulatedNs([0])).toBeCloseTo(presentNs, 9);
    for (const choice of range(graph.candidateCounts[0])) {
      const realNs = supposing([choice], () => timer.worstSlackNs);
      expect(Math.abs(tabulatedNs([choice]) - realNs)).toBeLessThan(0.2 * Math.abs(realNs - presentNs) + 2e-4);
    }
  });

  test.each([1, 2, 3])(
    "on random design %i, the tables follow the timer, and conflicts are the overlaps",
    async (seed) => {
      const { project, timer, graph, gates, tabulatedNs, supposing } = await problemOf(
        randomDesign({ seed }),
        ({ design, timer }, random) => {
          const target = timer
            .worstPaths(1)[0]
            .points.map(({ pin }) => design.instanceOf(pin))
            .filter((gate) => gate !== NONE)[4];
          return selectMovables(timer, target, { gates: 5, hops: 2 }, timer.worstSlackNs + 0.1, random);
        },
      );
      const random = new Random(seed);
      const presentNs = timer.worstSlackNs;
      expect(tabulatedNs(gates.map(() => 0))).toBeCloseTo(presentNs, 7);
      let [errorNs, changeNs] = [0, 0];
      for (const _ of range(60)) {
        const choices = gates.map((_, gate) => random.below(graph.candidateCounts[gate]));
        const overlaps = graph.conflicts.some(([gate, i, other, j]) => choices[gate] === i && choices[other] === j);
        expect(supposing(choices, () => project.get(SiteIndex).illegalInstances().length > 0)).toBe(overlaps);
        const realNs = supposing(choices, () => timer.worstSlackNs);
        errorNs += Math.abs(tabulatedNs(choices) - realNs);
        changeNs += Math.abs(realNs - presentNs);
      }
      // The tables lack the slew that side inputs pass on, and a register of high fanout is the side input of many gates.
      expect(errorNs).toBeLessThan(0.5 * changeNs);
    },
  );
});

describe("the transform", () => {
  const noLegalizer = {
    name: "no-legalizer",
    apiVersion: 1,
    services: [{ token: "Legalizer", create: () => expect.unreachable("It asked for the legaliser.") }],
  };
  const runOn = async (builder, options) => {
    const project = await openDesign(builder, {
      plugins: [noLegalizer],
      config: { flow: [{ use: "ratchet", with: options }] },
    });
    return { project, ...(await project.run()) };
  };

  test("it gains, and is legal without a legaliser", async () => {
    const { project, before, after, steps } = await runOn(randomDesign({ seed: 2, gateCount: 60 }), { passes: 2 });
    expect(steps[0].outcome).toBe("kept");
    expect(after.periodNs).toBeLessThan(0.95 * before.periodNs);
    expect(after.tnsNs).toBeGreaterThan(before.tnsNs);
    expect(project.get(SiteIndex).illegalInstances()).toEqual([]);
  });

  test("at the flow's limit on area it still moves gates", async () => {
    const config = { flow: [{ use: "ratchet", with: { passes: 1 } }], objective: { limits: { areaIncrease: 0 } } };
    const { before, after } = await (await openDesign(detour(), { config })).run();
    expect(after.areaUm2).toBeLessThanOrEqual(before.areaUm2);
    expect(after.hpwlUm).toBeLessThan(before.hpwlUm);
  });

  test("it straightens a detour", async () => {
    const { design } = (await runOn(detour(), { resize: false })).project;
    for (const pin of ["u/A", "v/A"]) expect(design.pinYUm(design.findPin(pin))).toBeLessThan(10);
  });
});
