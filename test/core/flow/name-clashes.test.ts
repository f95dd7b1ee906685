// A user's plugin that has a name which Tauten has built in, as happens when a release adds one.
import { definePlugin, Type } from "tauten";
import { checkTransform, openDesign, randomDesign, randomNetwork } from "tauten/testing";
import { expect, test } from "vitest";
import { withoutTimes } from "../../support/experiments.ts";
import { filesOf, folderWith, readJson, readText, tauten } from "../../support/outside.ts";

const DESIGN = randomDesign({ gateCount: 60 });
const idle = (name, more = {}) => ({ name, summary: "", run: () => ({ tried: 0, kept: 0, isOwn: true }), ...more });
const own = (parts) => definePlugin({ name: "own", ...parts });
const run = async (config, ...plugins) => (await openDesign(DESIGN, { config, plugins })).run();
const outcomeOf = ({ steps, after }) => [after, steps.map(({ outcome, stats }) => [outcome, stats.tried, stats.kept])];

test("built-in presets do just what they did, whatever names a plugin takes", async () => {
  const fail = () => expect.unreachable();
  const greedy = own({
    transforms: ["lagrangian", "sizing", "hold-repair", "closure"].map((name) => idle(name, { run: fail })),
    presets: [{ name: "legalize", summary: "", config: { flow: ["sizing"] } }],
    moves: ["sizing", "buffering"].map((name) => ({ name, create: fail })),
    metrics: ["period", "area", "worstSlack", "hold", "violations"].map((name) => ({
      name,
      key: `own${name}`,
      summary: "",
      measure: fail,
      isCostly: true,
    })),
    delayModels: [{ name: "nldm", create: fail }],
    formats: [{ name: "verilog", extension: ".own", write: fail }],
  });
  for (const flow of [undefined, "recover-power"]) {
    const project = await openDesign(DESIGN, { flow, plugins: [greedy] });
    const report = await project.run();
    const plain = outcomeOf(await (await openDesign(DESIGN, { flow })).run());
    expect(report.warnings).toHaveLength(14);
    const { "tauten:violations": violations, ...after } = report.after;
    expect(outcomeOf({ ...report, after: { ...after, violations } })).toEqual(plain);
    expect(project.write(folderWith()).join()).toContain("design.v");
    // The resolved config says which it means, so it runs as it stands.
    expect(withoutTimes(await run({ ...report.config, design: undefined, outputs: undefined }, greedy)).steps).toEqual(
      withoutTimes(report).steps,
    );
  }
});

test("a config gets the plugin's transform, and can still amend the preset's", async () => {
  const plugin = own({
    transforms: [idle("lagrangian", { options: Type.Object({ tag: Type.Optional(Type.String()) }) })],
  });
  const amend = [
    { id: "lagrangian", with: { sweeps: 2 }, insertBefore: "lagrangian" },
    { id: "lagrangian", with: { tag: "mine" } },
    { id: "tauten:lagrangian", with: { moves: ["tauten:sizing"] } },
  ];
  const { steps, warnings, config } = await run({ extends: "closure", amend }, plugin);
  expect(steps.filter(({ use }) => use.endsWith("lagrangian"))).toMatchObject([
    { use: "lagrangian", stats: { isOwn: true } },
    { use: "tauten:lagrangian", stats: { sweeps: 2 } },
  ]);
  expect(config.flow.slice(4, 6).map((step) => step.with)).toMatchObject([{ tag: "mine" }, { moves: ["sizing"] }]);
  expect(warnings).toEqual([expect.stringMatching(/transform "lagrangian" of the plugin "own".*"tauten:lagrangian"/)]);
});

test("a plugin's preset can extend the one whose name it takes, and built-in presets do not get it", async () => {
  const config = { extends: "tauten:closure", amend: [{ id: "lagrangian", remove: true }] };
  const plugins = [own({ presets: [{ name: "closure", summary: "", config }] })];
  const flowOf = async (flow) => JSON.stringify((await openDesign(DESIGN, { flow, plugins })).config.flow);
  expect(await flowOf("closure")).not.toContain("resynthesize");
  for (const flow of ["tauten:closure", "place-and-close", undefined])
    expect(await flowOf(flow)).toContain("resynthesize");
});

