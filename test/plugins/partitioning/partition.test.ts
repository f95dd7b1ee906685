import { join } from "node:path";
import { randomNetwork } from "tauten/testing";
import { expect, test } from "vitest";
import { Random } from "../../../core/base/random.ts";
import { range } from "../../../plugins/kit/numbers.ts";
import { cluster, contract } from "../../../plugins/partitioning/common/coarsening.ts";
import { Fm, plainFm } from "../../../plugins/partitioning/common/fm.ts";
import { bisect } from "../../../plugins/partitioning/common/multilevel.ts";
import {
  always,
  cutOf,
  hgrOf,
  hypergraphOf,
  leastCut,
  randomNets,
  runOn,
  runProved,
  sum,
} from "../../support/partitions.ts";

/** A grid of two-pin nets. Its best bisection cuts one net in each of its `height` rows. */
function grid(width, height) {
  return range(width * height).flatMap((vertex) => [
    ...(vertex % width > 0 ? [[vertex - 1, vertex]] : []),
    ...(vertex >= width ? [[vertex - width, vertex]] : []),
  ]);
}

test("FM ends where no move that fits gains, and both methods find the optimum of small hypergraphs", async () => {
  for (const seed of range(20)) {
    const [nets, random] = [randomNets(seed, 11), new Random(seed)];
    const graph = hypergraphOf(nets, 11);
    const fm = new Fm(graph, [7, 7], random);
    const { sides, cut } = fm.refine(fm.randomSides());
    expect(cut).toBe(cutOf(nets, sides));
    for (const moved of range(11).map((vertex) => sides.with(vertex, 1 - sides[vertex])))
      if (sum(moved) >= 4 && sum(moved) <= 7) expect(cutOf(nets, moved)).toBeGreaterThanOrEqual(cut);
    for (const method of [plainFm, bisect])
      expect((await method(graph, [6, 6], random, 20, always)).cut).toBe(leastCut(nets, 11, 6));
  }
});

test("contraction keeps the cut and the weights of any bisection of the clusters", () => {
  const [nets, random] = [randomNets(1, 200), new Random(1)];
  const graph = hypergraphOf(nets, 200);
  const clustering = cluster(graph, 5, new Int32Array(200), random);
  const coarse = contract(graph, clustering);
  const sides = range(coarse.vertexCount).map(() => random.below(2));
  const fine = clustering.clusterOf.map((one) => sides[one]);
  expect(coarse.vertexCount).toBeLessThan(130);
  expect(coarse.cutOf(sides)).toBe(cutOf(nets, fine));
  expect(coarse.blockWeights(sides, 2)[1]).toBe(sum(fine));
});

test.each([
  [2, 20],
  [3, 40],
  [4, 60],
])("a long grid in %i blocks is cut straight across", async (count, cut) => {
  const nets = grid(96, 20);
  const { blocks, after } = await runOn({ "grid.hgr": hgrOf(nets, 1920) }, "partition", { blocks: count, runs: 6 });
  expect([after.cut, cutOf(nets, blocks)]).toEqual([cut, cut]);
  for (const block of range(count))
    expect(Math.abs((blocks.filter((one) => one === block).length * count) / 1920 - 1)).toBeLessThanOrEqual(0.04);
});

test("the weights of nets and of vertices decide the cut", async () => {
  const { blocks, after } = await runOn({ "a.hgr": "4 4 11\n9 1 2\n2 2 3\n5 3 4\n3 4 1\n3\n1\n1\n1\n" }, "partition");
  expect(blocks.map((block) => block ^ blocks[0])).toEqual([0, 1, 1, 1]);
  expect(after.cut).toBe(12);
});

test.each(["multilevel", "fm"])("%s keeps the vertices that a fix file or the options fix", async (method) => {
  const fix = range(400).map((vertex) => [2, 0][vertex] ?? -1);
  const files = { "a.hgr": hgrOf(grid(20, 20), 400), "a.fix": fix.join("\n") };
  const design = (folder) => ({ hgr: join(folder, "a.hgr"), fix: join(folder, "a.fix") });
  const { blocks } = await runOn(files, "partition", { method, blocks: 3, fixed: { v3: 1 }, runs: 2 }, design);
  expect(blocks.slice(0, 3)).toEqual([2, 0, 1]);
});

test.each([
  ["1 2 10\n1 2\n9\n1\n", {}, /each block holds 40% to 60%.*heaviest vertex alone is 90%/],
  ["1 2\n1 2\n", { blocks: 3 }, /2 vertices cannot fill 3 blocks/],
  ["1 2\n1 2\n", { fixed: { v9: 0 } }, /"v9", which is no instance/],
  ["1 2\n1 2\n", { fixed: { v1: 2 } }, /fixed in block 2/],
])("%j with %j is refused", async (hgr, options, message) => {
  await expect(runOn({ "a.hgr": hgr }, "partition", { imbalance: 0.1, ...options })).rejects.toThrow(message);
});

test("a netlist is written with its blocks, and timed with its crossings", async (context) => {
  const { before, after } = await runProved(context, randomNetwork(), "partition", { crossingDelay: 4 });
  expect(after.periodNs).toBeGreaterThan(before.periodNs);
});
