import { join } from "node:path";
import { openProject } from "tauten";
import { openDesign } from "tauten/testing";
import { describe, expect, test } from "vitest";
import { architecture, placedLuts, randomLuts, runFpga } from "../../support/fpga.ts";
import { areEquivalent } from "../../support/networks.ts";
import { folderWith, needData, needProgram, readJson, readText, run, tauten } from "../../support/outside.ts";

const open = (design, config = {}) => openDesign(design, { config: { flow: [], ...config } });
const refusal = (design) =>
  open(design).then(
    () => "It was accepted.",
    (error) => `${error.name}: ${error.message}`,
  );

/** a → x → y → the flip-flop q → the output q, and x → a flip-flop r that has no LUT of its own. */
const BLIF = `.model top
.inputs a b clk idle
.outputs q r
.names a b x
11 1
.names x b y
01 1
.latch y q re clk 0
.latch x r re clk 0
.end
`;
const arch = architecture({ side: 6 });

/** Packs the design, and then moves each instance and pad to its tile. */
async function laidOut(tiles, design = { blif: BLIF, arch }) {
  const { project } = await runFpga(design, ["fpga-pack"]);
  const spotOf = (name) => (name in tiles ? { xDbu: tiles[name][0], yDbu: tiles[name][1] } : null);
  const netlist = project.design;
  for (const instance of netlist.instances())
    netlist.move(instance, { ...spotOf(netlist.instanceName(instance)), orientation: 0 });
  const portSpots = netlist.ports.map(({ name, direction }) => spotOf(direction === "input" ? name : `out:${name}`));
  netlist.setFloorplan({ ...netlist.floorplan, portSpots });
  return project;
}
const PADS = { a: [0, 1], b: [0, 2], clk: [0, 3], "out:q": [5, 2], "out:r": [3, 0] };

describe("timing", () => {
  const lengthOf = ({ timer, design }, name) =>
    -timer.endpointSlackNs(design.findPort(name)?.pin ?? design.pinOf(design.findInstance(name[0]), 1));

  test("each path is the sum of the architecture's delays", async () => {
    const project = await laidOut({ ...PADS, x: [1, 1], r: [1, 1], y: [3, 2], q: [3, 2] });
    const wire = (segments) => 0.1 * segments + 0.07;
    const atX = 0.03 + wire(2) + 0.05 + 0.2;
    expect(lengthOf(project, "q/D")).toBeCloseTo(atX + wire(3) + 0.05 + 0.2 + 0.06 - 0.03, 12);
    expect(lengthOf(project, "r/D")).toBeCloseTo(atX + 0.04 + 0.2 + 0.06 - 0.03, 12);
    // A straight route runs beside its row, past both of its ends.
    expect(lengthOf(project, "q")).toBeCloseTo(0.03 + 0.1 + wire(3) + 0.02, 12);
  });

  test("a constant starts no path, and closes none", async () => {
    const periodWith = async (cube) => {
      const blif = `.model t\n.inputs a\n.outputs y\n.names one\n1\n.names one a y\n${cube} 1\n.end\n`;
      return (await laidOut({ a: [0, 1], "out:y": [1, 0], one: [4, 4], y: [1, 1] }, { blif, arch })).timer.periodNs;
    };
    for (const cube of ["11", "01"]) expect(await periodWith(cube)).toBeCloseTo(0.03 + 0.17 + 0.25 + 0.17 + 0.02, 12);
  });

  test("a long segment covers several tiles", async () => {
    const { design } = await open({ blif: BLIF, arch: architecture({ segment: 4 }) });
    const segments = ([dx, dy]) => Math.round((design.fabric.wireNs(dx, dy) - 0.07) / 0.1);
    expect(["1 0", "3 0", "4 0", "4 4", "5 1"].map((at) => segments(at.split(" ").map(Number)))).toEqual([
      1, 1, 2, 2, 3,
    ]);
  });

  test.for(["ex5p", "dsip"])("on VPR's placement of %s, the period is VPR's", async (name, context) => {
    const vpr = readJson(needData(context, "cases/fpga/vpr.json")).circuits[name];
    const design = needData(context, `cases/fpga/${name}.json`);
    const { before } = await (await openProject({ design, config: { flow: [] } })).run();
    expect(before.periodNs).toBeCloseTo(vpr.placed_critical_path_ns, 4);
    expect([before.hpwlUm, before.luts, before.clusters]).toEqual([vpr.hpwl, vpr.luts, vpr.clusters]);
  });

  test("without a table, the switches and segments give the delays that VPR measured", async (context) => {
    const [head, ...rows] = readText(needData(context, "cases/fpga/delay/19x19.txt")).trim().split("\n");
    const { design } = await open({ blif: BLIF, arch: readText(needData(context, "cases/fpga/k4_N4_90nm.xml")) });
    expect(head).toBe("19 19");
    for (const [dy, row] of rows.slice(0, 16).entries())
      for (const [dx, ns] of row.split(" ").slice(0, 16).entries())
        expect(design.fabric.wireNs(dx, dy)).toBeCloseTo(Number(ns), 4);
  });
});

