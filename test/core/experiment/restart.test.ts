import { appendFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { Design } from "tauten";
import { DesignBuilder, openDesign, randomDesign } from "tauten/testing";
import { expect, test } from "vitest";
import { packCheckpoint, unpackCheckpoint } from "../../../core/experiment/checkpoints/format.ts";
import { writeVerilog } from "../../../core/formats/verilog/writer.ts";
import { describeNetlist } from "../../../core/testing/observations.ts";
import { load } from "../../support/designs.ts";
import { ranIn, STUDY_FILES, withoutTimes } from "../../support/experiments.ts";
import { folderWith, needData, readJson, readText, tauten } from "../../support/outside.ts";

test("closure, twice over, ends the same from each of its checkpoints", async () => {
  const open = () => openDesign(randomDesign({ seed: 7, gateCount: 50 }), { config: { flow: ["closure", "closure"] } });
  const checkpoints = [];
  const straight = await open();
  const report = await straight.run({
    checkpointing: { onStage: (_, take) => checkpoints.push(packCheckpoint(take())) },
  });
  expect(checkpoints.length).toBe(report.steps.length);
  for (const packed of checkpoints.filter((_, index) => index % 2 === 1)) {
    const project = await open();
    const again = await project.run({ checkpointing: { from: unpackCheckpoint(packed, ""), onStage: () => {} } });
    expect(withoutTimes(again)).toEqual(withoutTimes(report));
    expect(describeNetlist(project.design)).toEqual(describeNetlist(straight.design));
  }
});

test("a step that was cut short leaves no checkpoint", async () => {
  const project = await openDesign(randomDesign({ gateCount: 30 }), { config: { flow: ["pin-swap", "sizing"] } });
  const controller = new AbortController();
  const stages = [];
  await project.run({
    signal: controller.signal,
    onProgress: ({ use }) => use === "sizing" && controller.abort(),
    checkpointing: { onStage: (stage) => stages.push(stage) },
  });
  expect(stages).toEqual([1]);
});

test("a checkpoint of version 1 opens, and one of a later version is refused", async () => {
  const spot = { xDbu: 0, yDbu: 0, orientation: 0, status: 1, locks: 0 };
  const changes = {
    removedInstances: [],
    removedNets: [],
    addedInstances: [2, { name: "b", cell: "BUF_X1", ...spot, xDbu: 4000 }],
    addedNets: [
      null,
      {
        name: "n",
        isLocked: false,
        pins: [
          ["u", "A"],
          ["b", "Y"],
        ],
      },
    ],
    changedInstances: [{ name: "u", cell: "INV_X2", ...spot }],
    changedNets: [{ name: "a", isLocked: false, pins: [["a"], ["b", "A"]] }],
  };
  const stored = (formatVersion) => gzipSync(JSON.stringify({ formatVersion, stage: 1, steps: [], changes }));
  const builder = new DesignBuilder().input("a").output("y").gate("u", "INV_X1", { A: "a", Y: "y" });
  const project = await openDesign(builder, { flow: "sizing" });
  await project.run({ checkpointing: { from: unpackCheckpoint(stored(1), "f"), onStage: () => {} } });
  expect(describeNetlist(project.get(Design))).toEqual([
    "u is INV_X2 at 0,0,0 on n,y",
    "b is BUF_X1 at 4000,0,0 on a,n",
  ]);
  expect(() => unpackCheckpoint(stored(2), "f")).toThrow(/^f: .*Upgrade Tauten/);
});

test("a run restarts from a step to the same bytes, even after that step's code has changed", () => {
  const config = { plugins: ["./probe.mjs"], design: "design.yaml", flow: ["a", "buffering", "b", "sizing", "a"] };
  const folder = folderWith({ ...STUDY_FILES, "tauten.config.json": JSON.stringify(config) });
  const run = (...args) => tauten(["run", "--checkpoints", "saved", ...args], folder);
  expect(run("--from", "b")).toMatchObject({ status: 2, stderr: expect.stringContaining("Run once without --from") });
  run("--out", "straight");
  expect(run("--from", "b").stderr).toContain("after step 2, buffering");
  expect(ranIn(folder).join("")).toBe("aba" + "ba");
  expect(readText(folder, "out", "design.def")).toBe(readText(folder, "straight", "design.def"));
  expect(withoutTimes(readJson(folder, "out", "report.json"))).toEqual(
    withoutTimes(readJson(folder, "straight", "report.json")),
  );
  expect(run("--from", "a")).toMatchObject({ status: 2, stderr: expect.stringContaining("Steps 1 and 5") });
  expect(run("--from", "sizin").stderr).toContain('Did you mean "sizing"');

  appendFileSync(join(folder, "probe.mjs"), "// Another version.");
  expect(run("--from", "5").stderr).toContain("Other code made that checkpoint");
  expect(run().stderr).not.toContain("Starting from");
  expect(run().stderr).toContain("after step 5");
  expect(ranIn(folder).join("")).toBe("ababa" + "a" + "aba");
  expect(readdirSync(join(folder, "saved")).length).toBe(11);
});

test("a floorplan that a step has made survives a restart", () => {
  const verilog = writeVerilog(load({ def: STUDY_FILES["in.def"] }).design);
  const design = { ...JSON.parse(STUDY_FILES["design.yaml"]), def: undefined, verilog: "in.v" };
  const config = { design, flow: ["floorplan", "global-place", "pin-swap"] };
  const folder = folderWith({ ...STUDY_FILES, "in.v": verilog, "tauten.config.json": JSON.stringify(config) });
  const defAfter = (...args) => {
    expect(tauten(["run", "--checkpoints", "saved", ...args], folder).status).toBe(0);
    return readText(folder, "out", "design.def");
  };
  const straight = defAfter();
  expect([defAfter("--from", "2"), defAfter("--from", "3")]).toEqual([straight, straight]);
});

test("a restart keeps the routing and the parasitics of the nets that no step touched", (context) => {
  const design = needData(context, "cases/timing/gcd-nangate45.json");
  const folder = folderWith({ "f.yaml": "flow: [pin-swap, sizing, area-recovery]" });
  const run = (...args) => tauten(["run", "f.yaml", "--design", design, "--checkpoints", "saved", ...args], folder);
  expect([run("--out", "straight").status, run("--from", "sizing").status]).toEqual([0, 0]);
  const files = readdirSync(join(folder, "out")).filter((name) => name.startsWith("design"));
  expect(files).toContain("design.spef");
  for (const name of files) expect(readText(folder, "out", name)).toBe(readText(folder, "straight", name));
});
