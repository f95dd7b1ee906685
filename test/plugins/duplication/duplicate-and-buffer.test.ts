import { checkTransform, DesignBuilder, openDesign, randomDesign } from "tauten/testing";
import { describe, expect, test } from "vitest";
import { Random } from "../../../core/base/random.ts";
import { candidatesFor } from "../../../plugins/duplication/duplicate-and-buffer/candidates.ts";
import { duplicate } from "../../../plugins/duplication/duplicate-and-buffer/duplication.ts";
import { thin } from "../../../plugins/duplication/duplicate-and-buffer/front.ts";
import { cluster, kMeans } from "../../../plugins/duplication/duplicate-and-buffer/k-means.ts";
import {
  bufferTrees,
  overRanges,
  polarOrder,
  stagesOf,
} from "../../../plugins/duplication/duplicate-and-buffer/ordered-trees.ts";
import { secondSmallestInverter, siteCount } from "../../../plugins/duplication/duplicate-and-buffer/repeater-chain.ts";

const point = (xUm, yUm) => ({ xUm, yUm });
const distance = (a, b) => Math.abs(a.xUm - b.xUm) + Math.abs(a.yUm - b.yUm);
const sinkAt = (x, y, more = {}) => ({ ...point(x, y), loadFf: 2, requiredNs: 0, isInverted: false, ...more });
const gateOf = (intrinsicNs, nsPerFf, more = {}) => ({ intrinsicNs, nsPerFf, maxLoadFf: Infinity, ...more });
const ORIGIN = point(0, 0);
const WIRE = { ohmPerUm: 2.71, ffPerUm: 0.19 };
const REPEATERS = [
  gateOf(0.008, 0.002, { inputFf: 2, inverts: true, areaUm2: 1 }),
  gateOf(0.02, 0.001, { inputFf: 1.5, inverts: false, areaUm2: 2 }),
];
const TECHNOLOGY = { wire: WIRE, repeaters: REPEATERS, referenceRepeater: REPEATERS[0], solutions: 8, ffPerUm2: 0 };
const randomSinks = (random, count, sizeUm) =>
  Array.from({ length: count }, () =>
    sinkAt(random.below(sizeUm) - sizeUm / 4, random.below(sizeUm) - sizeUm / 4, {
      loadFf: 1 + random.below(20),
      requiredNs: 0.1 * random.fraction(),
      isInverted: random.below(3) === 0,
    }),
  );

