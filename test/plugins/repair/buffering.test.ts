import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Random } from "../../../core/base/random.ts";
import { LinearDriver } from "../../../core/timing/estimate/repeater-models.ts";
import { Topology } from "../../../plugins/repair/common/topology.ts";
import { VanGinneken } from "../../../plugins/repair/common/van-ginneken.ts";
import { ltTree, mergedTree } from "../../../plugins/repair/fanout-tree/structures.ts";

const driverOf = (alpha, beta, maxLoadFf) =>
  new LinearDriver({ atZero: [alpha, alpha], slopes: [beta, beta] }, { atZero: [0, 0], slopes: [0, 0] }, maxLoadFf);
const repeaterOf = (alpha, beta, inputFf, more = {}) => ({
  driver: driverOf(alpha, beta),
  inputFf,
  inverts: false,
  areaUm2: inputFf,
  delayPerSlew: 0,
  slewPerSlew: 0,
  ...more,
});
const sinkOf = (requiredNs, more = {}) => ({
  requiredNs,
  loadFf: 1,
  isInverted: false,
  lambda: [0, 0],
  slewPrice: 0,
  xUm: 0,
  yUm: 0,
  ...more,
});
const problemOf = (more) => ({
  wire: { ohmPerUm: 0, ffPerUm: 0 },
  nominalSlewNs: 0,
  delayPerSlew: 0,
  maxSlewNs: Infinity,
  pruning: "pareto",
  ...more,
  repeaterPrices: more.repeaters.map(({ areaUm2 }) => (more.rates?.areaNsPerUm2 ?? 0) * areaUm2),
  rates: { areaNsPerUm2: 0, wireNsPerUm: 0, excessNs: 1000, lateness: 1, slackFloorNs: 100, ...more.rates },
});

describe("the survey's Example 4.1", () => {
  const [driver, sinks] = [driverOf(1, 0.5), [2, 3, 5].map((requiredNs) => sinkOf(requiredNs))];

  function requiredNs(repeaters) {
    const topology = new Topology(Infinity);
    const branch = topology.add(topology.reset(sinks[0], 0), 0, 0, -1, true);
    for (const sink of [0, 1, 2]) topology.add(sink === 0 ? 0 : branch, 0, 0, sink, false);
    return new VanGinneken().solve(topology, problemOf({ driver, sinks, repeaters })).slackNs;
  }

  test.each([
    ["no buffer", [], -0.5],
    ["the buffer that the text calculates with", [repeaterOf(0.5, 0.1, 1)], 0],
    ["a slower buffer", [repeaterOf(1, 0.1, 1)], -0.2],
    ["the buffer that the text states, which is better left out", [repeaterOf(1, 0.5, 1)], -0.5],
  ])("with %s", (_, repeaters, expectedNs) => expect(requiredNs(repeaters)).toBeCloseTo(expectedNs, 12));

  test.each([ltTree, mergedTree])("%o finds the survey's tree by itself", (structure) => {
    expect(structure(driver, [repeaterOf(0.5, 0.1, 1)], sinks).requiredNs).toBeGreaterThanOrEqual(0);
    expect(structure(driver, [repeaterOf(1, 0.1, 1)], sinks)).toEqual({
      group: expect.arrayContaining([0, [1, 2]]),
      requiredNs: expect.closeTo(-0.2, 12),
    });
  });
});

/** The cost of one assignment of repeaters, by walking the tree. Infinite if a polarity is wrong. */
function costOf(topology, { driver, sinks, repeaters, wire, rates }, repeaterAt) {
  let cost = 0;
  const through = (source, below) => {
    const delayNs = source.delayNs(below.loadFf);
    cost += below.lambda * delayNs + rates.excessNs * Math.max(below.loadFf / source.maxLoadFf - 0.95, 0);
    return below.requiredNs - delayNs;
  };
  function visit(node, isInverted) {
    const repeater = repeaters[repeaterAt[node]];
    const polarity = isInverted !== (repeater?.inverts ?? false);
    const sink = sinks[topology.sink[node]];
    if (sink !== undefined && sink.isInverted !== polarity) cost = Infinity;
    const below = {
      loadFf: sink?.loadFf ?? 0,
      requiredNs: sink?.requiredNs ?? Infinity,
      lambda: sink ? sink.lambda[0] + sink.lambda[1] : 0,
    };
    for (let child = node + 1; child < topology.nodeCount; child++) {
      if (topology.parent[child] !== node) continue;
      const [part, lengthUm] = [visit(child, polarity), topology.lengthUm(child)];
      const wireNs = lengthUm * wire.ohmPerUm * 1e-6 * ((lengthUm * wire.ffPerUm) / 2 + part.loadFf);
      cost += part.lambda * wireNs;
      Object.assign(below, {
        loadFf: below.loadFf + part.loadFf + lengthUm * wire.ffPerUm,
        requiredNs: Math.min(below.requiredNs, part.requiredNs - wireNs),
        lambda: below.lambda + part.lambda,
      });
    }
    if (repeater === undefined) return below;
    cost += rates.areaNsPerUm2 * repeater.areaUm2;
    return { loadFf: repeater.inputFf, requiredNs: through(repeater.driver, below), lambda: below.lambda };
  }
  const slackNs = through(driver, visit(0, false));
  return cost + rates.lateness * Math.max(rates.slackFloorNs - slackNs, 0);
}

