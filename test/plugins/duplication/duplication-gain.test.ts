import { openDesign, randomDesign, randomNetwork } from "tauten/testing";
import { expect, test } from "vitest";
import { writeBlif } from "../../../core/formats/logic/blif-writer.ts";
import { extractNetwork } from "../../../plugins/duplication/duplication-gain/extract.ts";
import { duplicateByGain, gainOf, optimize } from "../../../plugins/duplication/duplication-gain/gain.ts";
import { Network } from "../../../plugins/duplication/duplication-gain/network.ts";
import { areEquivalent } from "../../support/networks.ts";

const D = 0.2;
const gate = (...fanins) => ({ fanins, canDuplicate: true });

/** A source that switches at 0 feeds x, x feeds only v, and v feeds a sink for each of `dues`. */
function chain(dues) {
  const sinks = dues.map((due) => ({ fanins: [2], due }));
  const network = new Network([{ fanins: [], start: -D }, gate(0), gate(1), ...sinks], D);
  return { network, v: network.nodes[2], sinks: network.nodes.slice(3) };
}

async function networkOf(seed) {
  const { timer } = await openDesign(randomNetwork({ seed, gateCount: 120 }));
  return { timer, network: new Network(extractNetwork(timer, D).nodes, D) };
}

test.each([
  [2, 2.6, 2.6, 2.6],
  [3, 2.8, 2.6, 2.8],
  [5, 3.2, 2.6, 3.2],
])("with %i fanouts, %f becomes %f through the copy and %f through the original", (count, before, copied, original) => {
  const { network, v, sinks } = chain(Array(count).fill(0));
  expect(v.arrival).toBeCloseTo(before);
  network.duplicate(v, sinks[0], 0);
  expect(sinks[0].arrival).toBeCloseTo(copied);
  expect(sinks[1].arrival).toBeCloseTo(original);
});

test("as in Figure 1, one copy of a gate with three fanouts raises the slack by 0.2", () => {
  const { network, sinks } = chain([4, 2.8, 4]);
  expect(network.worstSlack).toBeCloseTo(0);
  expect(optimize(network, { epsilon: 0.2, passes: 9 })).toMatchObject({
    duplications: [{ node: 2, fanout: sinks[1].id, worstSlack: expect.closeTo(0.2) }],
    bestCount: 1,
  });
});

test("the gain is equation 3, and nothing at two fanouts", () => {
  const gainWith = (dues) => gainOf(chain(dues).network, chain(dues).v).gain;
  expect(gainWith([0, 5])).toBe(0);
  // v is two levels from the inputs and one from the outputs, and a sink has no other input.
  expect(gainWith([0, 0.1, 5, 5])).toBeCloseTo(2 * 0.1 + 1 * 0.4);
  expect(gainWith([0, 5, 5, 5])).toBeCloseTo(2 * 0.4 + 1 * 0.4);
  // Here v arrives at 1.6, and the other input of its tightest fanout 0.1 sooner or later. The difference keeps its sign.
  for (const lead of [0.1, -0.1]) {
    const sources = [-D, 1.6 - lead - D].map((start) => ({ fanins: [], start }));
    const sinks = [3, 2, 2].map((fanin) => ({ fanins: [fanin], due: 0 }));
    const network = new Network([...sources, gate(0), gate(2, 1), ...sinks], D);
    expect(gainOf(network, network.nodes[2]).gain).toBeCloseTo(1 * 0.2 + 2 * lead);
  }
});

test("a gate is copied again while it gains, and gates that are not critical are left alone", () => {
  const { network } = chain([0, 0.1, 0.2, 9, 9, 9, 9]);
  expect([...duplicateByGain(network, 0)].map(({ fanout }) => fanout)).toEqual([3]);
  expect([...duplicateByGain(chain([0, 0.1, 0.2, 9, 9, 9, 9]).network, 0.25)].map(({ fanout }) => fanout)).toEqual([
    3, 4, 5,
  ]);
});

test.for([1, 2, 3, 4])("on network %i, times after each copy equal a fresh trace", async (seed) => {
  const { network, timer } = await networkOf(seed);
  const times = () => network.nodes.map(({ arrival, required }) => [arrival, required]);
  expect(network.worstSlack).toBeCloseTo(timer.worstSlackNs);
  let before = times();
  let count = 0;
  for (const { node } of duplicateByGain(network, 3)) {
    const [original, copy] = [network.nodes[node], network.nodes.at(-1)];
    expect(copy.fanouts).toHaveLength(1);
    // The fanins are slower by d for each copied input; if one feeds another, by more.
    const lag = Math.max(...original.fanins.map((fanin) => network.nodes[fanin].arrival)) - (before[node][0] - 1);
    if (Math.abs(lag + D * original.fanouts.length) < 1e-9) {
      expect(original.arrival).toBeCloseTo(before[node][0]);
      expect(before[node][0] - copy.arrival).toBeCloseTo(D * (original.fanouts.length + 1 - 2));
      count++;
    }
    before = times();
    network.trace();
    expect(before).toEqual(times());
  }
  expect(count).toBeGreaterThan(2);
});

test.for([1, 2])("on network %i it gains, keeps the logic and stays within a limit on area", async (seed, context) => {
  const network = randomNetwork({ seed, gateCount: 120 });
  const flow = [{ use: "nand-decompose" }, "duplication-gain"];
  const project = await openDesign(network, { config: { flow } });
  const { before, after, stats } = (await project.run()).steps[1];
  expect(after.period).toBeLessThan(before.period);
  expect(after.cells - before.cells).toBe(stats.kept);
  expect(areEquivalent(context, network.blif, writeBlif(project.design))).toBe(true);

  const objective = { limits: { areaIncrease: 0.02 } };
  const limited = await (await openDesign(network, { config: { flow: ["duplication-gain"], objective } })).run();
  expect(limited.after.period).toBeLessThan(limited.before.period);
  expect(limited.after.cells).toBeLessThanOrEqual(1.02 * limited.before.cells);
});

test("a mapped design is refused before anything runs", async () => {
  const project = await openDesign(randomDesign({ gateCount: 5 }), { config: { flow: ["duplication-gain"] } });
  expect(() => project.check()).toThrow(/needs "unmapped"/);
});
