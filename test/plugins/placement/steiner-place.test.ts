import { NONE, RISE } from "tauten";
import { SiteIndex } from "tauten/physical";
import { DesignBuilder, openDesign, randomDesign } from "tauten/testing";
import { KeptTrees, NS_PER_OHM_FF } from "tauten/timing";
import { describe, expect, test } from "vitest";
import { Random } from "../../../core/base/random.ts";
import { isMovable } from "../../../plugins/placement/common/movable-gates.ts";
import { timingWindow } from "../../../plugins/placement/common/timing-window.ts";
import { pinsOfCriticalPaths } from "../../../plugins/placement/steiner-place/critical-paths.ts";
import { ElmoreNet } from "../../../plugins/placement/steiner-place/elmore-net.ts";
import { formulate, routeOf } from "../../../plugins/placement/steiner-place/formulation.ts";
import {
  FIXED_POINT,
  parentsFirst,
  steinerNode,
  xUmOf,
  yUmOf,
} from "../../../plugins/placement/steiner-place/movable-tree.ts";
import { correctTopology, optimize } from "../../../plugins/placement/steiner-place/optimize.ts";
import { EXIT, PathLateness, slackOf } from "../../../plugins/placement/steiner-place/program.ts";
import { reattached } from "../../../plugins/placement/steiner-place/reattach.ts";
import { findMerge, merged } from "../../../plugins/placement/steiner-place/topology-correction.ts";

const range = (count) => Array.from({ length: count }, (_, i) => i);
const fixedPin = (parent, dxUm, dyUm, loadFf = 0) => ({ parent, point: FIXED_POINT, dxUm, dyUm, loadFf, isPin: true });
const cellPin = (parent, point, loadFf = 0) => ({ parent, point, dxUm: 0, dyUm: 0, loadFf, isPin: true });

/** Wire with a resistance `r` and a capacitance `c` for each unit of length, in units whose product is a delay. */
function wireOf(r, c, smoothingUm = 1e-9) {
  const wire = { ohmPerUm: r / NS_PER_OHM_FF, ffPerUm: c };
  return { horizontal: wire, vertical: wire, smoothingUm };
}

/** Paths start at time 0 at the first net. A branch is [net, node, driver resistance, next net, intrinsic delay]. */
function programOf(wire, trees, branches, positionsUm, [lowUm, highUm] = [-Infinity, Infinity]) {
  return {
    wire,
    trees,
    positionsUm,
    priceNsPerFf: trees.map(() => 0),
    entryNs: range(2 * trees.length).map((vertex) => (vertex === 0 ? 0 : -Infinity)),
    branches: branches.map(([net, node, driverNsPerFf, next, intrinsicNs = 0]) => ({
      from: 2 * net,
      to: next === EXIT ? EXIT : 2 * next,
      node,
      driverNsPerFf,
      intrinsicNs,
    })),
    lowerUm: positionsUm.map(() => lowUm),
    upperUm: positionsUm.map(() => highUm),
  };
}

function randomTree(random, size) {
  const tree = range(size).map((node) =>
    random.below(3) === 0 && node > 0
      ? fixedPin(random.below(node), random.below(40), random.below(40), random.fraction())
      : cellPin(node === 0 ? -1 : random.below(node), node, random.fraction()),
  );
  return { tree, positionsUm: range(2 * size).map(() => 40 * random.fraction()) };
}

const spansOf = (tree, positionsUm) =>
  parentsFirst(tree)
    .slice(1)
    .flatMap((node) =>
      [xUmOf, yUmOf].map((at) => Math.abs(at(tree[node], positionsUm) - at(tree[tree[node].parent], positionsUm))),
    );
const lengthOf = (tree, positionsUm) => spansOf(tree, positionsUm).reduce((sum, span) => sum + span, 0);

