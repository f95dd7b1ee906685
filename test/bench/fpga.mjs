// Measures the FPGA transforms against VPR, on its grids, as the referee judges them.
// Usage: node test/bench/fpga.mjs PART [PATTERN] [KEY=VALUE…]
// PART is one of FLOWS. PATTERN picks circuits, and each KEY=VALUE goes to --set.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { data, geometricMean, row, scratch, tauten, timed } from "./measure.mjs";

const FLOWS = {
  timer: { config: { flow: [] } },
  place: { config: { flow: ["fpga-pack", "fpga-place"] }, isFromBlif: true },
  spd: { config: { flow: ["spd"] } },
  "replication-tree": { config: { flow: ["replication-tree"] } },
  fpga: { config: { extends: "fpga" } },
  "fpga-from-blif": { config: { extends: "fpga" }, isFromBlif: true },
};

const [part, ...words] = process.argv.slice(2);
if (!(part in FLOWS)) throw new Error(`The parts are ${Object.keys(FLOWS).join(", ")}.`);
const settings = words.filter((word) => word.includes("=")).flatMap((setting) => ["--set", setting]);
const pattern = new RegExp(words.find((word) => !word.includes("=")) ?? "");
const readJson = (path) => JSON.parse(readFileSync(path));
const circuits = Object.entries(readJson(data("cases/fpga/vpr.json")).circuits).filter(([name]) => pattern.test(name));

function measure(name, { config, isFromBlif }) {
  const file = data(`cases/fpga/${name}.json`);
  const design = Object.entries(readJson(file))
    .filter(([key]) => !(isFromBlif && ["net", "place"].includes(key)))
    .map(([key, path]) => [key, join(file, "..", path)]);
  writeFileSync(join(scratch, "flow.json"), JSON.stringify({ ...config, design: Object.fromEntries(design) }));
  const { cpuSeconds } = tauten("run", "flow.json", "--out", "out", ...settings);
  const judged = JSON.parse(timed(data("tools/fpga-referee"), [file, "out/design"], [0, 1]).stdout);
  return { ...judged, cpuSeconds, ownNs: readJson(join(scratch, "out/report.json")).after.periodNs };
}

row(["Circuit", "VPR (ns)", "Ours (ns)", "Period", "Wire", "LUTs", "CPU against VPR's", "CPU (s)", "Referee"], true);
const ratios = circuits.map(([name, vpr]) => {
  const { periodNs, ownNs, hpwl, luts, cpuSeconds, faults } = measure(name, FLOWS[part]);
  if (!(Math.abs(ownNs - periodNs) < 5e-5)) faults.push(`our timer gives ${ownNs}`);
  if (faults.length > 0) process.exitCode = 1;
  const vprNs = vpr.placed_critical_path_ns;
  const vprSeconds = vpr.cpu_seconds.pack + vpr.cpu_seconds.place;
  const values = [periodNs / vprNs, hpwl / vpr.hpwl, luts / vpr.luts, cpuSeconds / vprSeconds];
  const figures = [vprNs, ownNs, ...values].map((value, column) => value.toFixed(column < 2 ? 4 : 3));
  row([name, ...figures, cpuSeconds.toFixed(1), faults.join("; ") || "sound"]);
  return values;
});
const means = ratios[0].map((_, column) => geometricMean(ratios.map((values) => values[column])).toFixed(3));
row(["Geometric mean", "", "", ...means, "", ""]);
