import { definePlugin, defineTransform, Type } from "tauten";
import { Legalizer } from "tauten/physical";
import { DesignBuilder, openDesign, randomDesign } from "tauten/testing";
import { expect, test } from "vitest";
import { describeNetlist } from "../../../core/testing/observations.ts";

/** One weak inverter with a heavy load, for which each larger size is faster. */
const builder = new DesignBuilder({ periodNs: 0.01 })
  .input("a")
  .output("y")
  .gate("u", "INV_X2", { A: "a", Y: "y" })
  .sdc("set_load 50 y");

const step = defineTransform({
  name: "step",
  summary: "Moves the inverter some sizes up or down.",
  options: Type.Object({ by: Type.Integer({ default: 1 }) }),
  run({ design, get }, { by }) {
    const sizes = design.library.sizesOf(design.cellOf(0));
    design.resize(0, sizes[sizes.indexOf(design.cellOf(0)) + by] ?? design.cellOf(0));
    get(Legalizer).place(0, 0, 0);
    return { tried: 1, kept: 1 };
  },
});
const [up, down] = [1, -1].map((by) => ({ use: "step", with: { by } }));

async function run(config, plugin = {}) {
  const project = await openDesign(builder, {
    config,
    plugins: [definePlugin({ name: "test", transforms: [step], ...plugin })],
  });
  const report = await project.run();
  expect(report.after.periodNs).toBe(project.timer.periodNs);
  return [
    project.design.cellOf(0).name,
    ...report.steps.map(({ outcome, reason }) => [outcome, reason ?? []].flat().join(": ")),
  ];
}

test.each([
  [{ flow: [down, up] }, ["INV_X4", "undone: it worsens period", "kept"]],
  [{ flow: [{ ...down, accept: "always" }] }, ["INV_X1", "kept"]],
  [{ flow: [down], objective: { minimize: ["area"] } }, ["INV_X1", "kept"]],
  [
    { flow: [up, up], objective: { limits: { areaIncrease: 1 } } },
    ["INV_X4", "kept", "undone: it breaks the limit areaIncrease"],
  ],
  [{ flow: [{ repeat: {}, flow: [up] }] }, ["INV_X8", "kept", "kept", "unchanged"]],
  [{ flow: [{ repeat: { max: 1 }, flow: [up] }] }, ["INV_X4", "kept"]],
  [
    { flow: [{ bestOf: [[up], [up, up], [down]] }] },
    ["INV_X8", "undone: another branch of bestOf was at least as good", "kept", "kept", "undone: it worsens period"],
  ],
  [
    {
      flow: [
        { ...up, when: "areaUm2 < 1" },
        { ...up, when: "area < 1" },
      ],
    },
    ["INV_X4", "kept", "skipped: area < 1 does not hold"],
  ],
])("%j", async (config, expected) => expect(await run(config)).toEqual(expected));

test("hooks fire in order, and a veto undoes a step", async () => {
  const fired = [];
  const hooks = (all) => {
    for (const [name, hook] of Object.entries(all)) hook.tap("test", () => void fired.push(name));
    all.acceptChange.tap("agreeable", () => true);
    all.acceptChange.tap("veto", () => (fired.includes("editsCommitted") ? "one is enough" : undefined));
  };
  expect(await run({ flow: [up, up] }, { hooks })).toEqual([
    "INV_X4",
    "kept",
    "undone: a plugin vetoed it: one is enough",
  ]);
  expect(fired.join(" ")).toBe(
    "configResolved designLoaded beforeFlow beforeStep acceptChange editsCommitted afterStep beforeStep acceptChange afterStep afterFlow report",
  );
});

test("a flow's needs are checked before its first step", async () => {
  const transforms = [
    { ...step, name: "user", needs: ["tuning"] },
    { ...step, name: "tuner", provides: ["tuning"] },
  ];
  await expect(run({ flow: ["user", "tuner"] }, { transforms })).rejects.toThrow('The transform "user" needs "tuning"');
  expect(await run({ flow: ["tuner", "user"] }, { transforms })).toEqual(["INV_X8", "kept", "kept"]);
});

test("an abort ends the flow with the best design so far", async () => {
  const controller = new AbortController();
  const flow = ["legalize", { use: "lagrangian", with: { sweeps: 100_000 } }, "sizing"];
  const project = await openDesign(randomDesign(), { config: { flow } });
  const report = await project.run({
    signal: controller.signal,
    onProgress: ({ use, fraction }) => use === "lagrangian" && fraction > 1.0001 / 3 && controller.abort(),
  });
  expect(report).toMatchObject({
    interrupted: true,
    steps: [{}, { outcome: "kept", stats: { stopped: "interrupted" } }],
  });
  expect(report.after.periodNs).toBeLessThan(report.before.periodNs);
});

test("another seed gives another result", async () => {
  const [first, second] = await Promise.all(
    [1, 2].map(async (seed) => {
      const project = await openDesign(randomDesign(), { flow: "lagrangian", seed });
      await project.run();
      return describeNetlist(project.design);
    }),
  );
  expect(first).not.toEqual(second);
});