describe("the delay model", () => {
  test("eq. 5 with every value 1 gives 20, and its three π segments add 1.5", () => {
    const joint = (parent, xUm) => ({ ...fixedPin(parent, xUm, 0), isPin: false });
    const tree = [
      fixedPin(-1, 0, 0),
      joint(0, 1),
      fixedPin(1, 1, 1, 1),
      joint(1, 2),
      fixedPin(3, 3, 0, 1),
      fixedPin(3, 2, 1, 1),
    ];
    const net = new ElmoreNet(tree, wireOf(1, 1));
    net.moveTo(new Float64Array(0));
    expect(net.delayNs(4, 1)).toBeCloseTo(8 + 7 + 4 + 1 + 1.5, 6);
  });

  test("horizontal and vertical wire have their own constants", () => {
    const wire = { ...wireOf(2, 3), vertical: wireOf(5, 7).vertical };
    const net = new ElmoreNet([fixedPin(-1, 0, 0), fixedPin(0, 10, 1, 4)], wire);
    net.moveTo(new Float64Array(0));
    expect(net.delayNs(1, 1)).toBeCloseTo(37 + 4 + 25 * (37 / 2 + 4), 5);
  });

  test("smoothing overestimates each span by at most √β", () => {
    for (const spanUm of [0, 0.01, 0.3, 5, 1000]) {
      const wire = { ...wireOf(0, 1, 0.3), vertical: { ohmPerUm: 0, ffPerUm: 0 } };
      const net = new ElmoreNet([fixedPin(-1, 0, 0), fixedPin(0, -spanUm, 0)], wire);
      net.moveTo(new Float64Array(0));
      expect(net.loadFf).toBeGreaterThan(spanUm);
      expect(net.loadFf).toBeLessThanOrEqual(spanUm + 0.3);
    }
  });

  test("a path's gradient, with the price of wire, matches finite differences", () => {
    for (const seed of range(20)) {
      const random = new Random(seed);
      const [{ tree, positionsUm }, next] = [randomTree(random, 8), randomTree(random, 8)];
      const wire = { ...wireOf(0.3, 0.2, 0.5), vertical: wireOf(0.1, 0.4).vertical };
      const program = programOf(
        wire,
        [tree, next.tree],
        [
          [0, 7, 2, 1],
          [1, 5, 3, EXIT],
        ],
        positionsUm,
      );
      const lateness = new PathLateness({ ...program, priceNsPerFf: [0.5, 0.7] });
      const x = Float64Array.from(positionsUm);
      const gradient = new Float64Array(x.length);
      expect(lateness.evaluate(x)).toBeCloseTo(lateness.worst().linearize(gradient), 9);
      for (const [i, at] of x.entries())
        expect((lateness.evaluate(x.with(i, at + 1e-5)) - lateness.evaluate(x.with(i, at - 1e-5))) / 2e-5).toBeCloseTo(
          gradient[i],
          4,
        );
    }
  });
});

