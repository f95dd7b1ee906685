import { Limits } from "tauten";
import { Random } from "tauten/base";
import { measureWireHeat } from "tauten/power";
import { DesignBuilder, openDesign, randomDesign } from "tauten/testing";
import { describe, expect, test } from "vitest";
import { Criticality } from "../../../plugins/network-flow/common/criticality.ts";
import { pruneByShare, repair } from "../../../plugins/network-flow/common/discretize.ts";
import { gateDrivers } from "../../../plugins/network-flow/common/gates.ts";
import { OptionGraph } from "../../../plugins/network-flow/common/option-graph.ts";
import { costOf, problemOf, weightOf } from "../../../plugins/network-flow/common/option-problem.ts";
import { Segments } from "../../../plugins/network-flow/common/row-segments.ts";
import { sizingProblem } from "../../../plugins/network-flow/flow-sizing/problem.ts";
import { selectSizes } from "../../../plugins/network-flow/flow-sizing/select.ts";
import { baseCapacities, leastExcess, primesFor } from "../../../plugins/network-flow/multi-transform/capacities.ts";
import { criticalDelayNs } from "../../../plugins/network-flow/multi-transform/objective.ts";
import { couplingOf } from "../../../plugins/network-flow/multi-transform/round.ts";
import { selectVariants, starGraphOf } from "../../../plugins/network-flow/multi-transform/select.ts";
import { heatCapFf, uniformCapFf } from "../../../plugins/network-flow/wire-heating/caps.ts";
import { partitionSinks } from "../../../plugins/network-flow/wire-heating/partition.ts";
import { bestChoice } from "../../support/highs.mjs";

const sum = (values) => values.reduce((a, b) => a + b, 0);
const SIZES = [1, 2, 4];

/** Gates with R = 4/s and C = area = s. `sinksOf` lists each gate's later gates, and the driver before all has R = 2. */
function lumped(sinksOf, loads, budget, weights = loads.map(() => 1)) {
  const netDelay = (gate, sizeOf) =>
    gate < 0
      ? 2 * (1 + sizeOf(0))
      : (weights[gate] * 4 * (1 + loads[gate] + sum(sinksOf[gate].map(sizeOf)))) / sizeOf(gate);
  const nets = [-1, ...sinksOf.keys()].map((driver) => ({
    driver,
    sinks: sinksOf[driver] ?? [0],
    cost: (option, sink, other) =>
      netDelay(driver, (gate) => SIZES[gate === driver ? option : gate === sink ? other : 0]),
  }));
  const delayOf = (choice) => sum(nets.map(({ driver }) => netDelay(driver, (gate) => SIZES[choice[gate]])));
  return {
    problem: problemOf(
      loads.map(() => ({ costs: [0, 0, 0], weights: SIZES })),
      nets,
      budget,
    ),
    delayOf,
  };
}

function randomLumped(random, count, budget = count + 2 + random.below(2 * count)) {
  const sinksOf = Array.from({ length: count }, (_, gate) =>
    [...new Set([gate + 1, gate + 1 + random.below(4)])].filter((sink) => sink < count),
  );
  return lumped(
    sinksOf,
    sinksOf.map(() => random.below(12)),
    budget,
    sinksOf.map(() => 1 + random.below(3)),
  );
}

const allChoices = ({ sets }) =>
  sets.reduce((all, { costs }) => all.flatMap((choice) => costs.map((_, option) => [...choice, option])), [[]]);
const leastCost = (problem) =>
  Math.min(
    ...allChoices(problem)
      .filter((choice) => weightOf(problem, choice) <= problem.budget)
      .map((choice) => costOf(problem, choice)),
  );

/** The cost of the only flow that is left once every set is pruned to one option, and what it draws from the budget. */
function validFlow(graph, choice) {
  const { solver } = graph.network;
  for (const [set, option] of choice.entries()) graph.keepOnly(set, [option]);
  expect(solver.solve()).toBe("optimal");
  const cost = graph.offset + sum([...graph.charged.values()].map((arc) => arc.charge * graph.shareOf(arc)));
  return [cost, sum(graph.gathering.map((arc) => solver.flow(arc)))];
}

