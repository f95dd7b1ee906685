import fc from "fast-check";
import { EditError } from "tauten";
import { canRemoveBuffer, exchangeInputs, insertBuffer, removeBuffer } from "tauten/design";
import { SiteIndex } from "tauten/physical";
import { DesignBuilder, openDesign, randomDesign } from "tauten/testing";
import { describe, expect, test } from "vitest";
import { LogicCheck } from "../../../core/proof/logic-check.ts";
import { describeState } from "../../../core/testing/observations.ts";
import { connectivityOf, load, randomEditor } from "../../support/designs.ts";

const forSeeds = (check) => fc.assert(fc.asyncProperty(fc.nat(), check), { numRuns: 15, endOnFailure: true });

describe("transactions", () => {
  test("a rollback restores every array, at any depth", () =>
    forSeeds(async (seed) => {
      const project = await openDesign(randomDesign({ seed, gateCount: 40 }));
      const edit = randomEditor(project, seed);
      const sites = project.get(SiteIndex);
      const stateNow = () =>
        [
          sites.sync(),
          describeState(project.design),
          sites.rows.map(({ users, signatures }) => `${users} ${signatures}`),
        ].join();
      const open = Array.from({ length: 4 }, () => {
        const level = { state: stateNow(), transaction: project.design.begin() };
        for (let i = 0; i < 6; i++) project.design.transact(() => [edit(), i % 3 > 0][1]);
        return level;
      });
      expect(stateNow()).not.toBe(open[0].state);
      for (const { state, transaction } of open.reverse()) {
        transaction.rollback();
        expect(stateNow()).toBe(state);
      }
    }));

  test("shelved edits can be made again after others have come and gone", () =>
    forSeeds(async (seed) => {
      const project = await openDesign(randomDesign({ seed, gateCount: 40 }));
      const { design, timer } = project;
      const edit = randomEditor(project, seed, true);
      const [first] = [0, 1].map(() => {
        const transaction = design.begin();
        for (let i = 0; i < 10; i++) edit();
        return { state: describeState(design), tnsNs: timer.tnsNs, patch: transaction.shelve() };
      });
      design.apply(first.patch);
      expect([describeState(design), timer.tnsNs]).toEqual([first.state, first.tnsNs]);
    }));

  test("a throw inside one undoes it, and an ended one cannot end again", async () => {
    const { design } = await openDesign(randomDesign({ gateCount: 10 }));
    const state = describeState(design);
    expect(() => design.transact(() => [design.addNet("fresh"), design.addNet("fresh")])).toThrow(EditError);
    expect(describeState(design)).toEqual(state);
    const transaction = design.begin();
    transaction.commit();
    expect(() => transaction.rollback()).toThrow("already ended");
  });
});

test("fixed, dont-touch, dont-use and clock objects refuse edits, and nothing is half done", async () => {
  const builder = new DesignBuilder()
    .input("a")
    .sdc("set_dont_touch [get_cells kept]\nset_dont_touch [get_nets n3]\nset_dont_use INV_X8");
  builder
    .gate("fixed", "INV_X1", { A: "a", Y: "n1" }, { xUm: 20, yUm: 20, isFixed: true })
    .gate("kept", "NAND2_X1", { A: "n1", B: "a", Y: "n2" });
  builder.gate("free", "INV_X1", { A: "n2", Y: "n3" }).gate("r", "DFF_X1", { CK: "clk", D: "n3" });
  const { design } = await openDesign(builder);
  const [fixed, kept, free] = ["fixed", "kept", "free"].map((name) => design.findInstance(name));
  const cell = (name) => design.library.find(name);
  const state = describeState(design);
  for (const edit of [
    () => design.move(fixed, { xDbu: 0, yDbu: 0, orientation: 0 }),
    () => design.resize(fixed, cell("INV_X2")),
    () => design.resize(kept, cell("NAND2_X2")),
    () => design.removeInstance(kept),
    () => exchangeInputs(design, kept, [[0, 1]]),
    () => design.resize(free, cell("INV_X8")),
    () => design.resize(free, cell("BUF_X1")),
    () => design.removeInstance(free),
    () => design.move(free, { xDbu: 0.5, yDbu: 0, orientation: 0 }),
    () => insertBuffer(design, cell("BUF_X1"), [design.findPin("r/D")]),
    () => insertBuffer(design, cell("BUF_X1"), [design.findPin("r/CK")]),
    () => insertBuffer(design, cell("BUF_X1"), [design.findPin("kept/A")]),
  ]) {
    expect(edit, String(edit)).toThrow(EditError);
    expect(describeState(design)).toEqual(state);
  }
});

test("a buffer between two ports stays, and one before a port leaves that port its net", async () => {
  const builder = new DesignBuilder().input("a").output("x").output("y").gate("through", "BUF_X1", { A: "a", Y: "x" });
  const { design } = await openDesign(
    builder.gate("u", "INV_X1", { A: "a", Y: "n" }).gate("last", "BUF_X1", { A: "n", Y: "y" }),
  );
  expect(canRemoveBuffer(design, design.findInstance("through"))).toBe(false);
  expect(design.netName(removeBuffer(design, design.findInstance("last")))).toBe("y");
  expect(connectivityOf(design)).toEqual(["a through/A u/A", "clk", "through/Y x", "u/Y y"]);
});

test("simulation passes edits that keep the logic, and names where others show", async () => {
  const project = await openDesign(randomDesign());
  const check = new LogicCheck(project.design);
  const edit = randomEditor(project, 1, true);
  for (let i = 0; i < 100; i++) edit();
  expect(check.difference()).toBeUndefined();

  const { design } = await openDesign(
    new DesignBuilder().input("a").input("b").output("y").gate("u", "AND2B_X1", { A: "a", B: "b", Y: "y" }),
  );
  const small = new LogicCheck(design);
  exchangeInputs(design, design.findInstance("u"), [[0, 1]]);
  expect(small.difference()).toBe("y");
});

test("simulation notices a register that has become a latch", () => {
  const { design } = load({ verilog: "module top (c, d, q); input c, d; output q; DFF_X1 r (c, d, q); endmodule" });
  const check = new LogicCheck(design);
  design.removeInstance(design.findInstance("r"));
  const latch = design.addInstance(design.library.find("LATCH_X1"), "r");
  for (const [index, net] of ["c", "d", "q"].entries()) design.connect(design.pinOf(latch, index), design.findNet(net));
  expect(check.difference()).toBe("the instance r");
});
