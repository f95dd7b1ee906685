// Reads and times generated flat netlists of 100,000 and 1,000,000 cells, and times the start of the command line.
import { appendFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Random } from "../../dist/core/base/random.js";
import { median, ROOT, row, scratch, tauten, timed } from "./measure.mjs";

const WIDTH = 2000;
const DEPTH = 20;
const GATES = [
  ["INV_X1", "A"],
  ["NAND2_X1", "A", "B"],
  ["XOR2_X1", "A", "B"],
  ["AOI21_X1", "A1", "A2", "B"],
];

/** Ranks of random gates, each fed from nearby in the rank before, with registers in every twentieth. */
function generate(file, cellCount) {
  const random = new Random(1);
  const net = (rank, bit) => (rank === 0 ? `in[${bit % WIDTH}]` : `net_${rank}_${bit % WIDTH}`);
  writeFileSync(file, `module top (clk, in);\n  input clk;\n  input [${WIDTH - 1}:0] in;\n`);
  for (let rank = 1; rank <= cellCount / WIDTH; rank++) {
    const lines = Array.from({ length: WIDTH }, (_, bit) => {
      const [cell, ...inputs] = rank % DEPTH === 0 ? ["DFF_X1", "D"] : random.pick(GATES);
      const pins = inputs.map((pin, i) => `.${pin}(${net(rank - 1, bit + i * (1 + random.below(20)))})`);
      return `  wire ${net(rank, bit)};\n  ${cell} cell_${rank}_${bit} (${pins.join(", ")}, ${cell === "DFF_X1" ? ".CK(clk), .Q" : ".Y"}(${net(rank, bit)}));\n`;
    });
    appendFileSync(file, lines.join(""));
  }
  appendFileSync(file, "endmodule\n");
}

writeFileSync(
  join(scratch, "design.sdc"),
  "create_clock -name clk -period 1 clk\nset_input_delay 0 -clock clk [all_inputs -no_clocks]\n",
);
row(["Cells", "Time (s)", "Peak memory (MB)"], true);
for (const cellCount of [100_000, 1_000_000]) {
  generate(join(scratch, "design.v"), cellCount);
  const { seconds, peakMb } = tauten(
    "sta",
    "--liberty",
    join(ROOT, "fixtures/demo/cells.lib"),
    "--verilog",
    "design.v",
    "--sdc",
    "design.sdc",
  );
  row([cellCount.toLocaleString("en"), seconds.toFixed(1), peakMb.toFixed(0)]);
}

const startMs = (...args) => 1000 * median(Array.from({ length: 11 }, () => timed(process.execPath, args).seconds));
const bareMs = startMs("-e", "0");
console.log();
row(["Command", "Time over `node -e 0` (ms)"], true);
for (const command of ["--help", "list"])
  row([`\`tauten ${command}\``, (startMs(join(ROOT, "dist/entry/tauten.js"), command) - bareMs).toFixed(0)]);
