// Uses each example of the released manual, and the test kit.
import assert from "node:assert/strict";
import { openProject, type Plugin } from "tauten";
import { CheckFailure, checkTransform, DesignBuilder, openDesign, randomDesign, randomNetwork } from "tauten/testing";
import upsize from "../examples/class-transform.js";
import levels from "../examples/delay-model.js";
import gates from "../examples/format.js";
import flip from "../examples/function-transform.js";
import touched from "../examples/hook.js";
import repeaters from "../examples/metric.js";
import smallest from "../examples/move.js";
import quick from "../examples/preset.js";
import gentle from "../examples/service.js";
import keepRegisters from "../examples/veto.js";
import { assertFaster, DESIGN, lagrangian, runFlow } from "./run.js";

for (const plugin of [flip, upsize]) {
  const [step] = await checkTransform(plugin.name, { plugins: [plugin], designs: [randomDesign()] });
  assert.ok(step.after.periodNs < step.before.periodNs, plugin.name);
}
await assert.rejects(
  checkTransform({ name: "broken", summary: "Throws.", run: () => assert.fail() }),
  (error) => error instanceof CheckFailure && error.check === "runs",
);

const crowded = new DesignBuilder({ periodNs: 0.01 }).input("a").output("y").sdc("set_load 50 y");
crowded.gate("weak", "INV_X1", { A: "a", Y: "y" }, { xUm: 0, yUm: 0 }).gate("tap", "TAP", {}, { xUm: 0.4, yUm: 0 });
async function isPushed(...plugins: Plugin[]): Promise<boolean> {
  const project = await openDesign(crowded, { flow: "sizing", plugins });
  await project.run();
  const tap = project.design.findInstance("tap");
  return tap !== undefined && project.design.xDbu(tap) !== 400;
}
assert.deepEqual([await isPushed(), await isPushed(gentle)], [true, false]);

const sized = await runFlow(lagrangian("sizing"), touched, repeaters);
assert.ok((sized.plugins.touched as Record<string, number>).lagrangian > 0 && sized.after.repeaters > 0);

const guarded = await openProject({ design: DESIGN, config: { flow: lagrangian("sizing") }, plugins: [keepRegisters] });
const registers = () =>
  guarded.design
    .instances()
    .filter((instance) => guarded.design.cellOf(instance).storage)
    .map((instance) => [guarded.design.cellOf(instance).name, guarded.design.spotOf(instance)]);
const registersBefore = registers();
assertFaster(await guarded.run());
assert.deepEqual(registers(), registersBefore);

const idle = await openDesign(randomDesign({ periodNs: 20 }), {
  config: { flow: lagrangian("smallest") },
  plugins: [smallest],
});
const { before, after } = await idle.run();
assert.ok(after.areaUm2 < before.areaUm2);

const { steps } = await (await openProject({ design: DESIGN, flow: "quick", plugins: [quick] })).run();
assert.equal(steps.find(({ use }) => use === "lagrangian")?.stats.sweeps, 4);

const chain = new DesignBuilder().input("n0").output("n3");
for (let i = 0; i < 3; i++) chain.gate(`u${i}`, "INV_X1", { A: `n${i}`, Y: `n${i + 1}` });
const counted = await openDesign(chain, { config: { design: { delayModel: "levels" } }, plugins: [levels] });
assert.ok(Math.abs(counted.timer.periodNs - 3) < 1e-9);

const source = await openProject({ design: DESIGN, config: { outputs: ["gates"] }, plugins: [gates] });
const [netlist] = source.write("out/gates");
const copy = await openProject({
  design: [{ liberty: "stored/cells.lib.gz", lef: "stored/cells.lef.gz", netlist }],
  plugins: [gates],
});
assert.equal(copy.design.instances().length, source.design.instances().length);

assert.ok((await openDesign(randomNetwork())).timer.logicPeriod > 0);