describe("the interval programme", () => {
  test("five sinks take 4, 6, 6 and 4 splits, which cover 14 topologies", () => {
    const splitsBySize = [0, 0, 0, 0];
    const trees = overRanges(
      [..."12345"].map((leaf) => [leaf]),
      (splits, from, to) => {
        splitsBySize[to - from - 1] += splits.length;
        return splits.flatMap(([left, right]) => left.flatMap((a) => right.map((b) => `(${a}${b})`)));
      },
    );
    expect(splitsBySize).toEqual([4, 6, 6, 4]);
    expect(new Set(trees.filter((tree) => tree.replace(/\D/g, "") === "12345")).size).toBe(14);
  });

  test.each([2, 9, 30])("%i sinks take (n³ − n) / 6 merges", (n) => {
    let merges = 0;
    overRanges(Array(n).fill(0), (splits) => (merges += splits.length));
    expect(merges).toBe((n ** 3 - n) / 6);
  });

  test("a millimetre of the paper's wire has 11 sites for a 2 kΩ, 2 fF inverter, the second smallest", () => {
    const inverters = [4, 1, 2].map((size) => gateOf(0, 0.004 / size, { inputFf: size, areaUm2: size, inverts: true }));
    const referenceRepeater = secondSmallestInverter([REPEATERS[1], ...inverters]);
    expect(referenceRepeater).toBe(inverters[2]);
    expect(siteCount(1000, { wire: WIRE, referenceRepeater })).toBe(11);
  });

  test("sinks are ordered by angle from the widest gap, and by distance on one ray", () => {
    const ordered = [point(1, -5), point(4, -1), point(2, 2), point(6, 6), point(0, 3)];
    expect(polarOrder(ORIGIN, new Random(1).shuffle([...ordered]))).toEqual(ordered);
  });

  /** Every [required time, load, polarity] of every choice of repeaters on an edge. Nothing is pruned. */
  function allChains(ways, end, start) {
    const steps = siteCount(distance(end, start), TECHNOLOGY) + 1;
    const [ohm, ff] = [WIRE.ohmPerUm, WIRE.ffPerUm].map((perUm) => (perUm * distance(end, start)) / steps);
    let reached = ways;
    for (let step = 0; step < steps; step++) {
      reached = reached
        .map(([ns, load, polarity]) => [ns - 1e-6 * ohm * (ff / 2 + load), load + ff, polarity])
        .flatMap(([ns, load, polarity]) => [
          [ns, load, polarity],
          ...REPEATERS.map((r) => [ns - r.intrinsicNs - r.nsPerFf * load, r.inputFf, polarity !== r.inverts]),
        ]);
    }
    return reached;
  }

  function allTrees(sinks, from) {
    const nearest = (values) => Math.min(Math.max(0, Math.min(...values)), Math.max(...values));
    const root = point(nearest(sinks.map(({ xUm }) => xUm)), nearest(sinks.map(({ yUm }) => yUm)));
    const ways = sinks.length === 1 ? [[sinks[0].requiredNs, sinks[0].loadFf, sinks[0].isInverted]] : [];
    for (let split = 1; split < sinks.length; split++) {
      const [left, right] = [sinks.slice(0, split), sinks.slice(split)].map((part) => allTrees(part, root));
      for (const a of left)
        for (const b of right) if (a[2] === b[2]) ways.push([Math.min(a[0], b[0]), a[1] + b[1], a[2]]);
    }
    return allChains(ways, root, from);
  }

  test("with Pareto pruning alone it equals enumeration, and clustered pruning never beats that", () => {
    const random = new Random(1);
    let losses = 0;
    for (let round = 0; round < 60; round++) {
      const count = 2 + (round % 3);
      const sinks = randomSinks(random, count, [240, 100, 48][count - 2]);
      const ways = allTrees(polarOrder(ORIGIN, sinks), ORIGIN);
      for (const [polarity, nsPerFf] of [
        [0, 0.0005],
        [0, 0.002],
        [1, 0.0005],
        [1, 0.01],
      ]) {
        const best = ways.reduce(
          (most, [ns, load, p]) => (p === (polarity === 1) ? Math.max(most, ns - nsPerFf * load) : most),
          -Infinity,
        );
        const [exact, clustered] = [Infinity, 2].map((solutions) => {
          const front = bufferTrees(ORIGIN, sinks, [...sinks.keys()], { ...TECHNOLOGY, solutions })[polarity];
          return Math.max(...front.map(({ requiredNs, loadFf }) => requiredNs - nsPerFf * loadFf));
        });
        expect(exact).toBeCloseTo(best, 12);
        expect(clustered).toBeLessThanOrEqual(best + 1e-12);
        losses += Number(clustered < best - 1e-9);
      }
    }
    expect(losses).toBeGreaterThan(0);
  });

  test.each([5, 30, 31, 200])(
    "each of %i sinks is driven once, at its polarity; over 30, through buffered clusters",
    (count) => {
      const sinks = randomSinks(new Random(count), count, 200);
      const fronts = bufferTrees(ORIGIN, sinks, [...sinks.keys()], { ...TECHNOLOGY, ffPerUm2: 0.3 });
      for (const [polarity, front] of fronts.entries()) {
        expect(front.length).toBeGreaterThan(0);
        for (const stages of front.map((solution) => stagesOf(solution, ORIGIN))) {
          const isInverted = ({ parent, repeater }) =>
            parent < 0 ? polarity === 1 : isInverted(stages[parent]) !== REPEATERS[repeater].inverts;
          const served = stages.flatMap((stage) => stage.sinks.map((sink) => [sink, isInverted(stage)]));
          expect(served.sort(([a], [b]) => a - b)).toEqual(sinks.map((sink, i) => [i, sink.isInverted]));
          if (count > 30) expect(stages[0].sinks).toEqual([]);
        }
      }
    },
  );

  test("thinning keeps both ends, and one solution from each clump between", () => {
    const front = [0, 1, 2, 40, 41, 42, 70, 71, 72, 98, 99, 100].map((at) => ({
      loadFf: at,
      requiredNs: at / 1000,
      areaUm2: 0,
    }));
    expect(thin(front, 4, 0).map(({ loadFf }) => loadFf)).toEqual([0, 41, 71, 100]);
  });
});

