import { join } from "node:path";
import { EditError, openProject } from "tauten";
import { FIXED, UNPLACED } from "tauten/design";
import { SiteIndex } from "tauten/physical";
import { DesignBuilder, openDesign, randomDesign } from "tauten/testing";
import { describe, expect, test } from "vitest";
import { Random } from "../../../core/base/random.ts";
import { writeVerilog } from "../../../core/formats/verilog/writer.ts";
import { describeState, describeTiming } from "../../../core/testing/observations.ts";
import { IncrementalTimer } from "../../../core/timing/incremental-timer.ts";
import { connectivityOf, LEF, LIBERTY, load } from "../../support/designs.ts";
import { folderWith, needData, needProgram, readText, run, tauten } from "../../support/outside.ts";

const RAM = `MACRO RAM\n  CLASS BLOCK ;\n  SIZE 9.1 BY 7 ;\n  PIN A\n    DIRECTION INPUT ;\n    PORT LAYER m3 ; RECT 0 1 0.1 1.1 ; END\n  END A\nEND RAM\n`;
const BUILDER = randomDesign({ seed: 2, gateCount: 70 });
const VERILOG = writeVerilog(load({ def: BUILDER.toDef() }).design).toString();
const WITH_MACROS = VERILOG.replace("endmodule", "RAM ram0 (.A(state0));\nRAM ram1 (.A(state5));\nendmodule");
const untimed = (use, options = {}) => ({ use, with: { timing: false, ...options } });
const floorplan = (options) => ({ use: "floorplan", with: options });

function bare({ verilog = VERILOG, def, sdc = "" } = {}) {
  const files = { liberty: "cells.lib", lef: "cells.lef", verilog: "in.v", sdc: "in.sdc", def: def && "in.def" };
  return folderWith({
    "cells.lib": LIBERTY,
    "cells.lef": LEF.replace("MACRO INV_X1", `${RAM}MACRO INV_X1`),
    "in.v": verilog,
    "in.def": def ?? "",
    "in.sdc": BUILDER.toSdc() + sdc,
    "design.json": JSON.stringify(files),
  });
}

async function runOnBare(flow, inputs) {
  const folder = bare(inputs);
  const project = await openProject({ design: join(folder, "design.json"), config: { flow } });
  const report = await project.run();
  expect(report.steps.filter(({ outcome }) => outcome === "failed")).toEqual([]);
  return { project, design: project.design, report, folder };
}

/** Writes the result, and checks that its DEF alone describes the same legal design. */
function expectFaithfulDef({ project, design, folder }) {
  project.write(join(folder, "out"));
  const again = load({
    def: readText(folder, "out", "design.def"),
    lef: readText(folder, "cells.lef"),
    sdc: BUILDER.toSdc(),
  });
  const positions = (one) =>
    Object.fromEntries(one.ports.map(({ name, pin }) => [name, [one.pinXUm(pin), one.pinYUm(pin)]]));
  expect(again.warnings).toEqual([]);
  expect([again.design.floorplan.die, again.design.floorplan.rows]).toEqual([
    design.floorplan.die,
    design.floorplan.rows,
  ]);
  expect(positions(again.design)).toEqual(positions(design));
  expect(connectivityOf(again.design)).toEqual(connectivityOf(design));
  expect(again.timer.worstSlackNs).toBeCloseTo(project.timer.worstSlackNs, 3);
  expect(project.get(SiteIndex).illegalInstances()).toEqual([]);
}