describe("flow-sizing", () => {
  test("a valid flow costs the change in the objective, and gathers the true area", () => {
    const random = new Random(1);
    for (let run = 0; run < 30; run++) {
      const { problem, delayOf } = randomLumped(random, 6, 24);
      const choice = problem.sets.map(() => (run === 0 ? 0 : random.below(3)));
      const change = delayOf(choice) - delayOf(choice.map(() => 0));
      expect(validFlow(new OptionGraph(problem), choice)).toEqual(
        [change, weightOf(problem, choice)].map((value) => expect.closeTo(value, 6)),
      );
    }
  });

  test("the constructed chain goes from 76 to 44, 40 and 32", () => {
    const results = [4, 5, 6].map((budget) => {
      const { problem, delayOf } = lumped([[1], []], [0, 15], budget);
      const { choice } = selectSizes(problem, "lookahead");
      return [delayOf([0, 0]), ...choice.map((option) => SIZES[option]), delayOf(choice)];
    });
    expect(results).toEqual([
      [76, 2, 2, 44],
      [76, 1, 4, 40],
      [76, 2, 4, 32],
    ]);
  });

  test.for(["lookahead", "largest-flow"])(
    "%s keeps the cap, needs no more solves than cells, and gains 95% of what enumeration does",
    (rule) => {
      const random = new Random(2);
      const gains = [0, 0];
      for (let run = 0; run < 25; run++) {
        const { problem } = randomLumped(random, 7);
        const { choice, solves } = selectSizes(problem, rule);
        expect([weightOf(problem, choice) <= problem.budget, solves <= 7]).toEqual([true, true]);
        gains[0] += costOf(problem, choice);
        gains[1] += leastCost(problem);
      }
      expect(gains[0] / gains[1]).toBeGreaterThan(0.95);
    },
  );

  test("on a real chain, its true delay is within 5% of the best of all sizes", async () => {
    const builder = new DesignBuilder({ periodNs: 0.01 }).input("n0").output("n4").sdc("set_load 80 [all_outputs]");
    for (let gate = 0; gate < 4; gate++) builder.gate(`g${gate}`, "INV_X1", { A: `n${gate}`, Y: `n${gate + 1}` });
    const project = await openDesign(builder, { config: { flow: [{ use: "flow-sizing", with: { increase: 10 } }] } });
    const { design, timer } = project;
    const criticality = new Criticality(timer, { epsilon: 0.1, paths: 1 });
    const drivers = gateDrivers(timer, criticality.drivers);
    const { problem, cells } = sizingProblem(criticality, project.get(Limits), drivers, (cell) => cell.areaUm2, 100);
    const periodsNs = allChoices(problem).map((choice) => {
      const transaction = design.begin();
      for (const [set, option] of choice.entries()) design.resize(design.instanceOf(drivers[set]), cells[set][option]);
      const { periodNs } = timer;
      transaction.rollback();
      return periodNs;
    });
    expect((await project.run()).after.periodNs / Math.min(...periodsNs)).toBeLessThan(1.05);
  });
});

test.for([
  ["flow-sizing", { increase: 0.02 }, "areaUm2"],
  ["flow-sizing", { increase: 0.02, cap: "leakage", schedule: "ispd" }, "leakageUw"],
  ["multi-transform", { increase: 0.02, rounds: 4 }, "areaUm2"],
])("%s %j gains within its cap, and the result is proved", async ([use, options, key]) => {
  const { before, after, verification } = await (
    await openDesign(randomDesign({ gateCount: 80 }), { config: { flow: [{ use, with: options }] } })
  ).run({ verify: true });
  expect([after[key] <= 1.02 * before[key], after.periodNs < 0.95 * before.periodNs, verification.verdict]).toEqual([
    true,
    true,
    "proved",
  ]);
});

