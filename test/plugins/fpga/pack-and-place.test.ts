import { openDesign } from "tauten/testing";
import { expect, test } from "vitest";
import { architecture, placedLuts, randomLuts, runFpga } from "../../support/fpga.ts";

/** Separate chains of inverters, each between two pads. */
function chains(count, length) {
  const each = (text) => Array.from({ length: count }, (_, chain) => text(chain));
  const luts = each((chain) => Array.from({ length }, (_, i) => `.names c${chain}_${i} c${chain}_${i + 1}\n0 1`));
  const ports = [
    `.inputs ${each((chain) => `c${chain}_0`).join(" ")}`,
    `.outputs ${each((chain) => `c${chain}_${length}`).join(" ")}`,
  ];
  return [".model top", ...ports, ...luts.flat(), ".end\n"].join("\n");
}
const tileOf = ({ design }, name) =>
  [design.xDbu(design.findInstance(name)), design.yDbu(design.findInstance(name))].join();

test("a critical neighbour joins a cluster before one that shares more nets, unless the tradeoff says otherwise", async () => {
  const blif = `.model top\n.inputs a b c d e\n.outputs y z
.names d e x\n11 1\n.names x a b c y\n1111 1\n.names a b c z\n101 1\n.end\n`;
  const mateOf = async (tradeoff) => {
    const design = { blif, arch: architecture({ clusterSize: 2 }) };
    const { project } = await runFpga(design, [{ use: "fpga-pack", with: { tradeoff } }]);
    return ["x", "z"].filter((name) => tileOf(project, name) === tileOf(project, "y"));
  };
  expect([await mateOf(0.75), await mateOf(0)]).toEqual([["x"], ["z"]]);
});

test("unrelated elements share a cluster only if the grid is otherwise too small", async () => {
  const clustersOn = async (side) =>
    (await runFpga({ blif: chains(8, 2), arch: architecture({ side }) }, ["fpga-pack"])).after.clusters;
  expect([await clustersOn(5), await clustersOn(4)]).toEqual([8, 4]);
  await expect(clustersOn(3)).rejects.toThrow(
    /needs 4 clusters and 16 pads, but the grid of 3 × 3 has room for 1 and 8/,
  );
});

test("without a grid, the smallest that fits is chosen, for clusters or for pads", async () => {
  const sideOf = async (blif) => (await runFpga({ blif, arch: architecture() }, ["fpga-pack"])).steps[0].stats.width;
  expect([await sideOf(chains(1, 36)), await sideOf(chains(1, 37)), await sideOf(chains(17, 1))]).toEqual([5, 6, 7]);
});

test("a packing that is given stays", async () => {
  expect((await runFpga(await placedLuts(), ["fpga-pack"])).steps[0].outcome).toBe("unchanged");
});

test("annealing finds the best placement of a chain", async () => {
  const design = { blif: chains(1, 8), arch: architecture({ side: 8, clusterSize: 1, inputs: 4 }) };
  const { after } = await runFpga(design, ["fpga-pack", { use: "fpga-place", with: { effort: 20 } }]);
  expect(after.hpwlUm).toBe(9);
  expect(after.periodNs).toBeCloseTo(0.03 + 9 * 0.17 + 8 * 0.25 + 0.02, 9);
});

test("the tradeoff buys period with wire, and without element moves the clusters stay", async () => {
  const design = { blif: randomLuts({ lutCount: 150 }), arch: architecture({ side: 12 }) };
  const place = (options) => runFpga(design, ["fpga-pack", { use: "fpga-place", with: { effort: 1, ...options } }]);
  const [short, fast] = [await place({ tradeoff: 0, elementMoves: 0 }), await place({ tradeoff: 0.9 })];
  expect(fast.after.periodNs).toBeLessThan(0.9 * short.after.periodNs);
  expect(short.after.hpwlUm).toBeLessThan(fast.after.hpwlUm);
  expect(short.after.clusters).toBe(short.steps[0].after.clusters);
});

test("without movePads, the pads stay", async () => {
  const design = await placedLuts();
  const padsOf = ({ place }) => place.match(/^(in|out:|clk)\S+\t\d+\t\d+/gm);
  const { files, steps } = await runFpga(design, [{ use: "fpga-place", with: { effort: 0.3, movePads: false } }]);
  expect([steps[0].outcome, padsOf(files)]).toEqual(["kept", padsOf(design)]);
});

test.each([
  ["no logic", ".inputs a\n.outputs a"],
  ["only a constant", ".outputs y\n.names y\n1"],
  ["a loop of LUTs", ".inputs a\n.outputs y\n.names a y x\n11 1\n.names x y\n0 1"],
  ["a register that feeds itself", ".inputs clk\n.outputs q\n.names q d\n0 1\n.latch d q re clk 0"],
  ["a gated clock", ".inputs a b\n.outputs q\n.names a b clk\n11 1\n.latch a q re clk 0"],
])("the preset copes with %s", async (_, lines) => {
  const project = await openDesign(
    { blif: `.model top\n${lines}\n.end\n`, arch: architecture({ side: 5 }) },
    { flow: "fpga" },
  );
  const { steps } = await project.run();
  expect(steps.map(({ fault, reason }) => fault && reason)).toEqual(steps.map(() => undefined));
  expect(steps[0].outcome).toBe("kept");
});