describe("floorplan", () => {
  test.each([
    [0.4, 1],
    [0.7, 3],
    [0.9, 0.3],
  ])(
    "makes rows for a utilisation of %f and an aspect ratio of %f, with ports on tracks at the edge",
    async (utilization, aspectRatio) => {
      const { design } = await runOnBare([floorplan({ utilization, aspectRatio })]);
      const { rows, die, portSpots } = design.floorplan;
      const [widthUm, heightUm] = [0.2 * rows[0].siteCount, 1.6 * rows.length];
      expect(design.areaUm2 / (widthUm * heightUm)).toBeLessThanOrEqual(utilization);
      expect(design.areaUm2 / ((widthUm - 0.2) * heightUm)).toBeGreaterThan(utilization);
      expect(Math.abs(heightUm - Math.sqrt((aspectRatio * design.areaUm2) / utilization))).toBeLessThanOrEqual(0.8);
      expect(new Set(portSpots.map(({ xDbu, yDbu }) => `${xDbu} ${yDbu}`)).size).toBe(design.ports.length);
      for (const { xDbu, yDbu, layer } of portSpots) {
        const [along, across, end] = layer === "m2" ? [xDbu, yDbu, die.topDbu] : [yDbu, xDbu, die.rightDbu];
        expect([along % 200, Math.min(across, end - across)]).toEqual([100, 40]);
      }
    },
  );

  test("fixes macros apart, inside the die, and a halo away from every row", async () => {
    const result = await runOnBare([floorplan({ haloUm: 1 }), "global-place"], { verilog: WITH_MACROS });
    const { design } = result;
    const { rows, die } = design.floorplan;
    const macros = ["ram0", "ram1"].map((name) => design.findInstance(name));
    const boxes = macros.map((macro) => [design.xDbu(macro), design.yDbu(macro), 9100, 7000]);
    const gap = (a, b) =>
      Math.max(...[0, 1].flatMap((axis) => [a[axis] - b[axis] - b[axis + 2], b[axis] - a[axis] - a[axis + 2]]));
    expect(macros.map((macro) => design.statusOf(macro))).toEqual([FIXED, FIXED]);
    expect(gap(...boxes)).toBeGreaterThanOrEqual(2000);
    for (const box of boxes) {
      expect(Math.min(box[0], box[1], die.rightDbu - box[0] - 9100, die.topDbu - box[1] - 7000)).toBeGreaterThan(0);
      for (const row of rows)
        expect(gap(box, [row.xDbu, row.yDbu, 200 * row.siteCount, 1600])).toBeGreaterThanOrEqual(1000);
    }
    expectFaithfulDef(result);
  });

  const UNPLACED_DEF = BUILDER.toDef().replace(/ \+ (PLACED|FIXED) \( \d+ \d+ \) \w+/g, "");
  test.each([
    ["rows", UNPLACED_DEF],
    ["a die", UNPLACED_DEF.replace(/^ROW.*\n/gm, "")],
    ["a netlist", UNPLACED_DEF.replace(/^(ROW|DIEAREA).*\n/gm, "").replace(/ \+ LAYER m3 \(.*?\) \(.*?\)/g, "")],
    ["rows but no pins or nets", UNPLACED_DEF.replace(/^PINS.*END NETS\n/ms, "")],
  ])("completes a DEF that has only %s", async (_, def) => {
    const result = await runOnBare(["floorplan", untimed("global-place")], { def, verilog: WITH_MACROS });
    expectFaithfulDef(result);
    if (def.includes("DIEAREA"))
      expect(result.design.floorplan.die).toEqual(load({ def: BUILDER.toDef() }).design.floorplan.die);
  });

  test("grows the die until its edge holds the ports", async () => {
    const ports = Array.from({ length: 300 }, (_, i) => `p${i}`);
    const verilog = `module top (clk, ${ports});\ninput clk, ${ports};\nINV_X1 u (.A(p0));\nendmodule\n`;
    const { design } = await runOnBare(["floorplan", "global-place"], { verilog });
    expect(new Set(design.floorplan.portSpots).size).toBe(301);
  });

  test("is followed by the site index and the timer, and undone by a rollback", async () => {
    const config = { flow: ["floorplan", "global-place"] };
    const project = await openProject({ design: join(bare({ verilog: WITH_MACROS }), "design.json"), config });
    const { design, timer } = project;
    const observe = () => [describeState(design), describeTiming(timer), project.get(SiteIndex).rows.length];
    const before = observe();
    const transaction = design.begin();
    await project.run();
    const placed = observe();
    expect(placed[1]).toEqual(describeTiming(new IncrementalTimer(design)));
    expect(() => design.setFloorplan({ ...design.floorplan, portSpots: [] })).toThrow(EditError);
    const patch = transaction.shelve();
    expect(observe()).toEqual(before);
    design.apply(patch);
    expect(observe()).toEqual(placed);
    expect(project.get(SiteIndex).illegalInstances()).toEqual([]);
  });
});

