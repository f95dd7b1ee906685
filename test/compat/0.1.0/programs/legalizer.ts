// Plugins that call the legaliser, and that replace it.
import assert from "node:assert/strict";
import {
  type Berth,
  type Cell,
  Design,
  definePlugin,
  defineService,
  type InstanceId,
  Legalizer,
  openProject,
  SiteIndex,
} from "tauten";
import { DesignBuilder, openDesign } from "tauten/testing";
import { assertFaster, DESIGN, lagrangian, runFlow } from "./run.js";

{
  const project = await openProject({ design: DESIGN });
  const { design } = project;
  const gate = design.instances().find((instance) => design.canMove(instance)) as InstanceId;
  const { xDbu, yDbu } = design.spotOf(gate);
  const berth: Berth | undefined = project.get(Legalizer).findBerth(design.cellOf(gate), xDbu, yDbu, gate);
  assert.deepEqual([berth?.xDbu, berth?.yDbu, berth?.offsetUm, berth?.pushedUm], [xDbu, yDbu, 0, 0]);
}

const calls = { findBerth: 0, place: 0, legalize: 0 };

/** It has the three released methods and no other, and owes nothing to the standard one. */
class FreeSitesOnly implements Legalizer {
  static readonly inject = [Design, SiteIndex];

  constructor(
    private readonly design: Design,
    private readonly sites: SiteIndex,
  ) {}

  findBerth(cell: Cell, xDbu: number, yDbu: number, replacing?: InstanceId): Berth | undefined {
    calls.findBerth++;
    this.sites.sync();
    if (replacing !== undefined) this.sites.setAside(replacing);
    const spot = this.sites.nearestFreeSpot(cell, xDbu, yDbu, 20 * this.design.dbuPerUm);
    const offsetUm = spot && (Math.abs(spot.xDbu - xDbu) + Math.abs(spot.yDbu - yDbu)) / this.design.dbuPerUm;
    return spot && { ...spot, offsetUm: offsetUm ?? 0, pushedUm: 0 };
  }

  place(instance: InstanceId, xDbu: number, yDbu: number): boolean {
    calls.place++;
    const berth = this.findBerth(this.design.cellOf(instance), xDbu, yDbu, instance);
    if (berth !== undefined) this.design.move(instance, berth);
    return berth !== undefined;
  }

  legalize(): InstanceId[] {
    calls.legalize++;
    return this.sites.illegalInstances();
  }
}

const own = definePlugin({ name: "own", services: [defineService({ token: Legalizer, useClass: FreeSitesOnly })] });
assertFaster(await runFlow(lagrangian("sizing", "buffering", "resynthesize"), own));
assert.ok(calls.place > 0, JSON.stringify(calls));
assert.ok(calls.findBerth > calls.place, "The built-in moves ask findBerth themselves.");

const overlapping = new DesignBuilder().input("a").output("y");
overlapping.gate("u", "INV_X1", { A: "a", Y: "n" }, { xUm: 0, yUm: 0 });
overlapping.gate("v", "INV_X1", { A: "n", Y: "y" }, { xUm: 0, yUm: 0 });
const { steps } = await (await openDesign(overlapping, { flow: "legalize", plugins: [own] })).run();
assert.deepEqual([calls.legalize, steps[0].outcome], [1, "failed"], "It moves nothing, so the overlap stays.");

const full = defineService({
  token: Legalizer,
  create: (): Legalizer => ({ findBerth: () => undefined, place: () => false, legalize: () => [] }),
});
const { before, after } = await runFlow(lagrangian("sizing"), definePlugin({ name: "full", services: [full] }));
assert.ok(after.areaUm2 <= before.areaUm2, "No cell grows where the legaliser finds no room.");

const wrapper = defineService({
  token: Legalizer,
  create(_, replaced): Legalizer {
    const standard = replaced();
    return {
      findBerth: (...wish) => standard.findBerth(...wish),
      place: (...wish) => standard.place(...wish),
      legalize: () => standard.legalize(),
    };
  },
});
const flow = lagrangian("sizing", "buffering");
const wrapped = await runFlow(flow, definePlugin({ name: "wrapped", services: [wrapper] }));
assertFaster(wrapped);
