import { Value } from "typebox/value";
import { expect, test } from "vitest";
import { Random } from "../../../core/base/random.ts";
import { LUT } from "../../../plugins/fpga/common/layout.ts";
import { Embedder } from "../../../plugins/fpga/replication-tree/embedding.ts";
import { straightPeriodNs } from "../../../plugins/fpga/replication-tree/lower-bound.ts";
import { cheapestWithin, Optimizer } from "../../../plugins/fpga/replication-tree/optimizer.ts";
import { schema } from "../../../plugins/fpga/replication-tree/options.ts";
import { replicate, slowestPathsTree } from "../../../plugins/fpga/replication-tree/tree.ts";
import { placedLuts, randomRows, randomTiles, runFpga, timingOf } from "../../support/fpga.ts";
import { areEquivalent } from "../../support/networks.ts";

const optimize = (timing, options) =>
  new Optimizer(timing, new Random(1), { ...Value.Default(schema, {}), ...options }).run(async () => true);
const signatureOf = ({ cost, arrivalsNs }) => [cost, ...arrivalsNs];

test("the paper's Fig. 7, whose wire delay is quadratic", () => {
  const slots = (left, right) => ({ left, right, bottom: 0, top: 0 });
  const common = { stageNs: (dx) => dx ** 2 + 1, dueNs: () => Infinity };
  const x = { ...common, children: [], leaves: [(at) => at ** 2 + 1], region: slots(1, 3), costAt: (at) => 2 * at };
  const sink = { ...common, children: [0], leaves: [], region: slots(4, 4), costAt: () => 0 };
  const front = new Embedder(1, 4).embed([x, sink]);
  expect(front.map(signatureOf)).toEqual([
    [5, 12],
    [6, 10],
  ]);
  expect([15, 11, 9].map((boundNs) => front[cheapestWithin(front, boundNs)].tiles[0].x)).toEqual([1, 2, 2]);
});

/** A tree of up to four gates and a fixed root on a grid of 4 × 4, with random costs and some tiles blocked. */
function randomGates(random, count) {
  const parents = Array.from({ length: count }, (_, gate) => gate + 1 + random.below(count - gate));
  return Array.from({ length: count + 1 }, (_, gate) => {
    const children = parents.flatMap((parent, child) => (parent === gate ? child : []));
    const delayNs = 1 + random.below(3);
    const leaves = Array.from({ length: random.below(2) + Number(children.length === 0) }, () => {
      const [atX, atY, startNs] = [random.below(4), random.below(4), random.below(5)];
      return (x, y) => startNs + Math.abs(x - atX) + Math.abs(y - atY) + delayNs;
    });
    const costs = Array.from({ length: 16 }, () =>
      gate < count && random.below(8) === 0 ? Infinity : random.below(9),
    );
    const [x, y] = [random.below(4), random.below(4)];
    const region = gate < count ? { left: 0, right: 3, bottom: 0, top: 3 } : { left: x, right: x, bottom: y, top: y };
    const stageNs = (dx, dy) => dx + dy + delayNs;
    return { children, leaves, region, costAt: (atX, atY) => costs[4 * atY + atX], stageNs, dueNs: () => Infinity };
  });
}

/** The cost of a placement, and then all of its paths, latest first. */
function evaluate(gates, tiles) {
  let cost = 0;
  const paths = [];
  for (const [gate, { children, leaves, costAt, stageNs }] of gates.entries()) {
    const { x, y } = tiles[gate];
    cost += costAt(x, y);
    paths[gate] = leaves.map((leaf) => leaf(x, y));
    for (const child of children) {
      const [dx, dy] = [Math.abs(tiles[child].x - x), Math.abs(tiles[child].y - y)];
      cost += dx + dy;
      for (const ns of paths[child]) paths[gate].push(ns + stageNs(dx, dy));
    }
  }
  return [cost, ...paths.at(-1).sort((a, b) => b - a), ...Array(5).fill(-Infinity)];
}

test("the front equals that of every placement, for Lex-1 to Lex-5", () => {
  const compare = (a, b) =>
    a.map((value, i) => (value === b[i] ? 0 : value - b[i])).find((difference) => difference) ?? 0;
  for (let seed = 0; seed < 24; seed++) {
    const count = seed < 3 ? 4 : 1 + (seed % 3);
    const gates = randomGates(new Random(seed), count);
    const root = { x: gates[count].region.left, y: gates[count].region.bottom };
    const bestByCost = [];
    for (let code = 0; code < 16 ** count; code++) {
      const tiles = gates.map((_, gate) =>
        gate < count ? { x: (code >> (4 * gate)) & 3, y: (code >> (4 * gate + 2)) & 3 } : root,
      );
      const signature = evaluate(gates, tiles);
      const [cost] = signature;
      if (cost < Infinity && !(bestByCost[cost] && compare(bestByCost[cost], signature) <= 0))
        bestByCost[cost] = signature;
    }
    const fastestNs = new Set();
    for (let lex = 1; lex <= 5; lex++) {
      const wanted = [];
      for (const signature of bestByCost.filter(Boolean).map((all) => all.slice(0, 1 + lex)))
        if (wanted.length === 0 || compare(signature.slice(1), wanted.at(-1).slice(1)) < 0) wanted.push(signature);
      const front = new Embedder(lex).embed(gates);
      expect(front.map(signatureOf)).toEqual(wanted);
      expect(front.map(({ tiles }) => evaluate(gates, tiles).slice(0, 1 + lex))).toEqual(wanted);
      fastestNs.add(front.at(-1).arrivalsNs[0]);
    }
    expect(fastestNs.size).toBe(1);
  }
});

