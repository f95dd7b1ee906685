import { checkTransform, openDesign, randomDesign, randomNetwork } from "tauten/testing";
import { expect, test } from "vitest";
import { describeNetlist } from "../../core/testing/observations.ts";
import { host } from "../../entry/host.ts";
import { architecture, placedLuts, randomLuts } from "../support/fpga.ts";

const transforms = host.plugins.flatMap((plugin) => plugin.transforms ?? []);
/** Each variant runs ten times, so transforms that spend a fixed budget on any design get a small one. */
const BUDGETS = {
  cloning: { passes: 2 },
  "and-or-path": { iterations: 3 },
  "path-restructure": { iterations: 2, maxGates: 3 },
  "remap-and-place": { iterations: 2 },
  resynthesize: { sweeps: 2 },
  "flow-place": { rounds: 3 },
  "power-constrained-place": { rounds: 2 },
  "flow-sizing": { rounds: 3 },
  "multi-transform": { rounds: 2 },
  "wire-heating": { rounds: 4 },
  "hold-repair": { marginNs: 0.05 },
  "fanout-tree": { passes: 2 },
  "fpga-place": { effort: 0.2 },
  spd: { effort: 0.2, lutIncrease: 0.1 },
  "replication-tree": { iterations: 15, lutIncrease: 0.1 },
  ratchet: { passes: 1, targets: 4, nodes: 100 },
  "retiming-clustering": { annealing: 5 },
  "steiner-place": { rounds: 2, paths: 3 },
};

/** Each transform with its defaults, and with each other value of each option that chooses a method. */
const variants = transforms.flatMap(({ name, options }) => [
  [name, {}],
  ...Object.entries(options?.properties ?? {}).flatMap(([key, schema]) =>
    (schema.enum ?? []).filter((value) => value !== schema.default).map((value) => [name, { [key]: value }]),
  ),
]);

/** Besides missing their clocks, these have limits that are exceeded and cells that overlap. */
const placed = [
  randomDesign({ seed: 4, gateCount: 80 }).sdc("set_max_fanout 10 [current_design]"),
  randomDesign({ seed: 5, gateCount: 30, periodNs: 5 })
    .gate("a", "TAP", {}, { xUm: 4, yUm: 0 })
    .gate("b", "TAP", {}, { xUm: 4, yUm: 0 }),
];

const networks = [4, 5].map((seed) => randomNetwork({ seed }));
/** The designs for transforms that need something other than a placement of standard cells. */
const DESIGNS_BY_NEED = {
  unmapped: networks,
  fpga: [{ blif: randomLuts({ clockCount: 2 }), arch: architecture() }],
  packing: [await placedLuts({ lutCount: 40, clockCount: 2 })],
};
const designsFor = (use) =>
  transforms
    .find(({ name }) => name === use)
    .needs?.map((need) => DESIGNS_BY_NEED[need])
    .find(Boolean) ?? placed;

test.each(variants)("%s %j keeps every rule, and gains something when the runner judges it", async (use, method) => {
  const options = { ...BUDGETS[use], ...method };
  const designs = designsFor(use);
  await checkTransform(use, { options, designs });
  const outcomes = [];
  for (const design of designs)
    outcomes.push(
      (await (await openDesign(design, { config: { flow: [{ use, with: options }] } })).run()).steps[0].outcome,
    );
  // These designs have their floorplans already.
  expect(outcomes).toContain(use === "floorplan" ? "unchanged" : "kept");
});

test.each(transforms.filter(({ needs }) => !needs?.includes("unmapped")).map(({ name }) => name))(
  "%s does the same from a checkpoint as in a straight run",
  async (use) => {
    const [design] = designsFor(use);
    const first =
      design.arch === undefined
        ? { use: "lagrangian", with: { sweeps: 2 } }
        : design.net === undefined
          ? "fpga-pack"
          : { use: "spd", with: BUDGETS.spd };
    const flow = [first, { use, with: { ...BUDGETS[use] } }];
    const [straight, restarted] = [
      await openDesign(design, { config: { flow } }),
      await openDesign(design, { config: { flow } }),
    ];
    const checkpoints = [];
    const { steps } = await straight.run({ checkpointing: { onStage: (_, take) => checkpoints.push(take()) } });
    const again = await restarted.run({ checkpointing: { from: checkpoints[0], onStage: () => {} } });
    expect(again.steps[1].stats).toEqual(steps[1].stats);
    expect(describeNetlist(restarted.design)).toEqual(describeNetlist(straight.design));
  },
);
