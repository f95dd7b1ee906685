// remap-and-place on its paper's thirteen MCNC circuits, which are first mapped to sky130hd and placed, both for timing.
// Usage: node test/bench/remap-and-place.mjs [PATTERN]
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { openProject } from "../../dist/entry/index.js";
import { data, geometricMean, row } from "./measure.mjs";
import { prepared, save } from "./networks.mjs";

const CIRCUITS = "C1355 C1908 C2670 C3540 C432 C6288 C7552 b9 dalu des k2 rot t481".split(" ");
const model = data("cases/gcd-sky130hd");
const { liberty, lef, wire, dontUse } = JSON.parse(readFileSync(resolve(model, "case.json")));
const paths = (files) => files.map((file) => resolve(model, file));
const sdc = save(
  "cycle.sdc",
  `create_clock -name cycle -period 0.01
set_input_delay 0 -clock cycle [all_inputs]
set_output_delay 0 -clock cycle [all_outputs]
set_driving_cell -lib_cell sky130_fd_sc_hd__buf_4 [all_inputs]
set_load 0.005 [all_outputs]\n`,
);
const flow = ["map", "floorplan", "global-place", "detail-place", "remap-and-place"];

row(["Circuit", "Cells", "Delay (ns)", "Delay", "Area", "Time (s)"], true);
const ratios = [];
for (const circuit of CIRCUITS.filter((name) => name.match(process.argv[2] ?? ""))) {
  const design = { blif: prepared(circuit).blif, liberty: paths(liberty), lef: paths(lef), wire, dontUse, sdc };
  const { steps, verification } = await (await openProject({ design, config: { flow } })).run({ verify: true });
  const { before, after, seconds, outcome, reason } = steps.at(-1);
  if (verification.verdict !== "proved" || outcome === "failed")
    throw new Error(`${circuit}: ${reason ?? verification.reason}`);
  ratios.push(["periodNs", "areaUm2"].map((key) => after[key] / before[key]));
  row([
    circuit,
    before.cells,
    ...[before.periodNs, ...ratios.at(-1)].map((value) => value.toFixed(2)),
    seconds.toFixed(0),
  ]);
}
row(["Geometric mean", "", "", ...[0, 1].map((at) => geometricMean(ratios.map((both) => both[at])).toFixed(2)), ""]);