describe("duplication", () => {
  const fanin = {
    ...point(-40, 0),
    box: { leftUm: -40, rightUm: -40, bottomUm: 0, topUm: 0 },
    nsPerFf: 0.0002,
    pinFf: 2,
    marginNs: 0,
    siblingSlackNs: Infinity,
  };
  const gate = { ...ORIGIN, drive: gateOf(0, 0.004), fanins: [fanin] };
  const pairs = [sinkAt(20, 40), sinkAt(20, 44), sinkAt(20, -40), sinkAt(20, -44)];

  test("Fig. 4: from centres at A and B, {A}, {B, C, D} becomes {A, B}, {C, D}", () => {
    const centres = [0, 0, 2, 0];
    expect(kMeans([0, 0, 2, 0, 8, 1, 9, -1], centres)).toEqual([0, 0, 1, 1]);
    expect(centres).toEqual([1, 0, 8.5, 0]);
  });

  test("at the fixpoint each sink is nearest its own centroid, and sinks that coincide are still divided", () => {
    const random = new Random(2);
    for (let round = 0; round < 100; round++) {
      const sinks = randomSinks(random, 3 + random.below(40), 1000);
      const groups = cluster(sinks, 2 + (round % 2)).map((group) => group.map((i) => sinks[i]));
      const mean = (group, key) => group.reduce((sum, sink) => sum + sink[key], 0) / group.length;
      const gap = (sink, group) => Math.hypot(sink.xUm - mean(group, "xUm"), sink.yUm - mean(group, "yUm"));
      expect(groups.flat()).toHaveLength(sinks.length);
      expect(
        groups.every((own) => own.every((sink) => groups.every((other) => gap(sink, own) <= gap(sink, other)))),
      ).toBe(true);
    }
    expect(cluster([ORIGIN, ORIGIN, ORIGIN], 2)).toEqual([[0, 2], [1]]);
  });

  test("each copy stands midway between the fanins and its own sinks", () => {
    expect(duplicate(gate, pairs, WIRE)).toMatchObject([
      { ...point(-10, 21), members: [0, 1] },
      { ...point(-10, -21), members: [2, 3] },
    ]);
  });

  test("the critical copy hands its idle sinks to the other", () => {
    const sinks = [sinkAt(20, 12, { requiredNs: -0.2 }), sinkAt(20, 10), sinkAt(22, 10), sinkAt(20, -10)];
    expect(duplicate(gate, sinks, WIRE).map(({ members }) => members.toSorted())).toEqual([[0], [1, 2, 3]]);
  });

  const problemOf = (sinks, more = {}) => ({
    gate,
    areaUm2: 1,
    complements: [],
    canDuplicate: true,
    directSinks: sinks,
    leaves: sinks,
    repeatersUm2: 0,
    nsPerUm2: 0,
    technology: TECHNOLOGY,
    ...more,
  });

  test("all three candidates are offered, and duplicates pay for their load on the fanins", () => {
    const strong = { ...gate, drive: gateOf(0, 0.001) };
    const kindsWith = (more) =>
      candidatesFor(problemOf(pairs, { gate: { ...strong, fanins: [{ ...fanin, ...more }] } })).map(({ kind }) => kind);
    expect(kindsWith({}).toSorted()).toEqual(["both", "buffer", "duplicate"]);
    expect(kindsWith({}).at(-1)).toBe("buffer");
    expect(kindsWith({ nsPerFf: 0.01 })[0]).toBe("buffer");
    expect(kindsWith({ siblingSlackNs: -0.1 })[0]).toBe("buffer");
  });

  test("a gate whose sinks all take its inverse gives way to its complement", () => {
    const complements = [{ drive: gateOf(0, 0.001), areaUm2: 1, pinsFf: [2] }];
    const [{ copies }] = candidatesFor(problemOf([sinkAt(5, 0, { isInverted: true })], { complements }));
    expect(copies).toMatchObject([{ complement: 0, stages: [{ sinks: [0] }] }]);
  });
});

