import { openDesign } from "tauten/testing";
import { expect, test } from "vitest";
import { Random } from "../../../core/base/random.ts";
import { removeRedundancy } from "../../../plugins/fpga/common/copies.ts";
import { extract } from "../../../plugins/fpga/common/extract.ts";
import { Layout, LUT } from "../../../plugins/fpga/common/layout.ts";
import { Mover } from "../../../plugins/fpga/common/mover.ts";
import { NetBoxes } from "../../../plugins/fpga/common/net-boxes.ts";
import { bestRipple, legalize } from "../../../plugins/fpga/common/ripple.ts";
import { Timing } from "../../../plugins/fpga/common/timing.ts";
import { weighByPaths } from "../../../plugins/fpga/common/weights.ts";
import { placedLuts, randomRows, randomTiles, timingOf } from "../../support/fpga.ts";

const seeds = (length) => Array.from({ length }, (_, seed) => new Random(seed));
const sum = (values) => values.reduce((total, value) => total + value, 0);

test("the plugins' model has the real timer's period and the real wirelength", async () => {
  const files = await placedLuts({ clockCount: 2 });
  const project = await openDesign(files, { config: { flow: [] } });
  const { before } = await project.run();
  const layout = new Layout(extract(project.timer, { width: 8, height: 8 }));
  expect(new Timing(layout).periodNs).toBeCloseTo(before.periodNs, 9);
  expect(new NetBoxes(layout).wirelength).toBe(before.hpwlUm);
});

test("bounding boxes that follow thousands of moves equal those measured anew", () => {
  const random = new Random(1);
  const { layout } = timingOf(randomRows(random, randomTiles(random, 120, 9, 4)), { clusterSize: 4, clusterInputs: 8 });
  const mover = new Mover(layout, random);
  expect(Math.max(...layout.nodes().map((node) => layout.sinksOf(node).length))).toBeGreaterThan(8);
  for (const temperature of [10, 1, 0.1, 0]) {
    mover.run(2000, temperature, 0.5);
    expect(mover.boxes.wirelength).toBe(new NetBoxes(layout).wirelength);
  }
  expect(Math.min(mover.blocks.kept, mover.elements.kept)).toBeGreaterThan(500);
});

test("path weights equal a sum over every path", () => {
  for (const random of seeds(20)) {
    const { layout, timing } = timingOf(randomRows(random, randomTiles(random, 14)));
    const pathsInto = (node) =>
      layout.inputCount[node] === 0
        ? [[]]
        : layout.inputsOf(node).flatMap((edge) => pathsInto(layout.source[edge]).map((path) => [...path, edge]));
    const paths = timing.ends.flatMap(pathsInto);
    const a = 50;
    const counts = paths.map((path) => a ** (sum(path.map((edge) => timing.edgeNs[edge])) / timing.periodNs - 1));
    const weights = new Float64Array(timing.edgeNs.length);
    weighByPaths(timing, Math.log(a), weights);
    for (const edge of new Set(paths.flat()))
      expect(weights[edge]).toBeCloseTo(sum(counts.filter((_, path) => paths[path].includes(edge))) / sum(counts), 10);
  }
});

test("path weights stay finite over 2^1100 paths", () => {
  const ladder = Array.from({ length: 1100 }, (_, i) => `lut n${i + 1} 1 1 n${i} n${i}`);
  const { layout, timing, ids } = timingOf(["input n0 0 1", ...ladder, "output y 0 1 n1100"]);
  const weights = new Float64Array(timing.edgeNs.length);
  weighByPaths(timing, 1000, weights);
  expect(layout.inputsOf(ids.n500).map((edge) => weights[edge])).toEqual([0.5, 0.5]);
});

test("the ripple is the best of all legal monotone sequences of moves", () => {
  let [compared, barred] = [0, 0];
  for (const random of seeds(80)) {
    const tiles = [...randomTiles(random, 17, 5, 2), [1 + random.below(3), 1 + random.below(3)]];
    const rows = randomRows(random, tiles, { side: 5, inputCount: 30, maxFanin: 4 });
    const { layout } = timingOf(rows, { width: 5, height: 5, clusterSize: 2, clusterInputs: 6 });
    const crowded = layout.tileOf(30 + 17);
    const gains = Array.from({ length: 25 * layout.nodeLimit }, () => random.fraction() - 0.7);
    const gainOf = (node, tile) => gains[25 * node + tile];
    const excesses = () =>
      Array.from({ length: 25 }, (_, tile) => (layout.elementRoom[tile] ? layout.excessOf(tile) : 0));
    const before = excesses();
    let best = -Infinity;
    const extend = (node, steps, gain) => {
      const from = layout.tileOf(node);
      for (const to of steps.map((step) => from + step).filter((tile) => layout.elementRoom[tile] > 0)) {
        const residents = layout.nodesOn(to);
        layout.move(node, to);
        const after = excesses();
        if (after[crowded] < before[crowded] && after.every((excess, tile) => excess <= before[tile]))
          best = Math.max(best, gain + gainOf(node, to));
        else if (residents.length < 2) barred++;
        for (const next of residents) extend(next, steps, gain + gainOf(node, to));
        layout.move(node, from);
      }
    };
    for (const node of layout.nodesOn(crowded))
      for (const dx of [1, -1]) for (const dy of [5, -5]) extend(node, [dx, dy], 0);
    const ripple = bestRipple(layout, crowded, { gainOf, merges: false, lookahead: Infinity });
    if (best === -Infinity) expect(ripple).toBeUndefined();
    else expect(ripple.gain).toBeCloseTo(best, 12);
    compared += Number(best > -Infinity);
  }
  expect(compared).toBeGreaterThan(50);
  expect(barred).toBeGreaterThan(10);
});

test("a ripple ends where it lands on a copy, and fails where there is no room", () => {
  const rows = [
    "input i 0 1",
    "lut a 1 1 i",
    "lut b 1 1 i",
    "lut a' 2 1 i",
    "output x 3 1 a",
    "output y 3 1 a'",
    "output z 3 1 b",
  ];
  const rules = { gainOf: () => 0, lookahead: 0 };
  const full = () => timingOf(rows, { width: 4, height: 3 });
  expect(legalize(full().layout, { ...rules, merges: false })).toBe(false);
  const { layout, ids } = full();
  expect(legalize(layout, { ...rules, merges: true })).toBe(true);
  expect([layout.copiesOf(ids["a'"]), layout.sinksOf(ids["a'"]).length]).toEqual([[ids["a'"]], 2]);
});

test("redundancy removal keeps the period, and a copy of every LUT", () => {
  let [made, left] = [0, 0];
  for (const random of seeds(40)) {
    const { layout, timing } = timingOf(randomRows(random, randomTiles(random, 25)), { spare: 30, clusterSize: 30 });
    const luts = layout.nodes().filter((node) => layout.kind[node] === LUT);
    for (const node of random.shuffle([...luts, ...luts])) {
      const [edge, other] = layout.sinksOf(node);
      if (other !== undefined) layout.rewire(edge, layout.copy(node, layout.tileOf(layout.nodeOf(edge))));
    }
    made += 30 - layout.copiesLeft;
    const periodNs = timing.update();
    removeRedundancy(timing, periodNs);
    expect(timing.update()).toBeLessThanOrEqual(periodNs);
    expect(layout.firstCopy).not.toContain(-1);
    expect(layout.nodes().filter((node) => layout.kind[node] === LUT && layout.sinksOf(node).length === 0)).toEqual([]);
    left += 30 - layout.copiesLeft;
  }
  expect(left).toBeGreaterThan(0);
  expect(left).toBeLessThan(made / 2);
});