describe("multi-transform", () => {
  function unitSubsets(primesBySet) {
    const { whole, regular, parallel } = baseCapacities(primesBySet);
    return [...regular, ...parallel]
      .reduce((sums, capacity) => sums.flatMap((total) => [total, total + capacity]), [0n])
      .filter((total) => total === whole).length;
  }

  test("Figure 11 has its capacities and its gap, and only consistent sets add up to 1", () => {
    expect(baseCapacities([[5, 3]])).toEqual({ whole: 15n, regular: [3n, 5n], parallel: [12n, 10n] });
    expect([
      leastExcess([[5, 3]]),
      leastExcess([
        [3, 5],
        [7, 11],
      ]),
    ]).toEqual([2 / 15, 1 / 105].map((gap) => expect.closeTo(gap, 12)));
    expect([
      unitSubsets([[5, 3]]),
      unitSubsets([
        [3, 5],
        [7, 11],
      ]),
      unitSubsets([
        [3, 5, 7],
        [11, 13],
      ]),
    ]).toEqual([2, 4, 6]);
    expect([primesFor(6), primesFor(7)[0]]).toEqual([[3, 5, 7, 11, 13, 17], 5]);
  });

  test("a sink that is not critical costs what exceeds its budget, behind a shield or left by a replica", () => {
    const [wire, at] = [
      { ohmPerUm: 0, ffPerUm: 0 },
      { xUm: 0, yUm: 0 },
    ];
    const size = { intrinsicNs: 0, nsPerFf: 1 };
    const costWith = (more, budgetNs) =>
      criticalDelayNs(wire, { at, shielded: [1], detour: 1 }, { size, shift: at, ...more }, [
        { ...at, loadFf: 1, isCritical: true },
        { ...at, loadFf: 10, isCritical: false, budgetNs },
      ]);
    const variants = [{}, { replicated: [0] }, { shield: { intrinsicNs: 0, nsPerFf: 2, inputFf: 1 } }];
    expect(variants.map((more) => [30, 8].map((budgetNs) => costWith(more, budgetNs)))).toEqual([
      [11, 11 + 3],
      [1, 1 + 2],
      [2, 2 + 14],
    ]);
  });

  /** A chain of three gates, each with a side load, two sizes, two positions and perhaps a buffer of either type. */
  function chain(random) {
    const wire = { ohmPerUm: 20, ffPerUm: 0.2 };
    const buffer = { intrinsicNs: 0.01, nsPerFf: 0.001, inputFf: 1 };
    const gates = [0, 1, 2].map((gate) => ({
      stage: { at: { xUm: 20 * gate, yUm: random.below(30) }, shielded: [1], detour: 1 },
      side: { xUm: random.below(60), yUm: random.below(30), loadFf: random.below(20), isCritical: false },
      options: [1, 2].flatMap((size) =>
        [0, -10].flatMap((yUm) =>
          [{}, { booster: buffer }, { shield: buffer }].map((own) => ({
            size: { intrinsicNs: 0.01, nsPerFf: 0.004 / size, inputFf: size },
            shift: { xUm: 0, yUm },
            ...own,
          })),
        ),
      ),
    }));
    const netNs = (gate, option, next) => {
      const { stage, side, options } = gates[gate];
      const [at, { size, shift }] = [gates[gate + 1]?.stage.at ?? { xUm: 60, yUm: 0 }, options[next]];
      return criticalDelayNs(wire, stage, options[option], [
        { xUm: at.xUm, yUm: at.yUm + shift.yUm, loadFf: size.inputFf, isCritical: true },
        side,
      ]);
    };
    const nets = gates.map((_, gate) => ({
      driver: gate,
      sinks: gate < 2 ? [gate + 1] : [],
      cost: (option, _sink, other) => netNs(gate, option, other),
    }));
    const sets = gates.map(({ options }) => ({
      costs: options.map(() => 0),
      weights: options.map(({ size, booster, shield }) => size.inputFf + (booster || shield ? 2 : 0)),
    }));
    return {
      problem: problemOf(sets, nets, 7 + random.below(5)),
      combinations: gates.map(({ options }) =>
        options.map(({ size, shift, booster, shield }) => ({
          centre: `${size.inputFf} ${shift.yUm}`,
          regular: [booster, shield],
        })),
      ),
      delayOf: (choice) => sum(gates.map((_, gate) => netNs(gate, choice[gate], choice[gate + 1] ?? 0))),
    };
  }

  test("a valid flow through the stars costs what Equation 5 does on the edited nets, and injects the chosen area", () => {
    const random = new Random(3);
    for (let run = 0; run < 20; run++) {
      const { problem, combinations, delayOf } = chain(random);
      const choice = problem.sets.map(() => random.below(12));
      const flow = validFlow(starGraphOf({ ...problem, budget: 12 }, combinations), choice);
      expect(flow).toEqual(
        [delayOf(choice) - delayOf([0, 0, 0]), weightOf(problem, choice)].map((value) => expect.closeTo(value, 8)),
      );
    }
  });

  test("the fixed-charge program equals enumeration, and slope scaling gains 90% of that", () => {
    const random = new Random(4);
    const gains = [0, 0];
    for (let run = 0; run < 12; run++) {
      const { problem, combinations } = chain(random);
      const { choice } = selectVariants(problem, combinations);
      expect(costOf(problem, bestChoice(problem))).toBeCloseTo(leastCost(problem), 5);
      expect(weightOf(problem, choice)).toBeLessThanOrEqual(problem.budget);
      gains[0] += costOf(problem, choice);
      gains[1] += leastCost(problem);
    }
    expect(gains[0] / gains[1]).toBeGreaterThan(0.9);
  });

  test("a gate stays where it is once the white space at its best position is gone", () => {
    const choiceWith = (blockers) => {
      const rowCells = blockers.map((xUm, at) => ({ id: 1 + at, sites: 4, xUm, yUm: 0 }));
      const layout = { segments: new Segments([{ xUm: 0, yUm: 0, pitchUm: 1, heightUm: 50, sites: 60, rowCells }]) };
      const wanted = [[0, 50].map((xUm) => ({ id: 0, sites: 4, xUm, yUm: 0 }))];
      const problem = { sets: [{ costs: [0, -10], weights: [4, 4] }], couplings: [], budget: 4 };
      const combinations = [["stay", "move"].map((centre) => ({ centre, regular: [] }))];
      return selectVariants(
        problem,
        combinations,
        couplingOf(layout, (_, dxUm, dyUm) => [Math.abs(dxUm) + Math.abs(dyUm), 0], wanted),
      ).choice;
    };
    expect([choiceWith([8]), choiceWith([32, 36, 40, 44, 48, 52, 56])]).toEqual([[1], [0]]);
  });
});

