import { checkTransform, openDesign, randomDesign, randomNetwork } from "tauten/testing";
import { expect, test } from "vitest";
import { Random } from "../../../core/base/random.ts";
import { writeBlif } from "../../../core/formats/logic/blif-writer.ts";
import { extractGates } from "../../../plugins/duplication/gate-duplication/extract.ts";
import {
  bestCut,
  bestPairs,
  bestSingle,
  byRequiredTime,
  bySingleTime,
} from "../../../plugins/duplication/gate-duplication/local.ts";
import { evaluateTuples, planReplicas } from "../../../plugins/duplication/gate-duplication/stages.ts";
import { areEquivalent, GENLIB } from "../../support/networks.ts";

const UNIT = { intrinsicNs: 0, nsPerFf: 1 };
const pin = (driver, more) => ({ ...UNIT, driver, loadFf: 1, slackNs: 0, ...more });
const source = (more) => ({ pins: [pin(-1, more)], canDuplicate: false });
const gate = (...pins) => ({ pins, canDuplicate: true });
const ends = (driver, count) => Array(count).fill({ pins: [pin(driver, { nsPerFf: 0 })], requiredNs: 0 });
const subsetsOf = (items) =>
  Array.from({ length: 1 << items.length }, (_, bits) => items.map((_, i) => (bits >> i) & 1));

function requiredAt({ intrinsicNs, nsPerFf }, sinks) {
  const loadFf = sinks.reduce((sum, sink) => sum + sink.loadFf, 0);
  return Math.min(...sinks.map((sink) => sink.requiredNs)) - intrinsicNs - nsPerFf * loadFf;
}

function exhaustiveSplit(delay, sinks) {
  const sides = (bits) =>
    [0, 1].map((side) =>
      requiredAt(
        delay,
        sinks.filter((_, i) => bits[i] === side),
      ),
    );
  return Math.max(
    ...subsetsOf(sinks)
      .slice(1, -1)
      .map((bits) => Math.min(...sides(bits))),
  );
}

function sinksUnder(script, fanouts) {
  return fanouts.flatMap(({ singleNs, pairNs, loadFf }, i) =>
    ((script[i] && pairNs) || [singleNs]).map((requiredNs) => ({ requiredNs, loadFf })),
  );
}

function randomProblem(random, loadOf = () => 1 + random.below(3)) {
  const fanouts = Array.from({ length: 2 + random.below(4) }, () => {
    const singleNs = random.below(6);
    const earlierNs = singleNs + random.below(8);
    return {
      singleNs,
      pairNs: random.below(5) > 0 ? [earlierNs, earlierNs + random.below(3)] : undefined,
      loadFf: loadOf(),
    };
  });
  return { delay: { intrinsicNs: random.fraction(), nsPerFf: random.fraction() }, fanouts: fanouts.sort(bySingleTime) };
}

test("Figure 1: splitting four loads two and two takes the required time from −5 to −4", () => {
  const gates = [source(), gate(pin(0)), ...ends(1, 4)];
  const [[atE], [atD]] = evaluateTuples(gates);
  expect(atD).toMatchObject({ singleNs: -4, pairNs: [-2, -2] });
  expect(atE).toMatchObject({ singleNs: -4, singleScript: 1, pairNs: undefined });
  expect(evaluateTuples(gates, -1)[0][0].singleNs).toBe(-5);
  expect(planReplicas(gates)).toMatchObject([{ gate: 1, sinks: [{ gate: 4 }, { gate: 5 }] }]);
});

test("Theorem 1: the prefix scripts hold the best of all scripts, though not without the last of them", () => {
  const random = new Random(1);
  let shortCount = 0;
  for (let round = 0; round < 1500; round++) {
    const { delay, fanouts } = randomProblem(random);
    const bestNs = Math.max(...subsetsOf(fanouts).map((script) => requiredAt(delay, sinksUnder(script, fanouts))));
    expect(bestSingle(delay, fanouts, fanouts.length).timesNs).toBeCloseTo(bestNs, 9);
    if (bestSingle(delay, fanouts, fanouts.length - 1).timesNs < bestNs - 1e-9) shortCount++;
  }
  expect(shortCount).toBeGreaterThan(0);
});

test("Theorem 2: with equal loads, DUP is the best split under the best prefix script", () => {
  const random = new Random(2);
  for (let round = 0; round < 100; round++) {
    const { delay, fanouts } = randomProblem(random, () => 2);
    const prefixes = Array.from({ length: fanouts.length + 1 }, (_, count) => fanouts.map((_, i) => i < count));
    const splitsNs = prefixes.map((script) => exhaustiveSplit(delay, sinksUnder(script, fanouts)));
    expect(bestCut(delay, sinksUnder([], fanouts).sort(byRequiredTime)).pairNs[0]).toBeCloseTo(splitsNs[0], 9);
    expect(bestPairs([delay], fanouts, fanouts.length)[0].timesNs[0]).toBeCloseTo(Math.max(...splitsNs), 9);
  }
});

