// Measures the FPGA transforms against VPR, on its grids, as the referee judges them.
// Usage: node test/bench/fpga.mjs PART [PATTERN] [KEY=VALUE…]
// PART is one of FLOWS. PATTERN picks circuits, and each KEY=VALUE goes to --set.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { data, geometricMean, row, scratch, tauten, timed } from "./measure.mjs";

const FLOWS = {
  timer: { config: { flow: [] } },
  place: { config: { flow: ["fpga-pack", "fpga-place"] }, isFromBlif: true },
  // fpga-pack keeps VPR's packing. It is here so that spd has the same seed as in the preset, and so the same result.
  spd: { config: { flow: ["fpga-pack", "spd"] } },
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
  const { after, steps } = readJson(join(scratch, "out/report.json"));
  return { ...judged, cpuSeconds, ownNs: after.periodNs, early: steps.find(({ use }) => use === "spd")?.after };
}

const showsSpd = "extends" in FLOWS[part].config;
const heads = [
  "Period",
  "Wire",
  "LUTs",
  "CPU against VPR's",
  ...(showsSpd ? ["Period after spd", "Wire", "LUTs"] : []),
];
row(["Circuit", "VPR (ns)", "Ours (ns)", ...heads, "CPU (s)", "Referee"], true);
const ratios = circuits.map(([name, vpr]) => {
  const { periodNs, ownNs, hpwl, luts, cpuSeconds, faults, early } = measure(name, FLOWS[part]);
  if (!(Math.abs(ownNs - periodNs) < 5e-5)) faults.push(`our timer gives ${ownNs}`);
  if (faults.length > 0) process.exitCode = 1;
  const vprNs = vpr.placed_critical_path_ns;
  const against = (ns, tiles, count) => [ns / vprNs, tiles / vpr.hpwl, count / vpr.luts];
  const values = [
    ...against(periodNs, hpwl, luts),
    cpuSeconds / (vpr.cpu_seconds.pack + vpr.cpu_seconds.place),
    ...(showsSpd ? against(early.periodNs, early.hpwlUm, early.luts) : []),
  ];
  const figures = [vprNs, ownNs, ...values].map((value, column) => value.toFixed(column < 2 ? 4 : 3));
  row([name, ...figures, cpuSeconds.toFixed(1), faults.join("; ") || "sound"]);
  return values;
});
const means = ratios[0].map((_, column) => geometricMean(ratios.map((values) => values[column])).toFixed(3));
row(["Geometric mean", "", "", ...means, "", ""]);