describe("wire-heating", () => {
  test("the caps are those worked out from Equation 2 and Table 2", () => {
    expect([heatCapFf(1, (0.1 * 1 * 0.7 ** 2) / 2), heatCapFf(1, 0)]).toEqual([expect.closeTo(40.82, 2), Infinity]);
    expect([112, 87, 156, 72, 239, 169, 308, 185].map((loadFf) => Math.round(uniformCapFf([1, loadFf], 0.3)))).toEqual([
      34, 26, 47, 22, 72, 51, 92, 56,
    ]);
  });

  test("three sinks with eight options need 192 pair arcs, which price an additive function exactly", () => {
    const whole = ([driver, ...sinks]) => (3 + sum(sinks.map((option, at) => (at + 1) * option))) / (1 + driver);
    const cost = (option, sink, other) => whole([option, ...[1, 2, 3].map((set) => (set === sink ? other : 0))]);
    const problem = problemOf(
      Array(4).fill({ costs: Array(8).fill(0) }),
      [{ driver: 0, sinks: [1, 2, 3], cost }],
      Infinity,
    );
    expect(problem.couplings.flatMap(({ costs }) => costs.flat()).length).toBe(192);
    for (const choice of [
      [0, 0, 0, 0],
      [5, 0, 0, 0],
      [3, 7, 1, 4],
    ])
      expect(costOf(problem, choice)).toBeCloseTo(whole(choice) - whole([0, 0, 0, 0]));
  });

  test("pruning by share ends on one option each, and gains 95% of what enumeration does", () => {
    const random = new Random(5);
    const gains = [0, 0];
    for (let run = 0; run < 25; run++) {
      const { sets, couplings } = randomLumped(random, 5).problem;
      const problem = {
        sets: sets.map(({ costs }) => ({ costs: costs.map((cost, option) => cost + 8 * SIZES[option]) })),
        couplings,
        budget: Infinity,
      };
      const { choice } = pruneByShare(new OptionGraph(problem));
      repair(problem, choice);
      gains[0] += costOf(problem, choice) - 40;
      gains[1] += leastCost(problem) - 40;
    }
    expect(gains[0] / gains[1]).toBeGreaterThan(0.95);
  });

  test("sinks are parted evenly in load and lateness, and no side is empty", () => {
    const sinks = [
      [4, 0],
      [4, 0],
      [1, 3],
      [1, 3],
    ].map(([loadFf, latenessNs]) => ({ loadFf, latenessNs }));
    expect(partitionSinks(sinks).map((sink) => sinks[sink].loadFf)).toEqual([4, 1]);
    expect(
      partitionSinks([
        { loadFf: 0, latenessNs: 0 },
        { loadFf: 9, latenessNs: 1 },
      ]).length,
    ).toBe(1);
  });

  function fourSinks() {
    const builder = new DesignBuilder({ periodNs: 0.3, sizeUm: 16 })
      .input("a")
      .gate("g", "INV_X4", { A: "a", Y: "n" }, { xUm: 0, yUm: 3.2 });
    for (const sink of [0, 1, 2, 3]) builder.gate(`s${sink}`, "INV_X1", { A: "n", Y: `y${sink}` }).output(`y${sink}`);
    return builder.sdc("set_load 0.1 [all_outputs]");
  }

  test("four sinks that exceed the cap are split two and two, at the least leakage, or else the report says so", async () => {
    const run = async (replicate) => {
      const project = await openDesign(fourSinks(), {
        config: { flow: [{ use: "wire-heating", with: { load: "pins", loadShare: 0.6, replicate } }] },
      });
      return { ...(await project.run({ verify: true })), design: project.design };
    };
    expect((await run(false)).steps[0].stats).toMatchObject({
      hotNets: 1,
      stopped: expect.stringContaining("cannot be met"),
    });
    const { design, steps, after, verification } = await run(true);
    expect([steps[0].stats.hotNets, verification.verdict, after.worstSlackNs >= 0, after.violations]).toEqual([
      0,
      "proved",
      true,
      0,
    ]);
    expect(
      design
        .nets()
        .map((net) => design.sinksOf(net).length)
        .filter((count) => count > 1),
    ).toEqual([2, 2, 2]);
    // Six of the smallest inverters are the least that any choice of sizes and replicas within the cap can leak.
    expect(after.leakageUw).toBeCloseTo(6 * design.library.find("INV_X1").leakageUw);
  });

  test("a limit in microwatts holds for the heating metric", async () => {
    const builder = fourSinks().sdc(
      "set_switching_activity -toggle_rate 0.001 a\nset_switching_activity -toggle_rate 0 [get_nets y*]",
    );
    const { timer } = await openDesign(builder);
    const maxHeatUw = 0.9 * measureWireHeat(timer).heatingUw;
    const { after } = await (
      await openDesign(builder, {
        config: { flow: [{ use: "wire-heating", with: { maxHeatUw } }], report: ["heating"] },
      })
    ).run();
    expect(after.heatingUw).toBeLessThanOrEqual(maxHeatUw);
  });
});