describe("the solver", () => {
  test.each([
    [1, 1, 1, 1],
    [1, 3, 2, 1],
    [4, 2, 1, 6],
    [1, 30, 1, 1],
    [30, 1, 1, 1],
  ])(
    "one cell between two pins, with R₁ %d, R₂ %d, C₁ %d and C₂ %d, ends where the closed form says",
    (r1, r2, c1, c2) => {
      const [r, c, lengthUm] = [0.1, 0.2, 100];
      const trees = [
        [fixedPin(-1, 0, 0), cellPin(0, 0, c1)],
        [cellPin(-1, 0), fixedPin(0, lengthUm, 0, c2)],
      ];
      const start = programOf(
        wireOf(r, c, 0.01),
        trees,
        [
          [0, 1, r1, 1],
          [1, 1, r2, EXIT],
        ],
        [20, 0],
        [0, lengthUm],
      );
      const bestUm = lengthUm / 2 + ((r2 - r1) * c + r * (c2 - c1)) / (2 * r * c);
      expect(optimize(start, 100).program.positionsUm[0]).toBeCloseTo(Math.min(Math.max(bestUm, 0), lengthUm), 1);
    },
  );

  /** A cell between a source and a Steiner point with two sinks, the second of which has `spareNs` more to spare. */
  const fork = (joint, positionsUm, spareNs = 0) =>
    programOf(
      wireOf(0.1, 0.2, 0.05),
      [
        [fixedPin(-1, 0, 10), cellPin(0, 0, 1)],
        [cellPin(-1, 0), joint, fixedPin(1, 30, 0, 4), fixedPin(1, 25, 30, 1)],
      ],
      [
        [0, 1, 1, 1],
        [1, 2, 2, EXIT],
        [1, 3, 2, EXIT, -spareNs],
      ],
      positionsUm,
      [0, 30],
    );

  test.each([0, 2, 50])(
    "one cell and one Steiner point do as well as grid search, with %d to spare on the side",
    (spareNs) => {
      const start = fork(steinerNode(0, 1), [3, 27, 8, 22], spareNs);
      const lateness = new PathLateness(start);
      const grid = range(13).map((i) => 2.5 * i);
      let leastNs = Infinity;
      for (const a of grid)
        for (const b of grid)
          for (const c of grid)
            for (const d of grid) leastNs = Math.min(leastNs, lateness.evaluate(Float64Array.of(a, b, c, d)));
      expect(-slackOf(optimize(start, 200, false).program)).toBeLessThan(1.002 * leastNs);
    },
  );

  test("freezing the Steiner point loses", () => {
    const frozen = optimize(fork({ ...fixedPin(0, 8, 22), isPin: false }, [3, 27]), 200, false);
    const free = optimize(fork(steinerNode(0, 1), [3, 27, 8, 22]), 200, false);
    expect(-slackOf(free.program)).toBeLessThan(0.8 * -slackOf(frozen.program));
  });

  test("a side branch holds a cell back, and ends with the critical output's slack", () => {
    const trees = [
      [fixedPin(-1, 0, 0), cellPin(0, 0, 1), fixedPin(0, -5, 0, 1)],
      [cellPin(-1, 0), fixedPin(0, 100, 0, 1)],
    ];
    const branches = [
      [0, 1, 1, 1],
      [1, 1, 30, EXIT],
    ];
    const [alone, guarded] = [branches, [...branches, [0, 2, 1, EXIT, 450]]].map(
      (some) => optimize(programOf(wireOf(0.1, 0.2, 0.01), trees, some, [10, 0], [0, 100]), 100).program,
    );
    const lateness = new PathLateness(guarded);
    lateness.evaluate(Float64Array.from(guarded.positionsUm));
    const [first, second, side] = guarded.branches.map((branch) => lateness.delayNs(branch));
    expect(alone.positionsUm[0]).toBeCloseTo(100, 1);
    expect(guarded.positionsUm[0]).toBeLessThan(50);
    expect(first + second).toBeCloseTo(side, 2);
  });
});

describe("topology correction", () => {
  /** Fig. 4b: the driver has gone with both Steiner points to its critical sink, and left two long side branches. */
  const stretched = [
    cellPin(-1, 0),
    steinerNode(0, 1),
    steinerNode(1, 2),
    fixedPin(2, 42, 0, 5),
    fixedPin(1, 0, 10, 1),
    fixedPin(2, 5, 14, 1),
  ];
  const figure = (sideNs) =>
    programOf(
      wireOf(0.1, 0.2, 0.1),
      [stretched],
      [
        [0, 3, 0.1, EXIT],
        [0, 4, 0.1, EXIT, sideNs],
      ],
      [38, 0, 39, 0, 40, 0],
    );

  test("Fig. 5: overlapping side branches merge, unless a side sink would then be the latest", () => {
    const { trees, positionsUm } = correctTopology(figure(-1000));
    expect(lengthOf(stretched, figure(0).positionsUm) - lengthOf(trees[0], positionsUm)).toBeGreaterThan(40);
    expect(trees[0][4].parent).toBe(trees[0][5].parent);
    expect(correctTopology(figure(0)).trees[0]).toBe(stretched);
    expect(optimize(figure(-1000), 1).merges).toBe(1);
  });

  test("it keeps a connected tree over the same pins, and shortens it by at least what it says", () => {
    let merges = 0;
    for (const seed of range(40)) {
      let { tree, positionsUm } = randomTree(new Random(seed), 9);
      for (let merge = findMerge(tree, positionsUm, 0.1); merge; merge = findMerge(tree, positionsUm, 0.1), merges++) {
        const beforeUm = lengthOf(tree, positionsUm);
        tree = merged(tree, merge, positionsUm.length / 2);
        positionsUm = [...positionsUm, merge.xUm, merge.yUm];
        expect(
          parentsFirst(tree)
            .filter((node) => tree[node].isPin)
            .sort(),
        ).toEqual(range(9));
        expect(lengthOf(tree, positionsUm)).toBeLessThan(beforeUm - merge.savedUm + 1e-9);
      }
    }
    expect(merges).toBeGreaterThan(100);
  });
});