describe("global-place", () => {
  /** A mesh of gates, tied at its corners. On a lattice, each of its nets would span one step each way. */
  test("finds a mesh's own lattice to within a fifth", async () => {
    const [side, random] = [16, new Random(1)];
    const builder = new DesignBuilder({ sizeUm: 1.6 * side });
    builder.input("n_-1_0", { xUm: 0, yUm: 0 }).input(`n_${side - 1}_-1`, { xUm: 25.6, yUm: 0 });
    builder
      .input(`n_-1_${side - 1}`, { xUm: 0, yUm: 25.6 })
      .output("y", `n_${side - 1}_${side - 1}`, { xUm: 25.6, yUm: 25.6 });
    for (const cell of random.shuffle([...Array(side * side).keys()])) {
      const [x, y] = [cell % side, Math.floor(cell / side)];
      builder.gate(
        `g${cell}`,
        "NAND2_X1",
        { A: `n_${x - 1}_${y}`, B: `n_${x}_${y - 1}`, Y: `n_${x}_${y}` },
        { xUm: 1.6 * x, yUm: 1.6 * y },
      );
    }
    const project = await openDesign(builder, { config: { flow: [untimed("global-place", { density: 0.01 })] } });
    const { before, after } = await project.run();
    expect(after.hpwlUm).toBeLessThan(1.2 * before.hpwlUm);
  });

  test.each([0.9, 0.99])("places legally at a utilisation of %f, dont-touch cells too", async (utilization) => {
    const sdc = "set_dont_touch [get_cells {g1 g2}]\nset_propagated_clock clk\n";
    const { project, design } = await runOnBare([floorplan({ utilization }), "global-place", "detail-place"], { sdc });
    expect(design.instances().filter((instance) => design.statusOf(instance) === UNPLACED)).toEqual([]);
    expect(project.get(SiteIndex).illegalInstances()).toEqual([]);
  });

  test.each([0, 0.5, 3, 12])("moves no cell further than %f µm", async (maxMoveUm) => {
    const project = await openDesign(BUILDER, { config: { flow: [{ use: "global-place", with: { maxMoveUm } }] } });
    const { design } = project;
    const homes = design.instances().map((instance) => design.spotOf(instance));
    const { before, after } = await project.run();
    const movesDbu = homes.map(
      ({ xDbu, yDbu }, cell) => Math.abs(design.xDbu(cell) - xDbu) + Math.abs(design.yDbu(cell) - yDbu),
    );
    expect(Math.max(...movesDbu)).toBeLessThanOrEqual(1000 * maxMoveUm);
    expect(project.get(SiteIndex).illegalInstances()).toEqual([]);
    expect(after.hpwlUm).toBeLessThanOrEqual((1 - maxMoveUm / 100) * before.hpwlUm);
  });

  test("leaves a legal placement when it is interrupted", async () => {
    const project = await openDesign(BUILDER, { flow: "global-place" });
    const controller = new AbortController();
    const { steps } = await project.run({ signal: controller.signal, onProgress: () => controller.abort() });
    expect(steps[0]).toMatchObject({ outcome: "kept", stats: { stopped: "interrupted" } });
    expect(project.get(SiteIndex).illegalInstances()).toEqual([]);
  });
});

test.each(["global-place", "detail-place"])("%s gives a shorter period with timing than without", async (use) => {
  const periodsNs = [];
  for (const step of [use, untimed(use)])
    periodsNs.push((await (await openDesign(BUILDER, { config: { flow: [step] } })).run()).after.periodNs);
  expect(periodsNs[0]).toBeLessThan(0.99 * periodsNs[1]);
});

test("detail-place fills no square beyond the cap on density, or beyond what it held", async () => {
  const runWith = async (maxDensity) => {
    const config = { flow: ["detail-place"], design: { maxDensity } };
    return (await openDesign(randomDesign({ gateCount: 300 }), { config })).run();
  };
  expect((await runWith(1)).after.peakDensity).toBeGreaterThan(0.3);
  for (const cap of [0.01, 0.3]) {
    const { before, after } = await runWith(cap);
    expect(after.peakDensity).toBeLessThanOrEqual(Math.max(cap, before.peakDensity));
    expect(after.hpwlUm).toBeLessThan(before.hpwlUm);
  }
});