describe("van Ginneken equals brute force on a fixed tree, with wires and polarities", () => {
  test.each([
    ["for required time", { pruning: "pareto" }, 0],
    [
      "for required time and area, under a drive limit",
      { pruning: "pareto", rates: { areaNsPerUm2: 0.1 }, driver: driverOf(1, 0.5, 4) },
      0,
    ],
    ["for Σ λ·delay and area", { pruning: "hull", rates: { areaNsPerUm2: 0.1, lateness: 0 } }, 1],
  ])("%s", (_, settings, lambdaScale) => {
    const solver = new VanGinneken();
    fc.assert(
      fc.property(fc.nat(), (seed) => {
        const random = new Random(seed);
        const topology = new Topology(Infinity);
        const inner = [topology.reset({ xUm: 0, yUm: 0 }, 0)];
        for (let i = 0; i < 2; i++)
          inner.push(topology.add(random.pick(inner), random.below(9), random.below(9), -1, true));
        const sinks = [inner[1], inner[2], random.pick(inner)].map((parent, index) => {
          topology.add(parent, random.below(9), random.below(9), index, true);
          return sinkOf(8 * random.fraction(), {
            loadFf: 1 + 4 * random.fraction(),
            isInverted: random.below(3) === 0,
            lambda: [lambdaScale * random.fraction() ** 3, 0],
          });
        });
        const repeaters = [
          repeaterOf(0.2, 0.4, 0.7, { inverts: true }),
          repeaterOf(0.6, 0.3, 0.5),
          repeaterOf(0.7, 0.1, 1.5),
        ];
        const problem = problemOf({
          driver: driverOf(1, 0.5),
          sinks,
          repeaters,
          wire: { ohmPerUm: 1e4, ffPerUm: 0.2 },
          ...settings,
        });
        const assignments = Array.from({ length: 4 ** 5 }, (_, code) => [
          -1,
          ...[0, 1, 2, 3, 4].map((site) => ((code >> (2 * site)) & 3) - 1),
        ]);
        const { cost, repeaterAt } = solver.solve(topology, problem);
        expect(cost).toBeCloseTo(
          Math.min(...assignments.map((assignment) => costOf(topology, problem, assignment))),
          9,
        );
        expect(cost).toBeCloseTo(costOf(topology, problem, repeaterAt), 9);
      }),
      { numRuns: 60 },
    );
  });
});

test("an LT-tree and a merged tree hold each sink once, achieve what they claim, and beat the bare net", () => {
  const [driver, buffer] = [driverOf(1, 0.5), repeaterOf(0.5, 0.2, 1)];
  fc.assert(
    fc.property(fc.array(fc.integer({ min: 0, max: 12 }), { minLength: 12, maxLength: 30 }), (times) => {
      const sinks = times.map((requiredNs) => sinkOf(requiredNs));
      const requiredAt = (source, group) =>
        Math.min(
          ...group.map((member) => (Array.isArray(member) ? requiredAt(buffer.driver, member) : times[member])),
        ) - source.delayNs(group.length);
      for (const { group, requiredNs } of [ltTree, mergedTree].map((structure) => structure(driver, [buffer], sinks))) {
        expect(group.flat(Infinity).sort((a, b) => a - b)).toEqual([...times.keys()]);
        expect(requiredAt(driver, group)).toBeCloseTo(requiredNs, 9);
        expect(requiredNs).toBeGreaterThan(requiredAt(driver, [...times.keys()]));
      }
    }),
  );
});