test("with unequal loads a cut can miss the best split", () => {
  const sinks = [2, 3, 2, 3].map((loadFf) => ({ requiredNs: 0, loadFf })).sort(byRequiredTime);
  expect([bestCut(UNIT, sinks).pairNs[0], exhaustiveSplit(UNIT, sinks)]).toEqual([-6, -5]);
});

test("of scripts that tie, the one with the fewest replicas wins", () => {
  const fanouts = [0, 0].map((singleNs) => ({ singleNs, pairNs: [1, 1], loadFf: 1 }));
  expect(bestSingle({ intrinsicNs: 0, nsPerFf: 0.5 }, fanouts, 2)).toEqual({ timesNs: -1, script: 0 });
  expect(bestPairs([UNIT], fanouts, 2)).toEqual([{ timesNs: [-1, -1], script: 0 }]);
});

test("the work for a pin grows as the square of the fanout", () => {
  const evaluationsFor = (count) => {
    let evaluations = 0;
    const delay = Object.defineProperty({ nsPerFf: 1 }, "intrinsicNs", { get: () => evaluations++ * 0 });
    bestPairs([delay], Array(count).fill({ singleNs: 0, pairNs: [1, 2], loadFf: 1 }), count);
    return evaluations;
  };
  expect(evaluationsFor(200) / evaluationsFor(100)).toBeCloseTo(4, 1);
});

test("a gate obeys its most critical fanin alone", () => {
  const planWith = (strongNs, weakNs) => {
    const inputs = [pin(0, { slackNs: strongNs }), pin(1, { slackNs: weakNs })];
    return planReplicas([source({ nsPerFf: 0.1 }), source({ nsPerFf: 9 }), gate(...inputs), ...ends(2, 4)]);
  };
  expect([planWith(-1, 0).length, planWith(0, -1).length]).toEqual([1, 0]);
});

test("a gate that takes one net twice loads it twice, and is decided once", () => {
  const gatesWith = (nsPerFf) => [source({ nsPerFf }), gate(pin(0), pin(0)), ...ends(1, 4)];
  expect(evaluateTuples(gatesWith(0.5))[0][0].singleNs).toBe(-2 - 0.5 * 4);
  expect([planReplicas(gatesWith(0.5)).length, planReplicas(gatesWith(1.5)).length]).toEqual([1, 0]);
});

test("Lemma 1 holds at every pin of a placed design, and without replicas the model has the timer's slacks", async () => {
  const { timer } = await openDesign(randomDesign());
  const { gates, pins } = extractGates(timer);
  const paired = evaluateTuples(gates)
    .flat()
    .filter(({ pairNs }) => pairNs !== undefined);
  expect(paired.length).toBeGreaterThan(20);
  for (const { singleNs, pairNs } of paired) expect(singleNs <= pairNs[0] && pairNs[0] <= pairNs[1]).toBe(true);
  for (const [index, tuples] of evaluateTuples(gates, -Infinity).entries()) {
    for (const [at, input] of pins[index].entries()) {
      const arrivalNs = Math.max(...[0, 1].map((edge) => timer.arrivalNs(timer.local.driverOf(input), edge)));
      expect(tuples[at].singleNs).toBeCloseTo(arrivalNs + timer.slackNs(input), 9);
    }
  }
});

async function mapped(seed) {
  const project = await openDesign(
    { ...randomNetwork({ seed }), genlib: GENLIB },
    { config: { flow: ["nand-decompose"] } },
  );
  await project.run();
  return { blif: writeBlif(project.design).toString(), genlib: GENLIB };
}

async function duplicated(design, options) {
  const project = await openDesign(design, { config: { flow: [{ use: "gate-duplication", with: options }] } });
  return { ...(await project.run()), blif: writeBlif(project.design).toString() };
}

test.for([1, 2])("on mapped network %i it gains and keeps the logic, and ε = 1 is DUP_HEU", async (seed, context) => {
  const network = await mapped(seed);
  const [narrow, wide, unrestricted] = await Promise.all(
    [{}, { epsilon: 1 }, { method: "unrestricted" }].map((options) => duplicated(network, { ...options, passes: 1 })),
  );
  expect(wide.blif).toBe(unrestricted.blif);
  expect(narrow.after.period).toBeLessThan(narrow.before.period);
  expect(narrow.after.cells).toBeLessThan(wide.after.cells);
  expect(areEquivalent(context, randomNetwork({ seed }).blif, (await duplicated(network, {})).blif)).toBe(true);
});

test("it keeps every rule on a mapped network", async () => {
  await checkTransform("gate-duplication", { designs: [await mapped(3)] });
});

test("it takes no net over a limit", async () => {
  const free = await duplicated(randomDesign(), {});
  const limited = await duplicated(randomDesign().sdc("set_max_fanout 3 [current_design]"), {});
  expect(limited.after.violations).toBeLessThanOrEqual(limited.before.violations);
  expect(limited.after.cells).toBeLessThan(free.after.cells);
});
