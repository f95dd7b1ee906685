import { definePlugin, defineService, defineTransform, Type } from "tauten";
import { canRewire, exchangeInputs } from "tauten/design";
import { Legalizer } from "tauten/physical";
import { checkTransform, randomDesign } from "tauten/testing";
import { WireModel } from "tauten/timing";
import { expect, test } from "vitest";

const designs = [randomDesign({ gateCount: 60 })];
const free = (design, family) =>
  design
    .instances()
    .filter((instance) => design.canRemove(instance) && design.cellOf(instance).name.startsWith(family));
const transformOf = (edit, options) =>
  defineTransform({
    name: "subject",
    summary: "",
    options,
    run: (...args) => [edit(...args), { tried: 1, kept: 1 }][1],
  });
const moveTo = ({ design, get }, instance, xDbu) => design.canMove(instance) && get(Legalizer).place(instance, xDbu, 0);

test("a sound transform passes", async () => {
  const steps = await checkTransform(
    transformOf((context) => moveTo(context, 9, context.random.below(9000))),
    { designs },
  );
  expect(steps.map(({ outcome }) => outcome)).toEqual(["kept"]);
});

let calls = 0;
/** Its wires depend on how often it has been asked, which no timer can follow. */
const driftingWires = definePlugin({
  name: "drift",
  services: [
    defineService({
      token: WireModel,
      create(_, replaced) {
        const [standard, counts] = [replaced(), new Map()];
        return {
          build(net, tree) {
            standard.build(net, tree);
            tree.capacitanceFf[0] += counts.set(net, (counts.get(net) ?? 0) + 1).get(net);
          },
        };
      },
    }),
  ],
});

test.each([
  [
    "logic",
    "swaps inputs that are not symmetric",
    transformOf(({ design }) => free(design, "AND2B").map((instance) => exchangeInputs(design, instance, [[0, 1]]))),
  ],
  [
    "logic",
    "leaves a pin open",
    transformOf(({ design }) =>
      design
        .nets()
        .filter((net) => canRewire(design, net))
        .map((net) => design.disconnect(design.driverOf(net))),
    ),
  ],
  [
    "placement",
    "leaves an overlap",
    transformOf(({ design }) => design.canMove(5) && design.move(5, design.spotOf(6))),
  ],
  ["rollback", "edits behind the journal's back", transformOf(({ design }) => design.floorplan.portSpots[1].xDbu++)],
  [
    "timing",
    "stops the timer from following",
    transformOf((context) => [context.timer.dispose(), moveTo(context, 9, 0)]),
  ],
  ["timing", "brings an impure wire model", transformOf(() => {}), { plugins: [driftingWires] }],
  ["repeatable", "keeps state between runs", transformOf((context) => moveTo(context, 9, 5000 * calls++))],
  ["dont-touch", "does not ask before it edits", transformOf(({ get }) => get(Legalizer).place(9, 0, 0))],
  [
    "options",
    "has a default that its schema refuses",
    transformOf(() => {}, Type.Object({ count: Type.Integer({ minimum: 1, default: 0 }) })),
  ],
  ["options", "has an option without a default", transformOf(() => {}, Type.Object({ count: Type.Integer() }))],
  ["options", "reads an option that it does not declare", transformOf((_, { count }) => count)],
  ["runs", "throws", transformOf(() => JSON.parse("{"))],
])("the check %s catches a transform that %s", async (check, _, transform, options) => {
  await expect(checkTransform(transform, { designs, ...options })).rejects.toMatchObject({
    name: "CheckFailure",
    check,
  });
});
