// remap-and-place on its paper's thirteen MCNC circuits, which are first mapped to sky130hd and placed, both for timing.
// Usage: node test/bench/remap-and-place.mjs [PATTERN]
import { openProject } from "../../dist/entry/index.js";
import { geometricMean, row } from "./measure.mjs";
import { portsTimed, prepared } from "./networks.mjs";
import { filesOf } from "./placed-cases.mjs";

const CIRCUITS = "C1355 C1908 C2670 C3540 C432 C6288 C7552 b9 dalu des k2 rot t481".split(" ");
const { liberty, lef, wire, dontUse } = filesOf("gcd-sky130hd");
const sdc = portsTimed("sky130_fd_sc_hd__buf_4", 0.005);
const flow = ["map", "floorplan", "global-place", "detail-place", "remap-and-place"];

row(["Circuit", "Cells", "Delay (ns)", "Delay", "Area", "Time (s)"], true);
const ratios = [];
for (const circuit of CIRCUITS.filter((name) => name.match(process.argv[2] ?? ""))) {
  const design = { blif: prepared(circuit).blif, liberty, lef, wire, dontUse, sdc };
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