test("detail-place still saves wire when the clock is met, and keeps it met", async () => {
  const { before, after } = await (await openDesign(randomDesign({ periodNs: 5 }), { flow: "detail-place" })).run();
  expect(after.hpwlUm).toBeLessThan(0.6 * before.hpwlUm);
  expect(after.worstSlackNs).toBeGreaterThan(0);
});

test.each([
  [[floorplan({ coreUm: [10, 10] })], {}, /does not fit: its cells need [\d.]+ µm², and its rows have 112.0 µm² free/],
  [[floorplan({ coreUm: [100, 8] })], { verilog: WITH_MACROS }, /does not fit: the core has no room for its 2 macros/],
  [
    [floorplan({ coreUm: [1, 2000] }), "global-place"],
    {},
    /does not fit: \d+ cells, such as "\w+" \(\w+\), find no run of free sites/,
  ],
  [["global-place"], {}, /needs "floorplan", which this design lacks. Give a DEF with rows, or run floorplan first/],
  [["global-place"], { def: BUILDER.toDef(), verilog: WITH_MACROS }, /The macro "ram0" has no position/],
  [["floorplan", { use: "global-place", with: { from: "placement" } }], {}, /is to start from the placement/],
])("%j is refused as bad input", async (flow, inputs, message) => {
  await expect(runOnBare(flow, inputs)).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(message),
  });
});

test("the command line exits with 2 for a design that does not fit", () => {
  const { status, stderr } = tauten(
    ["run", "place-and-close", "--design", "design.json", "--set", "floorplan.coreUm=[9,9]"],
    bare(),
  );
  expect([status, stderr]).toEqual([2, expect.stringMatching(/^error: The design does not fit.*\n$/)]);
});

test("place-and-close takes a bare netlist to a faithful DEF", async () => {
  const result = await runOnBare(["place-and-close"]);
  expectFaithfulDef(result);
  expect(result.report.after.periodNs).toBeLessThan(0.9 * result.report.steps[1].after.periodNs);
});

test("the referee accepts what place-and-close makes of a real netlist", async (context) => {
  for (const program of ["python3", "sta", "berkeley-abc"]) needProgram(context, program);
  const home = needData(context, "cases/gcd-nangate45");
  const { liberty, lef, sdc, wire } = JSON.parse(readText(home, "case.json"));
  const files = {
    liberty: liberty.map((file) => join(home, file)),
    lef: lef.map((file) => join(home, file)),
    sdc: join(home, sdc),
    wire,
  };
  const design = { ...files, verilog: needData(context, "data/asic/gcd-nangate45/synth.v") };
  const folder = folderWith({ "case.json": JSON.stringify({ ...files, def: "placed/design.def" }) });
  for (const [out, flow] of Object.entries({
    placed: ["floorplan", untimed("global-place")],
    closed: ["place-and-close"],
  })) {
    const project = await openProject({ design, config: { flow } });
    await project.run();
    project.write(join(folder, out));
  }
  const { stdout } = run("python3", [needData(context, "tools/referee"), "case.json", "closed/design.def"], folder);
  expect(JSON.parse(stdout)).toMatchObject({ legal: true, equivalent: true });
});

test("a logic network is placed once it is mapped, and not before", async () => {
  const blif = ".model top\n.inputs a b c\n.outputs y\n.names a b c y\n11- 1\n--0 1\n.end\n";
  const folder = folderWith({ blif, liberty: LIBERTY, lef: LEF });
  const design = Object.fromEntries(["blif", "liberty", "lef"].map((key) => [key, join(folder, key)]));
  const project = await openProject({ design, config: { flow: ["map", "floorplan", untimed("global-place")] } });
  await project.run();
  expect([project.design.isPlaced, project.get(SiteIndex).illegalInstances()]).toEqual([true, []]);
  await expect((await openProject({ design, config: { flow: ["floorplan"] } })).run()).rejects.toThrow(/Run map first/);
});
