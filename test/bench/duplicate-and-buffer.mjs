// Repeats Table II of Bañeres et al. (DATE 2007). ABC maps each circuit to Nangate45 and optimises its fanout, and
// Tauten places it for wirelength with 25% whitespace, under the paper's wires.
// Usage: node test/bench/duplicate-and-buffer.mjs [PATTERN]
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { openProject } from "../../dist/entry/index.js";
import { data, row, scratch, timed } from "./measure.mjs";

/** The paper's delays in ps: initial, van Ginneken, buffering alone and BufDup. Its `_1` circuits are our `_opt`. */
const PAPER = {
  "itc99/b14": [8505, 7763, 7725, 7429],
  "itc99/b14_opt": [6018, 5389, 5381, 5184],
  "itc99/b15": [8102, 7754, 7743, 7657],
  "itc99/b15_opt": [6767, 6292, 6135, 5632],
  "itc99/b17": [16286, 14814, 13831, 13860],
  "itc99/b17_opt": [6796, 6156, 5821, 5789],
  "itc99/b20": [10406, 9592, 9449, 8628],
  "itc99/b20_opt": [8403, 7911, 7860, 7948],
  "itc99/b21": [9513, 9352, 9449, 9156],
  "itc99/b21_opt": [9978, 9039, 8581, 8670],
  "itc99/b22": [9666, 8808, 8536, 8426],
  "itc99/b22_opt": [9350, 8531, 8563, 8117],
  "iscas89/s35932": [5346, 4373, 1912, 1909],
  "iscas89/s38417": [5310, 4419, 3707, 3750],
  "iscas89/s38584": [5338, 4804, 2337, 2345],
};
const METHODS = [
  { use: "buffering", with: { method: "slack" } },
  { use: "duplicate-and-buffer", with: { duplicate: false } },
  "duplicate-and-buffer",
];
const PLACE = [
  { use: "floorplan", with: { utilization: 0.75 } },
  { use: "global-place", with: { timing: false } },
];

const file = (name) => join(scratch, name);
const unpack = (path) =>
  existsSync(data(path)) ? readFileSync(data(path)) : gunzipSync(readFileSync(data(`${path}.gz`)));
const pdk = (name) => data(`data/pdk/nangate45/${name}`);
const technology = {
  liberty: [file("cells.lib")],
  lef: [pdk("Nangate45_tech.lef"), pdk("Nangate45_stdcell.lef.gz")],
  sdc: [file("top.sdc")],
  wire: { ohmPerUm: 2.71, ffPerUm: 0.19 },
};
writeFileSync(file("cells.lib"), unpack("data/pdk/nangate45/nangate45_typ.lib"));
writeFileSync(
  file("top.sdc"),
  `create_clock -name clk -period 0.1 [get_ports clk]
set_input_delay 0 -clock clk [all_inputs -no_clocks]
set_output_delay 0 -clock clk [all_outputs]
set_driving_cell -lib_cell BUF_X4 [all_inputs -no_clocks]\n`,
);

/** ABC's mapped BLIF as Verilog, with a flip-flop for each latch. */
function verilogOf(blif) {
  const lines = blif
    .replaceAll("\\\n", "")
    .split("\n")
    .map((line) => line.trim().split(/\s+/));
  const all = (keyword) => lines.filter(([first]) => first === keyword).map((words) => words.slice(1));
  const ports = ["input", "output"].flatMap((kind) =>
    all(`.${kind}s`)
      .flat()
      .map((name) => `${kind} \\${name} `),
  );
  const gates = [...all(".gate"), ...all(".latch").map(([d, q]) => ["DFF_X1", "CK=clk", `D=${d}`, `Q=${q}`])];
  const instances = gates.map(([cell, ...pins], index) =>
    cell.startsWith("_const")
      ? `LOGIC${cell[6]}_X1 cell${index} (.Z(\\${pins[0].slice(2)} ));`
      : `${cell} cell${index} (${pins.map((pin) => pin.replace(/(\w+)=(.*)/, ".$1(\\$2 )"))});`,
  );
  const aliases = all(".barbuf").map(([from, to]) => `assign \\${to} = \\${from} ;`);
  return `module top (input clk, ${ports});\n${[...instances, ...aliases].join("\n")}\nendmodule\n`;
}

async function run(flow, design, folder) {
  const project = await openProject({ config: { flow, outputs: ["def"] }, design: { ...technology, ...design } });
  const report = await project.run();
  const failed = report.steps.find(({ outcome }) => outcome === "failed");
  if (failed) throw new Error(`${failed.use}: ${failed.reason}`);
  if (folder) project.write(file(folder));
  return report;
}

const sums = { delays: [0, 0, 0, 0], cells: [0, 0, 0, 0], paper: [0, 0, 0, 0] };
const ratios = ([initial, ...others]) => others.map((value) => (value / initial).toFixed(3));
row(["Circuit", "Cells", "Initial (ns)", "Van Ginneken", "Buffering alone", "BufDup", "Paper's three"], true);
for (const [path, paper] of Object.entries(PAPER).filter(([name]) => new RegExp(process.argv[2] ?? "").test(name))) {
  writeFileSync(file("top.bench"), unpack(`data/${path}.bench`));
  timed("berkeley-abc", [
    "-q",
    "read_lib cells.lib; read top.bench; strash; map; topo; buffer -p; upsize; dnsize; write_blif top.blif",
  ]);
  writeFileSync(file("top.v"), verilogOf(readFileSync(file("top.blif"), "utf8")));
  await run(PLACE, { verilog: [file("top.v")] }, "placed");
  const reports = [];
  for (const step of METHODS) reports.push(await run([step], { def: file("placed/design.def") }));
  const results = [reports[0].before, ...reports.map(({ after }) => after)];
  for (const [index, { periodNs, cells }] of results.entries()) {
    sums.delays[index] += periodNs;
    sums.cells[index] += cells;
    sums.paper[index] += paper[index];
  }
  const delays = results.map(({ periodNs }) => periodNs);
  row([path.split("/")[1], results[0].cells, delays[0].toFixed(3), ...ratios(delays), ratios(paper).join(", ")]);
}
row(["Sum of delays", "", sums.delays[0].toFixed(3), ...ratios(sums.delays), ratios(sums.paper).join(", ")]);
row(["Sum of cells", sums.cells[0], "", ...ratios(sums.cells), "1.03, 1.02, 1.03 on all"]);
