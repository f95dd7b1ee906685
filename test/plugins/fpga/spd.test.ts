import { Value } from "typebox/value";
import { expect, test } from "vitest";
import { Random } from "../../../core/base/random.ts";
import { removeRedundancy } from "../../../plugins/fpga/common/copies.ts";
import { regionAround } from "../../../plugins/fpga/common/region.ts";
import { Duplicator } from "../../../plugins/fpga/spd/duplicator.ts";
import { feasibleRegion } from "../../../plugins/fpga/spd/feasible-region.ts";
import { placeAndDuplicate } from "../../../plugins/fpga/spd/optimizer.ts";
import { schema } from "../../../plugins/fpga/spd/options.ts";
import {
  architecture,
  placedLuts,
  randomLuts,
  randomRows,
  randomTiles,
  runFpga,
  timingOf,
} from "../../support/fpga.ts";

const defaults = Value.Default(schema, {});
const distance = (a, b) => Math.abs(a.x - b.x) + Math.abs(a.y - b.y);
const anneal = (timing, options) =>
  placeAndDuplicate(timing, { random: new Random(1), proceed: async () => true }, { ...defaults, ...options });

test("the feasible region is the intersection of the boxes, and no path through it gets longer", () => {
  const random = new Random(1);
  const tile = () => ({ x: random.below(12), y: random.below(12) });
  for (let round = 0; round < 3000; round++) {
    const [node, sink, ...inputs] = Array.from({ length: 3 + random.below(4) }, tile);
    const boxes = inputs.map((input) => regionAround([input, node, sink]));
    const sides = (side) => boxes.map((box) => box[side]);
    const { left, right, bottom, top } = feasibleRegion(inputs, node, sink);
    const [lows, highs] = [["left", "bottom"].map(sides), ["right", "top"].map(sides)];
    const wanted = [...lows.map((all) => Math.max(...all)), ...highs.map((all) => Math.min(...all))];
    const holds = ({ x, y }) => x >= left && x <= right && y >= bottom && y <= top;
    const spot = { x: left + random.below(right - left + 1), y: bottom + random.below(top - bottom + 1) };
    const isNoLonger = (input) =>
      distance(input, spot) + distance(spot, sink) <= distance(input, node) + distance(node, sink);
    expect([[left, bottom, right, top], holds(node), holds(sink), inputs.every(isNoLonger)]).toEqual([
      wanted,
      true,
      true,
      true,
    ]);
  }
});

test("the paper's Fig. 6: a path that is straight at each LUT but bent as a whole straightens, led by the super region", () => {
  const path = ["input p 6 0", "lut q 1 1 p", "lut r 1 6 q", "lut s 4 6 r", "output t 4 0 s"];
  const destinationAt = (bendCost) => {
    const { timing, layout, ids } = timingOf([...path, "lut u 4 1", "lut v 4 2"]);
    const duplicator = new Duplicator(timing, { ...defaults, overflowCost: 1, bendCost });
    const tile = duplicator.destinationFor(layout.inputsOf(ids.t)[0]);
    return `${tile % 9} ${Math.floor(tile / 9)}`;
  };
  // With the tiles next to t taken, only the super region keeps s from a free one that points away from p.
  expect([destinationAt(0), destinationAt(0.1)]).toEqual(["3 1", "4 3"]);
  const { timing } = timingOf(path, { spare: 0 });
  const duplicator = new Duplicator(timing, defaults);
  expect(timing.periodNs).toBe(20 + 3);
  for (let round = 0; round < 4; round++) duplicator.run(10);
  expect(timing.periodNs).toBe(4 + 3);
});

test("a LUT between two far sinks is cloned, and each sink takes the nearer copy", () => {
  const rows = ["input a 4 0", "lut g 4 7 a", "output left 0 1 g", "output right 8 1 g"];
  const { timing, layout, ids } = timingOf(rows);
  new Duplicator(timing, defaults).run(10);
  expect(timing.periodNs).toBe(5 + 1);
  const feeds = ["left", "right"].map((name) => layout.source[layout.inputsOf(ids[name])[0]]);
  expect(new Set(feeds).size).toBe(2);
});

test("the paper's Fig. 3: five flip-flops and a LUT on three clusters go from 2.1 to 1.2, only if duplication is interleaved", async () => {
  const rows = ["register a 1 1", "register b 1 1", "lut g 2 1 a b", "register c 2 1 g", "register d 3 1 g"];
  const periodAfter = async (mode) => {
    const fabric = { width: 5, height: 3, clusterSize: 2, delays: { lutNs: 0.1, withinClusterNs: 0.1 }, endNs: -0.1 };
    const { timing } = timingOf(rows, fabric);
    expect(timing.periodNs).toBeCloseTo(2.1, 9);
    await anneal(timing, { mode, effort: 20, heat: 2 });
    return Number(timing.update().toFixed(9));
  };
  expect([await periodAfter("none"), await periodAfter("once"), await periodAfter("interleaved")]).toEqual([
    2.1, 2.1, 1.2,
  ]);
});