test("a plugin's move runs where a config or a plugin names it, and not where a built-in transform does", async () => {
  const user = idle("user", { run: ({ move }) => ({ tried: 0, kept: Number(move("sizing")(0)) }) });
  const callsIn = async (step) => {
    let calls = 0;
    const moves = [{ name: "sizing", create: () => () => ++calls < 0 }];
    await run({ flow: [step] }, own({ moves, transforms: [user] }));
    return calls;
  };
  expect(await callsIn({ use: "lagrangian", with: { sweeps: 1, moves: ["sizing"] } })).toBeGreaterThan(10);
  expect(await callsIn("user")).toBe(1);
  expect(await callsIn({ use: "lagrangian", with: { sweeps: 1 } })).toBe(0);
  expect(await callsIn({ use: "sizing", with: { sweeps: 1 } })).toBe(0);
});

test("a config gets the plugin's metric, format and delay model", async () => {
  const plugin = own({
    metrics: [
      { name: "cells", summary: "", measure: () => -1 },
      { name: "mine", key: "tnsNs", summary: "", measure: () => 5 },
    ],
    formats: [{ name: "spef", extension: ".own", write: () => "own" }],
    delayModels: [{ name: "linear", create: () => ({ gateDelayNs: () => 100 }) }],
  });
  const flow = ["cells < 0", "tauten:cells < 0", "tnsNs > 0"].map((when) => ({ use: "legalize", when }));
  const project = await openDesign(DESIGN, {
    config: { flow, outputs: ["spef"], design: { delayModel: "linear" } },
    plugins: [plugin],
  });
  const { steps, after } = await project.run();
  expect(steps.map(({ outcome }) => outcome)).toEqual(["unchanged", "skipped", "unchanged"]);
  expect([after.cells, after["tauten:cells"] > 60, after.periodNs > 100]).toEqual([-1, true, true]);
  const folder = folderWith();
  project.write(folder);
  expect(readText(folder, "design.own")).toBe("own");
});

test("a network keeps the built-in delay model that its transform is made for", () => {
  const code =
    'module.exports = { name: "p", apiVersion: 1, delayModels: [{ name: "unit-fanout", create() { throw 1; } }] };';
  const folder = folderWith({ "a.blif": randomNetwork().blif, "p.cjs": code, "c.yaml": "plugins: [./p.cjs]" });
  const periodWith = (...flags) => {
    expect(tauten(["run", "duplication-gain", "--design", "a.blif", ...flags], folder).status).toBe(0);
    return readJson(folder, "out", "report.json").after.period;
  };
  expect(periodWith("--config", "c.yaml")).toBe(periodWith());
});

test("a plugin may have a built-in plugin's name, but not another user's, nor its entries", async () => {
  const named = (name, ...transforms) => definePlugin({ name, transforms: transforms.map((one) => idle(one)) });
  expect((await run({ flow: ["pin-swap"] }, named("sizing"))).warnings).toEqual([
    'The plugin "sizing" has the name of a built-in plugin. Both are loaded.',
  ]);
  await expect(run({}, named("sizing"), named("sizing"))).rejects.toThrow('plugin name "sizing" is already taken');
  await expect(run({}, named("a", "map"), named("b", "map"))).rejects.toThrow('already taken by the plugin "a"');
  await expect(run({ flow: ["tauten:mine"] }, named("a", "mine"))).rejects.toThrow('no transform "tauten:mine"');
  expect((await checkTransform(idle("retime"), { designs: [DESIGN] }))[0].stats.isOwn).toBe(true);
});

test("the command line warns, lists both, and compares flows on threads", () => {
  const code = `module.exports = { name: "p", apiVersion: 1, metrics: [{ name: "area", summary: "", measure: () => 1 }],
    transforms: [{ name: "lagrangian", summary: "Mine.", run: () => ({ tried: 0, kept: 0 }) }] };`;
  const folder = folderWith({ ...filesOf(DESIGN), "p.cjs": code, "tauten.config.yaml": "plugins: [./p.cjs]" });
  const { stdout, stderr } = tauten(["list"], folder);
  expect(stdout).toMatch(/ tauten:lagrangian +Runs.* lagrangian +Mine/s);
  expect(stderr).toContain('warning: The transform "lagrangian" of the plugin "p"');
  const args = ["compare", "lagrangian", "closure", "--design", "design.yaml", "--seeds", "1", "--threads", "1"];
  expect(tauten(args, folder).status).toBe(0);
  const { runs, metrics } = readJson(folder, "out", "results.json");
  expect(runs.map(({ before, after }) => after.periodNs < before.periodNs)).toEqual([false, true]);
  expect(metrics).toContain("areaUm2");
});