test("the tree holds the LUTs within ε of the slowest path, each once", () => {
  const rows = [
    "input i 0 1",
    "lut a 1 1 i",
    "lut slow 1 5 a",
    "lut quick 2 3 a",
    "lut b 4 1 slow quick",
    "output y 8 1 b",
  ];
  const { timing, ids } = timingOf(rows);
  const namesWithin = (epsilonNs) =>
    slowestPathsTree(timing, ids.y, epsilonNs, 10)
      .nodes.map((node) => Object.keys(ids)[node])
      .sort();
  expect(namesWithin(3)).toEqual(["a", "b", "slow", "y"]);
  expect(namesWithin(4)).toEqual(["a", "b", "quick", "slow", "y"]);
});

test("embedding every copy on its original changes nothing", () => {
  for (let seed = 0; seed < 30; seed++) {
    const random = new Random(seed);
    const { timing, layout } = timingOf(randomRows(random, randomTiles(random, 30)));
    const describe = () =>
      layout
        .nodes()
        .map(
          (node) =>
            `${layout.classOf[node]} ${layout.tileOf(node)} ${layout.driversOf(node).map((from) => layout.classOf[from])}`,
        )
        .sort();
    const [before, { periodNs }] = [describe(), timing];
    const tree = slowestPathsTree(timing, random.pick(timing.ends), 10, 20);
    replicate(
      timing,
      tree,
      tree.nodes.map((node) => layout.spotOf(node)),
    );
    expect([describe(), timing.update()]).toEqual([before, periodNs]);
  }
});

test("the lower bound is the slowest path if all ran straight", () => {
  for (let seed = 0; seed < 20; seed++) {
    const random = new Random(seed);
    const { timing, layout } = timingOf(randomRows(random, randomTiles(random, 12)));
    const lengths = (node, end) =>
      layout.inputCount[node] === 0
        ? [layout.distance(node, end)]
        : layout
            .driversOf(node)
            .flatMap((from) => lengths(from, end).map((ns) => ns + Number(layout.kind[node] === LUT)));
    expect(straightPeriodNs(timing)).toBeCloseTo(Math.max(...timing.ends.flatMap((end) => lengths(end, end))), 9);
  }
});

test("the paper's Fig. 3: a detour that is straight at each LUT straightens in one iteration", async () => {
  const { timing } = timingOf(["input s 1 0", "lut a 1 5 s", "lut b 7 5 a", "output t 7 0 b"]);
  expect(timing.periodNs).toBe(16 + 2);
  await optimize(timing, { iterations: 1, step: 1 });
  expect(timing.periodNs).toBe(8 + 2);
});

test("the paper's Fig. 15: reconvergence stalls Lex-1, and yields to Lex-3 in two iterations", async () => {
  // From e, the ways to f through d and through g are straight and equally slow. Where e stands is the detour.
  // u spreads the inputs' nets, so that moving e saves no wire.
  const rows = [
    "input b 1 0",
    "input c 3 0",
    "lut e 7 4 b c",
    "lut d 7 3 e",
    "lut g 7 2 e",
    "register f 7 1 d g",
    "lut u 7 7 b c",
  ];
  const periodAfter = async (lex, iterations) => {
    const { timing } = timingOf(rows, { fixed: ["f"] });
    await optimize(timing, { lex, iterations, step: 1, reach: 8, replicaCost: 100, unify: "faster" });
    return timing.periodNs;
  };
  expect(await periodAfter(1, 0)).toBe(13 + 3);
  expect(await periodAfter(1, 4)).toBe(13 + 3);
  expect(await periodAfter(3, 2)).toBe(7 + 3);
});

test("a flip-flop that is stuck at the end of a straight path moves", async () => {
  const rows = ["input a 0 1", "lut g 1 1 a", "register q 7 1 g", "output y 0 2 q"];
  const periodAfter = async (iterations) => {
    const { timing } = timingOf(rows);
    await optimize(timing, { iterations });
    return timing.periodNs;
  };
  expect(await periodAfter(1)).toBe(9);
  expect(await periodAfter(40)).toBe(4);
});

test("on a full grid it only moves LUTs, and stops cleanly", async () => {
  const random = new Random(2);
  const { timing, layout } = timingOf(randomRows(random, randomTiles(random, 49)));
  const { periodNs } = timing;
  expect((await optimize(timing, { patience: 20 })).stopped).toBe("no more gain");
  expect(timing.periodNs).toBeLessThan(periodNs);
  expect(
    new Set(
      layout
        .nodes()
        .filter((node) => layout.kind[node] === LUT)
        .map((node) => layout.tileOf(node)),
    ).size,
  ).toBe(49);
  expect(layout.copiesLeft).toBe(10);
});

test("replicas keep the function, and the wire stays within its limit", async (context) => {
  const design = await placedLuts();
  const flowOf = (wireIncrease) => [
    { use: "replication-tree", with: { iterations: 15, replicaCost: 0, lutIncrease: 0.3, wireIncrease } },
  ];
  const [free, limited] = [await runFpga(design, flowOf(1)), await runFpga(design, flowOf(0.02))];
  expect(free.after.luts).toBeGreaterThan(free.before.luts);
  expect(free.after.hpwlUm).toBeGreaterThan(1.02 * free.before.hpwlUm);
  expect(limited.after.hpwlUm).toBeLessThanOrEqual(1.02 * free.before.hpwlUm);
  expect(areEquivalent(context, design.blif, free.files.blif)).toBe(true);
});