test("removal keeps as few copies of a LUT as any subset that serves every sink in time", () => {
  const counts = new Set();
  for (let seed = 0; seed < 100; seed++) {
    const random = new Random(seed);
    const tiles = randomTiles(random, 5).map(([x, y]) => ({ x, y }));
    const sinks = Array.from({ length: 8 }, (_, i) => ({ x: i % 2 ? 0 : 8, y: 1 + random.below(7) }));
    const pathNs = (tile, sink) => distance({ x: 4, y: 0 }, tile) + 1 + distance(tile, sink);
    const fastest = (sink) =>
      tiles.reduce((best, tile, i) => (pathNs(tile, sink) < pathNs(tiles[best], sink) ? i : best), 0);
    const name = (copy) => `g${"'".repeat(copy)}`;
    const { timing, layout } = timingOf([
      "input a 4 0",
      ...tiles.map(({ x, y }, copy) => `lut ${name(copy)} ${x} ${y} a`),
      ...sinks.map((sink, i) => `output o${i} ${sink.x} ${sink.y} ${name(fastest(sink))}`),
    ]);
    const limitNs = timing.periodNs;
    const subsets = Array.from({ length: 32 }, (_, set) => tiles.filter((_, copy) => set & (1 << copy)));
    const serving = subsets.filter((kept) => sinks.every((sink) => kept.some((tile) => pathNs(tile, sink) <= limitNs)));
    removeRedundancy(timing, limitNs);
    const count = layout.nodes().length - 1 - sinks.length;
    expect([count, timing.update()]).toEqual([Math.min(...serving.map(({ length }) => length)), limitNs]);
    counts.add(count);
  }
  expect(counts.size).toBeGreaterThan(1);
});

test("duplication never slows a layout or crowds a cluster, and keeps to its limits", () => {
  let gainNs = 0;
  for (let seed = 0; seed < 20; seed++) {
    const random = new Random(seed);
    const fabric = { clusterSize: 2, clusterInputs: 6, spare: 6 };
    const { timing, layout } = timingOf(randomRows(random, randomTiles(random, 90, 9, 2)), fabric);
    const { periodNs } = timing;
    new Duplicator(timing, { ...defaults, maxCopies: 2 }).run(30);
    gainNs += periodNs - timing.update();
    expect(timing.periodNs).toBeLessThanOrEqual(periodNs);
    expect(
      layout.nodes().filter((node) => layout.elementRoom[layout.tileOf(node)] && layout.excessOf(layout.tileOf(node))),
    ).toEqual([]);
    expect(layout.copiesLeft).toBeGreaterThanOrEqual(0);
    expect(Math.max(...layout.nodes().map((node) => layout.copiesOf(node).length))).toBeLessThanOrEqual(2);
  }
  expect(gainNs).toBeGreaterThan(100);
});

test("the edits tried, each of which costs a timing pass, grow as log n, and the moves as n^(4/3)", async () => {
  const work = async (count, side) => {
    const random = new Random(1);
    const { timing, layout } = timingOf(randomRows(random, randomTiles(random, count, side), { side }), {
      width: side,
      height: side,
    });
    const size = layout.nodes().length;
    const { tried, duplicationsTried } = await anneal(timing, { effort: 0.3, elementMoves: 0 });
    return { moves: tried / size ** (4 / 3), edits: duplicationsTried / Math.ceil(Math.log2(size)) };
  };
  const [small, large] = [await work(40, 10), await work(250, 18)];
  expect(large.moves / small.moves).toBeCloseTo(1, 0);
  expect(Math.max(small.edits, large.edits)).toBeLessThanOrEqual(4 * 71);
});

test("it adds no more LUTs than the flow's limit allows", async () => {
  const design = await placedLuts();
  const flow = [{ use: "spd", with: { effort: 0.5, lutIncrease: 1 } }];
  const free = await runFpga(design, flow);
  const limited = await runFpga(design, flow, { objective: { limits: { lutsIncrease: 0.02 } } });
  expect(free.after.luts).toBeGreaterThan(free.before.luts + 1);
  expect(limited.steps[0].outcome).toBe("kept");
  expect(limited.after.luts).toBeLessThanOrEqual(free.before.luts + 1);
});

test.each([1, 2, 5])(
  "it gives up some of its gain, and not all, to keep within a limit on wire (seed %i)",
  async (seed) => {
    const placing = ["fpga-pack", { use: "fpga-place", with: { effort: 1, tradeoff: 0 } }];
    const { files, after } = await runFpga({ blif: randomLuts({ seed }), arch: architecture({ side: 8 }) }, placing);
    const resultOf = async (wireIncrease) =>
      (await runFpga(files, [{ use: "spd", with: { effort: 1, tradeoff: 0.9, wireIncrease } }])).after;
    const [free, limited] = [await resultOf(1), await resultOf(0.05)];
    expect(free.hpwlUm).toBeGreaterThan(1.05 * after.hpwlUm);
    expect(limited.hpwlUm).toBeLessThanOrEqual(1.05 * after.hpwlUm);
    expect(limited.periodNs).toBeLessThan(after.periodNs);
  },
);