describe("results", () => {
  test.for([
    { lutSize: 4, clusterSize: 4, inputs: 10 },
    { lutSize: 3, clusterSize: 1, inputs: 3 },
    { lutSize: 6, clusterSize: 10, inputs: 22, clockCount: 2 },
  ])("are equivalent, and read back as they were, on %j", async (sizes, context) => {
    const blif = randomLuts(sizes);
    const flow = ["fpga-pack", { use: "spd", with: { effort: 0.3, lutIncrease: 0.2 } }];
    const { after, files } = await runFpga({ blif, arch: architecture(sizes) }, flow);
    const again = await runFpga(files, []);
    expect(again.before).toEqual({ ...after, tnsNs: expect.closeTo(after.tnsNs, 9) });
    expect(areEquivalent(context, blif, files.blif)).toBe(true);
  });

  test("keep outputs that share a net, or that are inputs", async (context) => {
    const blif =
      ".model t\n.inputs a b\n.outputs a y z w\n.names a b y\n11 1\n.names y z\n1 1\n.names b w\n1 1\n.end\n";
    const { after, files } = await runFpga({ blif, arch }, ["fpga-pack"]);
    expect(files.place.match(/^out:\S+/gm).sort()).toEqual(["out:a", "out:w", "out:y", "out:z"]);
    expect((await runFpga(files, [])).before).toEqual(after);
    expect(areEquivalent(context, blif, files.blif)).toBe(true);
  });

  test("are legal, equivalent and timed alike for the referee, duplicates and all", (context) => {
    const [design, referee] = ["cases/fpga/tseng.json", "tools/fpga-referee"].map((path) => needData(context, path));
    needProgram(context, "berkeley-abc");
    const flow = [{ use: "replication-tree", with: { iterations: 20 } }];
    const folder = folderWith({ "flow.json": JSON.stringify({ flow }) });
    expect(tauten(["run", "flow.json", "--design", design], folder).status).toBe(0);
    const { before, after } = readJson(folder, "out", "report.json");
    expect(after.luts).toBeGreaterThan(before.luts);
    expect(JSON.parse(run(referee, [design, join(folder, "out", "design")]).stdout)).toEqual({
      ...{ legal: true, equivalent: true, faults: [] },
      ...{
        periodNs: expect.closeTo(after.periodNs, 4),
        hpwl: after.hpwlUm,
        luts: after.luts,
        clusters: after.clusters,
      },
    });
  });
});

describe("what is not modelled is refused by name", () => {
  const cell = '<pb_type name="cell" num_pb="4">';
  const lut = (name, count) => `<pb_type name="${name}" blif_model=".names" num_pb="${count}"/>`;
  const adder = '<pb_type name="adder" blif_model=".subckt adder"><output name="cout" num_pins="1"/></pb_type>';
  test.each([
    [
      /a fracturable LUT \("cell"\)/,
      cell,
      `${cell}<mode name="two">${lut("a", 2)}</mode><mode name="one">${lut("b", 1)}</mode>`,
    ],
    [/a carry chain \("adder"\)/, cell, cell + adder],
    [/a partial crossbar \("matrix"\)/, 'input="slice.I cell', 'input="slice.I[4:0] cell'],
    [/test.arch:\d+: There is no switch "track"/, 'name="track" R', 'name="other" R'],
    [/not well-formed XML/, "</architecture>", ""],
  ])("%s", async (message, from, to) => {
    expect(await refusal({ blif: BLIF, arch: arch.replace(from, to) })).toMatch(message);
  });

  test.each([
    [/The hard block "multiply" is in use/, ".subckt multiply a=a b=b out=p"],
    [/"w" has 5 inputs, but a LUT has 4/, ".outputs w\n.names a b x y q w\n11111 1"],
    [/"w" is a \S+, but an element has a plain rising-edge flip-flop/, ".outputs w\n.latch a w ah clk 0"],
  ])("%s", async (message, lines) => {
    expect(await refusal({ blif: BLIF.replace(".end", `${lines}\n.end`), arch })).toMatch(message);
  });

  test("but columns of hard blocks that are not in use only take room", async () => {
    const column = '<col type="memory" startx="2" repeatx="3" priority="1.5"/><fill';
    const design = { blif: randomLuts(), arch: architecture().replace("<fill", column) };
    const { project, steps } = await runFpga(design, ["fpga-pack", { use: "spd", with: { effort: 0.3 } }]);
    expect(steps.map(({ outcome }) => outcome)).toEqual(["kept", "kept"]);
    expect(project.design.instances().filter((instance) => project.design.xDbu(instance) % 3 === 2)).toEqual([]);
  });
});

test("files that disagree are refused", async () => {
  const files = await placedLuts();
  const [, first, second] = /\n(\w+\t\d+\t\d+\t0)\t#0\n(\w+)/.exec(files.place);
  const changed = (kind, from, to) => refusal({ ...files, [kind]: files[kind].replace(from, to) });
  expect(await changed("place", /\n.*#1\n/, "\n")).toMatch(`The block "${second}" is not placed`);
  expect(await changed("place", /\t\d+\t\d+\t0\t#1\n/, `${first.replace(/^\w+/, "")}\n`)).toMatch(/test.place:5: Both/);
  expect(await changed("place", /\t\d+\t\d+\t0\t#1\n/, "\t0\t1\t0\n")).toMatch(/cannot stand at \(0, 1\)/);
  expect(await changed("place", "8 x 8", "9 x 9")).toMatch(/Its grid is 9 × 9, but that of "test.arch" is 8 × 8/);
  expect(await changed("blif", /\.names (\S+) (\S+ n\d+\n)/, ".names clk0 $2")).toMatch(/reads other nets here/);
  expect(await changed("arch", 'num_pins="10"', 'num_pins="5"')).toMatch(/needs \d+ inputs, but has 5/);
});

test("a step that overfills a cluster fails", async () => {
  const heap = ({ design }) => {
    for (const instance of design.instances()) design.move(instance, { xDbu: 1, yDbu: 1, orientation: 0 });
  };
  const plugins = [{ name: "heap", apiVersion: 1, transforms: [{ name: "heap", summary: "", run: heap }] }];
  const [step] = (await (await openDesign(await placedLuts(), { plugins, flow: "heap" })).run()).steps;
  expect(step).toMatchObject({ fault: "placement", reason: expect.stringMatching(/\(1, 1\) needs \d+ elements/) });
});
