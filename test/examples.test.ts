import { readdirSync } from "node:fs";
import { join } from "node:path";
import { openProject } from "tauten";
import { checkTransform, DesignBuilder, openDesign, randomDesign } from "tauten/testing";
import { expect, test } from "vitest";
import { Located } from "../core/flow/config/document.ts";
import { loadPlugin } from "../core/flow/config/load-plugin.ts";
import { host } from "../entry/host.ts";
import { connectivityOf } from "./support/designs.ts";
import { DEMO, filesOf, folderWith, ROOT, readJson, readText, run } from "./support/outside.ts";

const EXAMPLES = join(ROOT, "docs", "examples");
const open = (file, config, builder = randomDesign()) =>
  openDesign(builder, { config: { plugins: [file], ...config } });

async function expectSoundGain(file, name) {
  const { plugin } = await loadPlugin(Located.of(file, "test"), host.api);
  const [step] = await checkTransform(name, { plugins: [plugin] });
  expect(step.after.periodNs).toBeLessThan(step.before.periodNs);
}

/** The registers that sizing resizes or moves. */
async function changedRegisters(plugins) {
  const project = await openDesign(randomDesign({ gateCount: 200 }), { config: { plugins, flow: ["sizing"] } });
  const { design } = project;
  const stateOf = (instance) => [design.cellOf(instance).name, Object.values(design.spotOf(instance))].join();
  const before = design.instances().map(stateOf);
  const { steps } = await project.run();
  expect(steps[0].outcome).toBe("kept");
  return design
    .instances()
    .filter((instance) => design.cellOf(instance).storage && stateOf(instance) !== before[instance]);
}

const CHECKS = {
  async "function-transform.ts"(file) {
    await expectSoundGain(file, "flip");
    expect(readText(file).split("\n").length).toBeLessThanOrEqual(30);
  },
  "class-transform.ts": (file) => expectSoundGain(file, "upsize-worst-path"),
  async "service.ts"(file) {
    const builder = new DesignBuilder({ periodNs: 0.01 }).input("a").output("y").sdc("set_load 50 y");
    builder
      .gate("weak", "INV_X1", { A: "a", Y: "y" }, { xUm: 0, yUm: 0 })
      .gate("neighbour", "TAP", {}, { xUm: 0.4, yUm: 0 });
    const neighbourDbu = async (project) =>
      [await project.run(), project.design.xDbu(project.design.findInstance("neighbour"))][1];
    expect(await neighbourDbu(await openDesign(builder, { flow: "sizing" }))).toBeGreaterThan(400);
    expect(await neighbourDbu(await open(file, { flow: ["sizing"] }, builder))).toBe(400);
  },
  async "hook.ts"(file) {
    const { plugins } = await (await open(file, { flow: ["sizing", "legalize"] })).run();
    expect(plugins).toEqual({ touched: { sizing: expect.any(Number) } });
  },
  async "veto.ts"(file) {
    expect(await changedRegisters([])).not.toEqual([]);
    expect(await changedRegisters([file])).toEqual([]);
  },
  async "metric.ts"(file) {
    const { before, after, steps } = await (
      await open(file, { objective: { minimize: ["repeaters"] }, flow: ["buffer-removal", "fanout-tree"] })
    ).run();
    expect(after.repeaters).toBeLessThan(before.repeaters);
    expect(steps[1].after.repeaters).toBeLessThanOrEqual(steps[1].before.repeaters);
  },
  async "delay-model.ts"(file) {
    const builder = new DesignBuilder().input("n0").output("n3");
    for (let i = 0; i < 3; i++) builder.gate(`u${i}`, "INV_X1", { A: `n${i}`, Y: `n${i + 1}` });
    expect((await open(file, { design: { delayModel: "levels" } }, builder)).timer.periodNs).toBeCloseTo(3, 12);
  },
  async "format.ts"(file) {
    const [project, folder] = [await open(file, { outputs: ["gates"] }), folderWith()];
    project.write(folder);
    const design = {
      liberty: join(DEMO, "cells.lib"),
      lef: join(DEMO, "cells.lef"),
      netlist: join(folder, "design.gates"),
    };
    expect(connectivityOf((await openProject({ config: { plugins: [file] }, design })).design)).toEqual(
      connectivityOf(project.design),
    );
  },
  async "preset.ts"(file) {
    const { steps } = await (await open(file, { extends: "quick" })).run();
    expect(steps.find(({ use }) => use === "lagrangian").stats.sweeps).toBe(4);
    expect(steps.map(({ use }) => use)).not.toContain("limits-repair");
  },
  async "move.ts"(file) {
    const { before, after } = await (
      await open(file, { flow: [{ use: "lagrangian", with: { moves: ["smallest"] } }] }, randomDesign({ periodNs: 20 }))
    ).run();
    expect(after.areaUm2).toBeLessThan(before.areaUm2);
  },
  async "price-term.ts"(file) {
    /** The share of the cells that a move has brought in or resized that are of their smallest size. */
    async function smallestShare(move, gateCount, plugins) {
      const flow = [{ use: "lagrangian", with: { moves: [move], sweeps: 3 } }];
      const project = await openDesign(randomDesign({ gateCount }), { config: { plugins, flow } });
      const { design } = project;
      const before = design.instances().map((instance) => design.cellOf(instance));
      await project.run();
      const chosen = design
        .instances()
        .flatMap((one) => (design.cellOf(one) === before[one] ? [] : design.cellOf(one)));
      expect(chosen.length).toBeGreaterThan(5);
      return chosen.filter((cell) => cell === design.library.sizesOf(cell)[0]).length / chosen.length;
    }
    for (const [move, gateCount] of Object.entries({ sizing: 300, buffering: 300, resynthesize: 80 })) {
      const [charged, free] = [await smallestShare(move, gateCount, [file]), await smallestShare(move, gateCount, [])];
      expect(charged, move).toBeLessThan(0.5 * free);
    }
    expect(readText(file).trim().split("\n").length).toBeLessThanOrEqual(20);
  },
  "library.mjs"(file) {
    const folder = folderWith(filesOf(randomDesign()));
    const { stdout } = run(process.execPath, [file, "design.yaml", "out"], folder);
    expect(stdout).toContain(`Worst slack after: ${readJson(folder, "out", "report.json").after.worstSlackNs} ns`);
    expect(stdout).toContain("lagrangian: kept");
  },
};

test.each(readdirSync(EXAMPLES).filter((name) => /\.(ts|mjs)$/.test(name)))(
  "the example %s does what it says",
  (name) => CHECKS[name](join(EXAMPLES, name)),
);

test("the examples type-check against the built package", () => {
  const { stdout, status } = run(
    process.execPath,
    [join(ROOT, "node_modules/typescript/bin/tsc"), "-p", EXAMPLES],
    ROOT,
  );
  expect([stdout, status]).toEqual(["", 0]);
});
