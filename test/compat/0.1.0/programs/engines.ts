// Plugins that wrap or replace the sizer, the rebufferer and the mapper, which the built-in moves then call.
import assert from "node:assert/strict";
import {
  definePlugin,
  defineService,
  type InstanceId,
  Mapper,
  type PinId,
  type Plugin,
  Rebufferer,
  Sizer,
  type Tap,
  type Token,
  type TreePlan,
  type TreeStage,
  type WindowProblem,
} from "tauten";
import { assertFaster, lagrangian, runFlow } from "./run.js";

function providing<Service>(token: Token<Service>, create: (replaced: () => Service) => Service): Plugin {
  return definePlugin({
    name: "engine",
    services: [defineService({ token, create: (_, replaced) => create(replaced) })],
  });
}

async function assertIdle(move: string, plugin: Plugin): Promise<void> {
  assert.equal((await runFlow(lagrangian(move), plugin)).steps[0].outcome, "unchanged", move);
}

const resized: boolean[] = [];
const sizer = providing(Sizer, (replaced): Sizer => {
  const standard = replaced();
  return {
    resize(instance: InstanceId) {
      resized.push(standard.resize(instance));
      return resized[resized.length - 1];
    },
  };
});
assertFaster(await runFlow(lagrangian("sizing"), sizer));
assert.ok(resized.includes(true) && resized.includes(false));
await assertIdle(
  "sizing",
  providing(Sizer, (): Sizer => ({ resize: () => false })),
);

const rebuffered: boolean[] = [];
const stages: TreeStage[] = [];
const rebufferer = providing(Rebufferer, (replaced): Rebufferer => {
  const standard = replaced();
  return {
    rebuffer(driver: PinId) {
      rebuffered.push(standard.rebuffer(driver));
      return rebuffered[rebuffered.length - 1];
    },
    plan(tree, driver, sinks) {
      const plan: TreePlan | undefined = standard.plan(tree, driver, sinks);
      stages.push(...(plan?.stages ?? []));
      return plan;
    },
  };
});
assertFaster(await runFlow(lagrangian("buffering"), rebufferer));
assert.ok(rebuffered.includes(true) && rebuffered.includes(false));
await runFlow(["cloning"], rebufferer);
assert.ok(stages.some(({ leaves }) => leaves.length > 0));
assert.ok(stages.every(({ parent, xUm, yUm }) => Number.isFinite(parent + xUm + yUm)));
await assertIdle(
  "buffering",
  providing(Rebufferer, (): Rebufferer => ({ rebuffer: () => false, plan: () => undefined })),
);

let [windowCount, networkCount, totalFlow] = [0, 0, 0];
const mapper = providing(Mapper, (replaced): Mapper => {
  const standard = replaced();
  return {
    mapNetwork(aig, outputs, fanout) {
      networkCount++;
      return standard.mapNetwork(aig, outputs, fanout);
    },
    mapWindow({ aig, roots, taps, flows, loadFf, wireFf, areaNsPerUm2, requiredNs, lateness }: WindowProblem) {
      windowCount++;
      totalFlow += flows.reduce((sum, flow) => sum + flow, 0);
      assert.ok(taps.length >= aig.inputs.length);
      // The problem is built anew, from the released keys alone.
      const copies = taps.map(
        ({ literal, arrivalNs, nsPerFf, price, pricePerFf }): Tap => ({
          literal,
          arrivalNs,
          nsPerFf,
          price,
          pricePerFf,
        }),
      );
      return standard.mapWindow({
        aig,
        roots,
        taps: copies,
        flows,
        loadFf,
        wireFf,
        areaNsPerUm2,
        requiredNs,
        lateness,
      });
    },
  };
});
assertFaster(await runFlow(lagrangian("resynthesize"), mapper));
assert.ok(windowCount > 0 && totalFlow > 0);
await runFlow(["map"], mapper);
assert.ok(networkCount > 0);
await assertIdle(
  "resynthesize",
  providing(Mapper, (replaced): Mapper => {
    const standard = replaced();
    return { mapNetwork: (...problem) => standard.mapNetwork(...problem), mapWindow: () => undefined };
  }),
);
