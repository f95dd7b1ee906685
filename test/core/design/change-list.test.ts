import { DONT_TOUCH, NO_RECONNECT } from "tauten/design";
import { DesignBuilder, openDesign, randomDesign } from "tauten/testing";
import { expect, test } from "vitest";
import { Baseline } from "../../../core/design/history/baseline.ts";
import { applyChanges, listChanges } from "../../../core/design/history/change-list.ts";
import { describeNetlist, describeTiming } from "../../../core/testing/observations.ts";
import { randomEditor } from "../../support/designs.ts";

function stateOf({ design, timer }) {
  return {
    limits: [design.instanceIdLimit, design.pinIdLimit, design.netIdLimit],
    instances: design.instances().map((id) => [id, design.pinOf(id, 0), design.locksOf(id), design.statusOf(id)]),
    nets: design.nets().map((id) => [id, design.netName(id), design.canEditNet(id), design.pinsOn(id)]),
    netlist: describeNetlist(design),
    timing: describeTiming(timer),
  };
}

test.each([1, 2, 3, 4, 5, 6])(
  "random edits, listed and made again, give the same ids and orders (seed %i)",
  async (seed) => {
    const builder = randomDesign({ seed, gateCount: 40 }).sdc("set_dont_touch [get_cells g1]");
    const [edited, fresh] = [await openDesign(builder), await openDesign(builder)];
    const { design } = edited;
    const baseline = new Baseline(design);
    const edit = randomEditor(edited, seed);
    for (let count = 0; count < 150; count++) {
      try {
        edit();
      } catch (error) {
        if (error.name !== "EditError") throw error;
      }
    }
    design.lockInstance(design.instances().at(-1), DONT_TOUCH);
    design.lockInstance(design.instances()[5], NO_RECONNECT);
    design.lockNet(design.nets().at(-1));
    const changes = JSON.parse(JSON.stringify(listChanges(baseline)));
    expect(changes.addedInstances.some((added) => typeof added === "number")).toBe(true);
    applyChanges(fresh.design, changes);
    expect(stateOf(fresh)).toEqual(stateOf(edited));
  },
);

test("a design that has not changed has nothing to list, and a list for another design is refused by name", async () => {
  const { design } = await openDesign(
    new DesignBuilder().input("a").output("y").gate("u", "INV_X1", { A: "a", Y: "y" }),
  );
  const changes = listChanges(new Baseline(design));
  expect(Object.values(changes).flat()).toEqual([]);
  expect(() => applyChanges(design, { ...changes, removedInstances: ["v"] })).toThrow('no instance "v"');
});
