import { cpSync, mkdirSync, renameSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { openProject } from "tauten";
import { expect, test } from "vitest";
import { hashOf } from "../../../core/base/hash.ts";
import { configFrom } from "../../../core/flow/config/paths.ts";
import { experimentOf, STUDY_FILES } from "../../support/experiments.ts";
import { DEMO, folderWith, readJson, readText, tauten } from "../../support/outside.ts";

/** A project that has made its results, with a library that lies outside it. */
function projectAfter(...args) {
  const files = {
    ...STUDY_FILES,
    "design.yaml": "{ liberty: ../kit/cells.lib, lef: ../kit/cells.lef, def: in.def, sdc: in.sdc }",
    "flow.yaml": "{ plugins: [./probe.mjs], design: design.yaml, flow: [a, pin-swap] }",
    "experiment.json": experimentOf([{ flow: ["a"] }, { flow: ["b", "pin-swap"] }]),
  };
  const root = folderWith(Object.fromEntries(Object.entries(files).map(([name, text]) => [`chip/${name}`, text])));
  cpSync(DEMO, join(root, "kit"), { recursive: true });
  expect(tauten(args, join(root, "chip")).status).toBe(0);
  return root;
}

function expectInputsAt(folder, inputs) {
  expect(Object.keys(inputs).sort()).toEqual(["../../kit/cells.lef", "../../kit/cells.lib", "../in.def", "../in.sdc"]);
  for (const [path, hash] of Object.entries(inputs)) expect(hashOf(readText(resolve(folder, path)))).toBe(hash);
}

async function configIn(folder, config) {
  writeFileSync(join(folder, "again.json"), JSON.stringify(config));
  return (await openProject({ config: join(folder, "again.json") })).config;
}

test("a report follows its project, whether or not the library comes too", async () => {
  const [root, elsewhere] = [projectAfter("run", "flow.yaml"), folderWith()];
  const { config, inputs } = readJson(root, "chip/out/report.json");
  cpSync(root, elsewhere, { recursive: true });
  expectInputsAt(join(elsewhere, "chip/out"), inputs);
  expect(await configIn(join(elsewhere, "chip/out"), config)).toMatchObject({
    plugins: [join(elsewhere, "chip/probe.mjs")],
    design: { def: join(elsewhere, "chip/in.def"), lef: [join(elsewhere, "kit/cells.lef")] },
  });

  mkdirSync(join(root, "deeper"));
  renameSync(join(root, "chip"), join(root, "deeper/chip"));
  expect((await configIn(join(root, "deeper/chip/out"), config)).design).toMatchObject({
    def: join(root, "deeper/chip/in.def"),
    lef: [join(root, "kit/cells.lef")],
  });
});

test("a report's config that leaves its project finds its files, and takes no stray one", async () => {
  const root = projectAfter("run", "flow.yaml");
  const { config } = readJson(root, "chip/out/report.json");
  const design = { def: join(root, "chip/in.def"), sdc: [join(root, "chip/in.sdc")] };
  writeFileSync(join(root, "in.sdc"), "another design's");
  expect((await configIn(join(root, "chip"), config)).design).toMatchObject(design);
  expect((await openProject({ config })).config.design).toMatchObject(design);
});

test("best.yaml and results.json follow their project", () => {
  const [root, elsewhere] = [projectAfter("explore", "experiment.json", "--runs", "6", "--threads", "1"), folderWith()];
  for (const name of ["chip", "kit"]) renameSync(join(root, name), join(elsewhere, name));
  const out = join(elsewhere, "chip/out");
  const { arms, designs } = readJson(out, "results.json");
  expectInputsAt(out, designs[0].inputs);
  writeFileSync(join(out, "arm.json"), JSON.stringify(arms[0].config));
  expect(tauten(["run", "chip/out/best.yaml"], elsewhere).status).toBe(0);
  expect(tauten(["run", "chip/out/arm.json", "--design", "chip/design.yaml"], elsewhere).status).toBe(0);
});

test("only paths change, and not those that share only the root with the folder", () => {
  const config = { plugins: ["pack", "/a/out/p.js"], design: { lef: ["/kit/x.lef"], def: "/a/x.def", top: "/a/t" } };
  expect(configFrom("/a/out", config)).toEqual({
    plugins: ["pack", "./p.js"],
    design: { lef: ["/kit/x.lef"], def: "../x.def", top: "/a/t" },
    $origin: { relative: ".", absolute: "/a/out" },
  });
});
