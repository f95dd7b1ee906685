import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { readExperiment } from "../../../core/experiment/definition/experiment.ts";
import { prepareStudy } from "../../../core/experiment/definition/study.ts";
import { Located } from "../../../core/flow/config/document.ts";
import { stagesOf } from "../../../core/flow/run/checkpoint.ts";
import { labelOf } from "../../../core/flow/run/steps.ts";
import { host } from "../../../entry/host.ts";
import { experimentOf, STUDY_FILES } from "../../support/experiments.ts";
import { DEMO, folderWith, ROOT } from "../../support/outside.ts";

async function studyOf(text, { isSearch = false, files = {} } = {}) {
  const folder = folderWith({ ...STUDY_FILES, ...files, "e.yaml": text });
  return prepareStudy(readExperiment(join(folder, "e.yaml")), { overrides: [], isSearch }, host);
}

const stepsOf = ({ setup }) => stagesOf(setup.config.flow);
const flowsOf = async (...flows) =>
  (await studyOf(experimentOf(flows))).arms.map((arm) => `${arm.name}: ${stepsOf(arm).map(labelOf).join("")}`);

test("permute makes every order once, in the places that the steps held", async () => {
  const orders = await flowsOf({ permute: ["a", "b", "c", { use: "d", with: { tag: "x" } }] });
  expect([orders[0], new Set(orders.map((order) => order.slice(-4))).size]).toEqual(["a → b → c → d: abcd", 24]);
  expect(
    await flowsOf({ name: "n", flow: ["a", { repeat: { max: 1 }, flow: ["b", "c"] }, "d"], permute: ["d", "b"] }),
  ).toEqual(["n, b → d: abcd", "n, d → b: adcb"]);
});

test("ablate leaves out each step in turn", async () => {
  expect(await flowsOf({ name: "n", flow: ["a", "b", "c"], ablate: true })).toEqual([
    "n: abc",
    "n, without a: bc",
    "n, without b: ac",
    "n, without c: ab",
  ]);
  const { arms } = await studyOf(experimentOf([{ extends: "closure", ablate: ["legalize"] }]));
  expect(arms.map((arm) => [arm.name, stepsOf(arm).some(({ use }) => use === "legalize")])).toEqual([
    ["closure", true],
    ["closure, without legalize", false],
  ]);
});

test("vary makes every combination of options and limits, over the experiment's own objective", async () => {
  const vary = { "sizing.sweeps": [2, 3], "objective.limits.areaIncrease": [0.1, null] };
  const objective = { minimize: ["area"], limits: { areaIncrease: 0.5 } };
  const { arms } = await studyOf(experimentOf([{ flow: ["sizing"], vary }, "closure"], { objective }));
  expect(arms.map((arm) => [stepsOf(arm)[0].options.sweeps, arm.setup.config.objective.limits.areaIncrease])).toEqual([
    [2, 0.1],
    [2, undefined],
    [3, 0.1],
    [3, undefined],
    [undefined, 0.5],
  ]);
  expect([arms[1].name, arms[4].setup.config.objective.minimize]).toEqual([
    "sizing, sizing.sweeps=2, objective.limits.areaIncrease=null",
    ["area"],
  ]);
});

test("a search takes a lone flow's neighbours, and samples a space that is too large to list", async () => {
  const near = await studyOf(experimentOf([{ name: "n", flow: ["a", "b", "area-recovery"] }]), { isSearch: true });
  expect(near.arms.map(({ name }) => name.slice(3)).sort()).toEqual([
    "",
    "a after area-recovery",
    "area-recovery before a",
    "area-recovery before b",
    "area-recovery.of=leakage",
    "area-recovery.passes=1",
    "area-recovery.passes=6",
    "b before a",
    "without a",
    "without area-recovery",
    "without b",
  ]);
  const permute = [..."0123456789"].map((id) => ({ use: "a", id }));
  const { arms } = await studyOf(experimentOf([{ permute }]), { isSearch: true });
  expect(new Set(arms.map((arm) => stepsOf(arm).map(labelOf).join())).size).toBe(720);
});

test.each([
  ["flows:\n  - sizing\n  - sizzing", /e\.yaml:4: .*Did you mean "sizing"/],
  ["flows:\n  - { extends: closure, ablate: [pinswap] }", /e\.yaml:3: No step has the id "pinswap"/],
  [
    "flows:\n  - flow: [sizing]\n    vary:\n      sizing.sweeps:\n        - 1\n        - many",
    /e\.yaml:7: .*must be a whole number/,
  ],
  ["flows:\n  - { extends: closure, vary: { seed: [1, 2] } }", /e\.yaml:3: "seed" cannot vary/],
  ["flows:\n  - { extends: closure, permutes: true }", /e\.yaml:3: .*Did you mean "permute"/],
  ["flows:\n  - { ablate: true }", /e\.yaml:3: .*needs "extends", "flow"/],
  ["flows: [sizing, pin-swap]\nbaseline: sizin", /e\.yaml:3: There is no arm "sizin"/],
  ["flows: [sizing, pin-swap]\nseeds: 0", /e\.yaml:3: "seeds" must be >= 1/],
  ["flows: [sizing, pin-swap]\nversion: 2", /e\.yaml:3: .*Upgrade Tauten/],
  ["flows: [sizing]", /only one flow/],
  [
    "flows: [{ flow: [legalize, cloning, demorgan, decompose, sizing, buffering, pin-swap], permute: true }]",
    /arms, and at most 720 .*explore/,
  ],
  ["  - copy.yaml\nflows: [sizing, pin-swap]", /are the same\. List it once/],
  ["  - $TAUTEN_NO_SUCH/a.yaml\nflows: [sizing, pin-swap]", /e\.yaml:3: The variable TAUTEN_NO_SUCH is not set/],
  ["  - loose.yaml\nflows: [sizing, pin-swap]", /"sizing" cannot run on "loose".*needs "clock"/],
])("a fault is named before any work: %j", async (text, message) => {
  const design = JSON.parse(STUDY_FILES["design.yaml"]);
  const files = { "copy.yaml": JSON.stringify(design), "loose.yaml": JSON.stringify({ ...design, sdc: undefined }) };
  const head = text.startsWith(" ") ? "designs:\n  - design.yaml\n" : "designs: [design.yaml]\n";
  await expect(studyOf(head + text, { files })).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(message),
  });
});

test("a design's path may start with a variable", async () => {
  vi.stubEnv("TAUTEN_TEST_FOLDER", DEMO);
  const { subjects } = await studyOf(experimentOf(["a", "b"], { designs: ["$TAUTEN_TEST_FOLDER/design.yaml"] }));
  vi.unstubAllEnvs();
  expect(subjects.map(({ name }) => name)).toEqual(["demo"]);
});

test.each(readdirSync(join(ROOT, "configs", "experiments")).filter((name) => name.endsWith(".yaml")))(
  "the experiment %s can run on the demo",
  async (file) => {
    const experiment = readExperiment(join(ROOT, "configs", "experiments", file));
    const designs = [Located.of(join(DEMO, "design.yaml"), "the test")];
    const { arms } = await prepareStudy({ ...experiment, designs }, { overrides: [], isSearch: false }, host);
    expect(arms.length).toBeGreaterThan(1);
  },
);
