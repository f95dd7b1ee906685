// Checkpoints outlive the arrival of a setting with a default.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Type } from "tauten";
import { expect, test } from "vitest";
import { defaultsOf, earlierForms } from "../../../core/experiment/checkpoints/defaults.ts";
import { FIRST_SETTINGS } from "../../../core/experiment/checkpoints/first-settings.ts";
import { packCheckpoint, unpackCheckpoint } from "../../../core/experiment/checkpoints/format.ts";
import { keyOfDesign, keysOfStages } from "../../../core/experiment/checkpoints/keys.ts";
import { withDefaults } from "../../../core/flow/config/schema.ts";
import { prepare } from "../../../core/flow/open.ts";
import { host } from "../../../entry/host.ts";
import { STUDY_FILES } from "../../support/experiments.ts";
import { folderWith, tauten } from "../../support/outside.ts";

const pluginWith = (options) => `import { definePlugin, Type } from "tauten";
  const number = (fallback) => Type.Number({ default: fallback });
  export default definePlugin({ name: "p", transforms: [
    { name: "t", summary: "", options: Type.Object({ ${options} }), run: () => ({ tried: 0, kept: 0 }) },
  ] });`;

test.each(["names its settings", "is as 0.1.0 wrote it"])("a checkpoint that %s survives a new option", (form) => {
  const config = "{ plugins: [./p.mjs], design: design.yaml, flow: [{ repeat: { max: 2 }, flow: [t] }, legalize] }";
  const folder = folderWith({ ...STUDY_FILES, "p.mjs": pluginWith("a: number(1)"), "tauten.config.yaml": config });
  const run = (...args) => tauten(["run", "--checkpoints", "saved", ...args], folder).status;
  expect(run()).toBe(0);
  for (const name of form.includes("0.1.0") ? readdirSync(join(folder, "saved")) : []) {
    const { stage, steps, changes } = unpackCheckpoint(readFileSync(join(folder, "saved", name)), name);
    writeFileSync(join(folder, "saved", name), packCheckpoint({ stage, steps, changes }));
  }
  const restart = (options, ...sets) => {
    writeFileSync(join(folder, "p.mjs"), pluginWith(options));
    return run("--from", "legalize", ...sets.flatMap((set) => ["--set", set]));
  };
  const grown = "b: number(2), a: number(1), c: Type.Object({ d: number(3) }, { default: {} })";
  expect([restart(grown), restart(grown, "t.b=3"), restart(grown, "t.a=2")]).toEqual([0, 2, 2]);
  // A default that changes is a value that changes.
  expect([restart("a: number(5)"), restart("a: number(5)", "t.a=1")]).toEqual([2, 0]);
});

test("a key of 0.1.0 survives new keys of the design, the objective and a built-in transform, at their defaults", async () => {
  const { config, registry } = await prepare({ flow: "closure" }, host);
  const section = (key) => Type.Object({ [key]: Type.Number({ default: 1 }) });
  const schema = Type.Object({ design: section("corners"), objective: section("holdWeight") });
  const present = defaultsOf(registry, schema);
  const defaults = { ...present, lagrangian: { ...present.lagrangian, threads: 1 } };
  const keyWith = (design, objective, options) => {
    const [form] = earlierForms(
      {
        ...config,
        design: withDefaults(schema.properties.design, design),
        objective: withDefaults(schema.properties.objective, { ...config.objective, ...objective }),
        flow: config.flow.map((step) =>
          step.use === "lagrangian" ? { ...step, options: { ...step.options, ...options } } : step,
        ),
      },
      defaults,
      FIRST_SETTINGS,
    );
    return keysOfStages(keyOfDesign(form.design, new Map()), form).at(-1);
  };
  const [first] = earlierForms(config, present, FIRST_SETTINGS);
  const key = keysOfStages(keyOfDesign({}, new Map()), first).at(-1);
  expect(keyWith({}, {}, { threads: 1 })).toBe(key);
  const changed = [
    keyWith({ corners: 2 }, {}, {}),
    keyWith({}, { holdWeight: 2 }, {}),
    keyWith({}, {}, { threads: 2 }),
  ];
  expect(new Set([key, ...changed, keyWith({}, {}, { areaWeight: 9 })]).size).toBe(5);
});
