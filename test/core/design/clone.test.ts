import { EditError } from "tauten";
import { canClone, cloneGate } from "tauten/design";
import { DesignBuilder, openDesign } from "tauten/testing";
import { expect, test } from "vitest";
import { describeState } from "../../../core/testing/observations.ts";

function fork() {
  return new DesignBuilder()
    .input("a")
    .input("b")
    .gate("u", "NAND2_X1", { A: "a", B: "b", Y: "n" })
    .gate("v", "INV_X1", { A: "n", Y: "m" })
    .gate("r", "DFF_X1", { CK: "clk", D: "n", Q: "q" });
}

test("a clone shares the gate's inputs and takes over the given sinks", async () => {
  const { design } = await openDesign(fork());
  const clone = cloneGate(design, design.findInstance("u"), [design.findPin("r/D")], design.library.find("NAND2_X2"));
  expect(design.cellOf(clone).name).toBe("NAND2_X2");
  expect([0, 1].map((index) => design.netName(design.netOf(design.pinOf(clone, index))))).toEqual(["a", "b"]);
  expect(design.sinksOf(design.netOf(design.outputOf(clone)))).toEqual([design.findPin("r/D")]);
  expect(design.sinksOf(design.findNet("n"))).toEqual([design.findPin("v/A")]);
});

test("registers and protected gates are not cloned, and a refused clone leaves nothing behind", async () => {
  const { design } = await openDesign(fork().sdc("set_dont_touch [get_nets m]"));
  const [u, v, r] = ["u", "v", "r"].map((name) => design.findInstance(name));
  expect([u, v, r].map((instance) => canClone(design, instance))).toEqual([true, false, false]);
  const state = describeState(design);
  for (const edit of [
    () => cloneGate(design, r, []),
    () => cloneGate(design, u, []),
    () => cloneGate(design, u, [design.findPin("r/CK")]),
    () => cloneGate(design, u, [design.findPin("r/D")], design.library.find("INV_X1")),
  ]) {
    expect(edit, String(edit)).toThrow(EditError);
    expect(describeState(design)).toEqual(state);
  }
});
