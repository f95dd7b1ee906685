import { openProject } from "tauten";
import { checkTransform, DesignBuilder, openDesign, randomDesign } from "tauten/testing";
import { expect, test, vi } from "vitest";
import { LIBERTY } from "../../support/designs.ts";
import { folderWith } from "../../support/outside.ts";

/** Two gates, `p` and `q`, each with an XOR behind it that the other lacks. */
function pair(cell, p, q, periodNs = 5) {
  const builder = new DesignBuilder({ periodNs });
  for (const input of "abcdef") builder.input(input);
  return builder
    .output("y")
    .output("z")
    .gate("p", cell, { ...p, Y: "pn" })
    .gate("q", cell, { ...q, Y: "qn" })
    .gate("py", "XOR2_X1", { A: "pn", B: "e", Y: "y" })
    .gate("qz", "XOR2_X1", { A: "qn", B: "f", Y: "z" });
}

async function removedFrom(builder) {
  const { before, after, steps } = await (await openDesign(builder, { flow: "merge-duplicates" })).run();
  expect(steps[0].outcome).toBe(after.cells < before.cells ? "kept" : "unchanged");
  return before.cells - after.cells;
}

const AB = { A: "a", B: "b" };
const viaRepeaters = (...cells) =>
  cells.reduce(
    (builder, cell, i) => builder.gate(`r${i}`, cell, { A: i === 0 ? "a" : `a${i}`, Y: `a${i + 1}` }),
    pair("NAND2_X1", AB, { A: `a${cells.length}`, B: "b" }),
  );

test.each([
  ["plain copies", pair("NAND2_X1", AB, AB), 1],
  ["symmetric inputs, swapped", pair("NAND2_X1", AB, { A: "b", B: "a" }), 1],
  [
    "symmetric groups, swapped",
    pair("AOI22_X1", { A1: "a", A2: "b", B1: "c", B2: "d" }, { A1: "d", A2: "c", B1: "a", B2: "b" }),
    1,
  ],
  ["other inputs, swapped", pair("AND2B_X1", AB, { A: "b", B: "a" }), 0],
  ["a copy behind a buffer and two inverters, which go with it", viaRepeaters("BUF_X1", "INV_X1", "INV_X1"), 4],
  ["a gate behind one inverter", viaRepeaters("INV_X1"), 0],
  ["inverters on one net", pair("INV_X1", { A: "a" }, { A: "a" }), 1],
  ["a dont-touch copy", pair("NAND2_X1", AB, AB).sdc("set_dont_touch [get_cells q]"), 0],
  ["a copy that an exception names", pair("NAND2_X1", AB, AB).sdc("set_false_path -through [get_pins q/Y]"), 0],
  [
    "registers",
    pair("NAND2_X1", AB, { A: "c", B: "d" })
      .gate("r", "DFF_X1", { CK: "clk", D: "a", Q: "r" })
      .gate("s", "DFF_X1", { CK: "clk", D: "a", Q: "s" }),
    0,
  ],
])("%s", async (_, builder, removed) => expect(await removedFrom(builder)).toBe(removed));

test("copies that each drive a port stay apart", async () => {
  const builder = new DesignBuilder({ periodNs: 5 }).input("a").input("b").output("y").output("z");
  expect(
    await removedFrom(builder.gate("p", "NAND2_X1", { ...AB, Y: "y" }).gate("q", "NAND2_X1", { ...AB, Y: "z" })),
  ).toBe(0);
});

test("a copy that shields a late path from a heavy load stays, until the clock is slow enough", async () => {
  const shielded = (periodNs) =>
    pair("NAND2_X1", AB, AB, periodNs)
      .output("heavy", "qn")
      .sdc("set_load 40 heavy\nset_output_delay -4 -clock clk {heavy z}");
  expect(await removedFrom(shielded(0.02))).toBe(0);
  expect(await removedFrom(shielded(5))).toBe(1);
});

test("a copied cone of an unplaced netlist, with no clock, is rejoined", async () => {
  const cone = (n) => `NAND2_X1 g${n} (.A(a), .B(b), .Y(m${n})); NOR2_X${n} h${n} (.A(m${n}), .B(c), .Y(n${n}));`;
  const verilog = `module top (input a, b, c, output y); wire m1, m2, n1, n2; ${cone(1)} ${cone(2)} AND2B_X1 u (.A(n1), .B(n2), .Y(y)); endmodule`;
  const folder = folderWith({ "cells.lib": LIBERTY, "top.v": verilog });
  const project = await openProject({
    flow: "merge-duplicates",
    design: { liberty: [`${folder}/cells.lib`], verilog: [`${folder}/top.v`] },
  });
  const { before, after } = await project.run();
  expect([before.cells, after.cells]).toEqual([5, 3]);
});

test("two loops of like gates may hold different states, and stay apart", async () => {
  expect(await removedFrom(pair("NAND2_X1", { A: "pn", B: "b" }, { A: "pn", B: "b" }))).toBe(0);
});

test("the move merge takes back a copy that does not pay, with the buffer that fed it", async () => {
  const options = { moves: ["merge"], sweeps: 3 };
  const [{ before, after }] = await checkTransform("lagrangian", { options, designs: [viaRepeaters("BUF_X1")] });
  expect(before.cells - after.cells).toBe(2);
});

test("the moves walk the whole design no more often when it is larger", async () => {
  const moves = ["pin-swap", "sizing", "buffering", "complement", "duplicate", "merge", "resynthesize"];
  const counts = [];
  for (const gateCount of [50, 600]) {
    const flow = [{ use: "lagrangian", with: { moves, sweeps: 2 } }];
    const project = await openDesign(randomDesign({ gateCount }), { config: { flow } });
    const walks = vi.spyOn(project.timer, "topologicalOrder");
    await project.run();
    counts.push(walks.mock.calls.length);
  }
  expect(counts[0]).toBeGreaterThan(0);
  expect(counts[1]).toBe(counts[0]);
});
