// Runs closure on generated, placed designs of two sizes, with a clock that neither can meet.
// Usage: node test/bench/scale-closure.mjs [CELLS…]    (100000 and 1000000 by default)
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { formatDef } from "../../dist/core/testing/def-text.js";
import { ROOT, row, scratch, tauten } from "./measure.mjs";
import { ranksOf, WIDTH } from "./ranks.mjs";

/** A rank is folded into this many rows, and each cell has a slot of this many sites. Registers take twice the rows. */
const [ROWS_PER_RANK, SLOT_SITES] = [4, 9];

function defOf(cellCount) {
  const components = [];
  let rowCount = 0;
  for (const cells of ranksOf(cellCount, (bit) => `in${bit}`)) {
    const fold = cells[0].cell.startsWith("DFF") ? 2 : 1;
    const rows = fold * ROWS_PER_RANK;
    for (const [bit, cell] of cells.entries())
      components.push({ ...cell, row: rowCount + (bit % rows), site: Math.floor(bit / rows) * fold * SLOT_SITES });
    rowCount += rows;
  }
  const siteCount = (WIDTH / ROWS_PER_RANK) * SLOT_SITES;
  const inputs = Array.from({ length: WIDTH }, (_, bit) => ({
    name: `in${bit}`,
    xUm: Math.round((0.2 * siteCount * bit) / WIDTH),
  }));
  const ports = [{ name: "clk", xUm: 0 }, ...inputs].map((port) => ({ ...port, isInput: true, yUm: 0 }));
  return formatDef({ name: "top", rowCount, siteCount, ports, components });
}

writeFileSync(
  join(scratch, "design.sdc"),
  "create_clock -name clk -period 0.9 clk\nset_input_delay 0 -clock clk [all_inputs -no_clocks]\n",
);
const [liberty, lef] = ["lib", "lef"].map((kind) => join(ROOT, `fixtures/demo/cells.${kind}`));
row(["Cells", "Period (ns)", "Area", "CPU (s)", "Peak memory (MB)"], true);
for (const cellCount of process.argv.length > 2 ? process.argv.slice(2).map(Number) : [100_000, 1_000_000]) {
  writeFileSync(join(scratch, "in.def"), defOf(cellCount));
  const { cpuSeconds, peakMb } = tauten(
    "run",
    "closure",
    "--liberty",
    liberty,
    "--lef",
    lef,
    "--def",
    "in.def",
    "--sdc",
    "design.sdc",
  );
  const { before, after } = JSON.parse(readFileSync(join(scratch, "out/report.json")));
  const periods = [before, after].map(({ periodNs }) => periodNs.toFixed(3)).join(" → ");
  row([
    cellCount.toLocaleString("en"),
    periods,
    (after.areaUm2 / before.areaUm2).toFixed(3),
    cpuSeconds.toFixed(0),
    peakMb.toFixed(0),
  ]);
}