test("reattaching moves pins to their cells, and slides a Steiner point only so far", () => {
  const places = [
    [0, 0],
    [10, 5],
    [20, -3],
  ];
  const design = { pinXUm: (pin) => places[pin][0], pinYUm: (pin) => places[pin][1] };
  const route = [
    [-1, 0],
    [0, NONE],
    [1, 1],
    [1, 2],
  ].map(([parent, pin]) => ({ parent, pin, xUm: 2, yUm: 1 }));
  expect(reattached(design, route, 3).map(({ xUm, yUm }) => [xUm, yUm])).toEqual([
    places[0],
    [5, 0],
    places[1],
    places[2],
  ]);
});

describe("on a design", () => {
  async function stated(smoothingUm) {
    const { design, timer } = await openDesign(randomDesign({ seed: 3, gateCount: 80 }));
    const kept = new KeptTrees(timer);
    timer.update();
    const pathPins = pinsOfCriticalPaths(timer, 3, 0, new Random(1));
    const cells = [...new Set([...pathPins].map((pin) => design.instanceOf(pin)))].filter((cell) =>
      isMovable(timer, cell),
    );
    const window = timingWindow(timer, cells, Infinity);
    const routes = window.map(({ driver, isDisturbed }) =>
      isDisturbed ? kept.treeOf(design.netOf(driver)) : undefined,
    );
    const freedom = { cells, pathPins, reachUm: 10, smoothingUm, movesSteinerPoints: true, wireNsPerUm: 0 };
    return { design, timer, kept, cells, pathPins, routes, program: formulate(timer, window, routes, freedom) };
  }

  function expectElmoreOf({ design, local }, { trees, positionsUm, wire }, routes) {
    for (const [index, route] of routes.entries()) {
      // The timer loads a pin with the mean of its rising and falling capacitances, and the program with the nominal one.
      const tree = trees[index].map((node, i) => {
        const pin = route?.[i]?.pin ?? NONE;
        if (pin === NONE || design.isPort(pin)) return node;
        const [riseFf, fallFf] = design.cellPinOf(pin).loadFf;
        expect(node.loadFf).toBeCloseTo((riseFf + fallFf) / 2, 0);
        return { ...node, loadFf: (riseFf + fallFf) / 2 };
      });
      const net = new ElmoreNet(tree, { ...wire, smoothingUm: 1e-9 });
      net.moveTo(Float64Array.from(positionsUm));
      for (const [node, { pin }] of route?.entries() ?? [])
        if (pin !== NONE && node > 0) expect(net.delayNs(node, 0) / local.elmoreNs(pin)).toBeCloseTo(1, 4);
    }
  }

  test("the program starts at the timer's worst path and slack, and unsmoothed its delays are the timer's Elmore delays", async () => {
    const { timer, program, routes, pathPins } = await stated(0.8);
    expect(
      timer
        .worstPaths(1)[0]
        .points.slice(1)
        .filter(({ pin }) => !pathPins.has(pin)),
    ).toEqual([]);
    expect(slackOf(program)).toBeCloseTo(timer.worstSlackNs, 9);
    expectElmoreOf(timer, program, routes);
  });

  test("the timer on the kept trees confirms the solver's trees, and most of its gain", async () => {
    const { design, timer, kept, cells, routes, program: start } = await stated(0.2);
    const beforeNs = timer.worstSlackNs;
    const { program } = optimize(start, 40);
    for (const [point, cell] of cells.entries()) {
      const [xDbu, yDbu] = [0, 1].map((axis) => Math.round(design.dbuPerUm * program.positionsUm[2 * point + axis]));
      expect(Math.abs(xDbu - design.xDbu(cell))).toBeLessThanOrEqual(10 * design.dbuPerUm);
      design.move(cell, { ...design.spotOf(cell), xDbu, yDbu });
    }
    for (const [index, route] of routes.entries())
      if (route) kept.keep(design.netOf(route[0].pin), routeOf(program.trees[index], program.positionsUm, route));
    expect(slackOf(program) - beforeNs).toBeGreaterThan(0.02);
    expect(kept.timer.worstSlackNs - beforeNs).toBeGreaterThan(0.5 * (slackOf(program) - beforeNs));
  });

  test("a kept tree is timed as it is, follows its pins, and can be undone", async () => {
    const builder = new DesignBuilder()
      .input("a", { xUm: 0, yUm: 0 })
      .output("y")
      .gate("u", "INV_X1", { A: "a", Y: "y" }, { xUm: 20, yUm: 0 });
    const { design, timer } = await openDesign(builder);
    const [kept, net, sink] = [new KeptTrees(timer), design.findNet("a"), design.findPin("u/A")];
    const [root, leaf] = kept.treeOf(net);
    const lengthUm = () => {
      kept.timer.update();
      return kept.timer.local.wireLoadFf(sink) / design.wire.ffPerUm;
    };
    const straightUm = lengthUm();
    const undo = kept.keep(net, [root, { parent: 0, pin: NONE, xUm: -7, yUm: 0 }, { ...leaf, parent: 1 }]);
    expect(lengthUm()).toBeCloseTo(straightUm + 14, 9);
    design.move(design.findInstance("u"), { xDbu: 30 * design.dbuPerUm, yDbu: 0, orientation: 0 });
    expect(lengthUm()).toBeCloseTo(straightUm + 24, 9);
    undo();
    expect(kept.timer.arrivalNs(sink, RISE)).toBe(timer.arrivalNs(sink, RISE));
  });

  test("a port without a position does not spoil the program", async () => {
    const flow = [{ use: "steiner-place", with: { rounds: 2, paths: 4 } }];
    const project = await openDesign(randomDesign({ seed: 2, gateCount: 60 }), { config: { flow } });
    for (const port of project.design.ports) port.xUm = port.yUm = Number.NaN;
    const { before, after } = await project.run();
    expect(after.periodNs).toBeLessThan(0.99 * before.periodNs);
  });

  test.each(["rebuilt", "kept"])(
    "judged on %s trees, it gains on both kinds, says how much, and is legal",
    async (judgedOn) => {
      const flow = [{ use: "steiner-place", with: { judgedOn, rounds: 4, paths: 4 } }];
      const project = await openDesign(randomDesign({ seed: 2, gateCount: 60 }), { config: { flow } });
      const { before, after, steps } = await project.run();
      expect(steps[0].stats.rebuiltTreesGainNs).toBe(before.periodNs - after.periodNs);
      expect(steps[0].stats.keptTreesGainNs).not.toBe(steps[0].stats.rebuiltTreesGainNs);
      expect(Math.min(steps[0].stats.keptTreesGainNs, steps[0].stats.rebuiltTreesGainNs)).toBeGreaterThan(
        0.02 * before.periodNs,
      );
      expect(project.get(SiteIndex).illegalInstances()).toEqual([]);
    },
  );
});
