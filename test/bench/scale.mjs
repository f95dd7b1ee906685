// Reads and times generated flat netlists of 100,000 and 1,000,000 cells, and times the start of the command line.
import { appendFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { median, ROOT, row, scratch, tauten, timed } from "./measure.mjs";
import { ranksOf, WIDTH } from "./ranks.mjs";

function generate(file, cellCount) {
  writeFileSync(file, `module top (clk, in);\n  input clk;\n  input [${WIDTH - 1}:0] in;\n`);
  for (const cells of ranksOf(cellCount, (bit) => `in[${bit}]`)) {
    const lines = cells.map(({ name, cell, output, pins }) => {
      const connections = Object.entries(pins).map(([pin, net]) => `.${pin}(${net})`);
      return `  wire ${output};\n  ${cell} ${name} (${connections.join(", ")});\n`;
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