describe("on a design", () => {
  const cellsOf = (design) => design.instances().map((instance) => design.cellOf(instance).name.split("_")[0]);

  test.each([6, 7, 8])("seed %i: the period and TNS fall, and a refused edit leaves no trace", async (seed) => {
    const open = (plugins) =>
      openDesign(randomDesign({ seed, gateCount: 50, periodNs: 0.2 }), { flow: "duplicate-and-buffer", plugins });
    const { before, after, steps } = await (await open([])).run();
    expect(steps[0].outcome).toBe("kept");
    expect(after.periodNs).toBeLessThan(0.95 * before.periodNs);
    expect(after.tnsNs).toBeGreaterThan(before.tnsNs);

    let refusals = 0;
    const refusing = await open([
      { name: "no", apiVersion: 1, hooks: (hooks) => hooks.acceptChange.tap("no", () => `refusal ${++refusals}`) },
    ]);
    const snapshot = refusing.design.snapshot();
    expect((await refusing.run()).steps[0].outcome).toBe("unchanged");
    expect(refusals).toBeGreaterThan(0);
    expect(refusing.design.snapshot()).toEqual(snapshot);
  });

  /** An AND gate that is inverted again, on the way to a late output. */
  const invertedAnd = () =>
    new DesignBuilder({ periodNs: 0.01, sizeUm: 12 })
      .input("a")
      .input("b")
      .output("y")
      .gate("u", "AND2_X1", { A: "a", B: "b", Y: "n" })
      .gate("v", "INV_X1", { A: "n", Y: "y" });

  test.each(["duplicate-and-buffer", { use: "lagrangian", with: { moves: ["complement"] } }])(
    "%j turns AND and an inverter into NAND",
    async (step) => {
      const project = await openDesign(invertedAnd(), { config: { flow: [step] } });
      expect((await project.run()).steps[0].outcome).toBe("kept");
      expect(cellsOf(project.design)).toEqual(["NAND2"]);
    },
  );

  test("a gate that feeds itself is left in place by the whole family", async () => {
    const ring = invertedAnd().output("z", "m").gate("w", "AND2_X1", { A: "y", B: "k", Y: "l" });
    ring.gate("x", "INV_X1", { A: "l", Y: "m" }).gate("back", "INV_X1", { A: "m", Y: "k" });
    const flow = [
      "duplicate-and-buffer",
      "cloning",
      { use: "lagrangian", with: { moves: ["complement", "duplicate", "merge"], sweeps: 2 } },
    ];
    const project = await openDesign(ring, { config: { flow } });
    expect((await project.run()).steps.map(({ reason, fault }) => fault && reason)).toEqual(flow.map(() => undefined));
    expect(project.design.findInstance("w")).toBeDefined();
  });

  test.each(["complement", "duplicate"])("the move %s keeps every rule, and gains by itself", async (move) => {
    const designs = [randomDesign({ seed: 4, gateCount: 60, periodNs: 0.2 })];
    const [{ before, after }] = await checkTransform("lagrangian", { options: { moves: [move], sweeps: 4 }, designs });
    expect(after.periodNs).toBeLessThan(before.periodNs);
  });
});
