// closure away from the usual: hopeless and easy clocks, finished designs, three threshold voltages, and full rows.
// Usage: node test/bench/situations.mjs [PART [PATTERN]]    PART is one of those at the end of this file, or all.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { data, row, scratch, tauten } from "./measure.mjs";
import { filesOf, inFolder, withThreeThresholds } from "./placed-cases.mjs";

const [part = "all", pattern = ""] = process.argv.slice(2);
const { cases } = JSON.parse(readFileSync(data("cases/openroad.json")));
const SOME_CASES = ["gcd-nangate45", "dynamic_node-nangate45", "ibex-sky130hd"].filter((name) => name.match(pattern));
const ratios = ({ before, after }, ...keys) => keys.map((key) => (after[key] / before[key]).toFixed(3));
const both = ({ before, after }, key, digits = 3) => `${before[key].toFixed(digits)} → ${after[key].toFixed(digits)}`;

function save(name, content) {
  writeFileSync(join(scratch, name), typeof content === "string" ? content : JSON.stringify(content));
  return join(scratch, name);
}

/** It throws unless every step is legal and the result is proved. The CPU time is without the proof. */
function run(config, design) {
  const { cpuSeconds } = tauten("run", save("flow.json", { ...config, design }), "--out", "out");
  tauten("verify", design.def, "out/design.def", "--config", "flow.json");
  return { cpuSeconds, ...JSON.parse(readFileSync(join(scratch, "out/report.json"))) };
}

function clocks() {
  row(["Case", "Clock", "Period (ns)", "Area", "Leakage", "Cells", "CPU (s)"], true);
  for (const name of SOME_CASES) {
    const files = filesOf(name);
    const sdc = readFileSync(files.sdc[0], "utf8");
    for (const [label, factor] of Object.entries({ usual: 1, hopeless: 0.1, easy: 3 })) {
      const scaled = sdc.replace(/(-period )([\d.]+)/, (_, option, period) => option + period * factor);
      const report = run({ extends: "closure" }, { ...files, sdc: save("clock.sdc", scaled) });
      const clock = `${label}, ${(cases[name].clockNs * factor).toPrecision(3)} ns`;
      row([
        name,
        clock,
        both(report, "periodNs"),
        ...ratios(report, "areaUm2", "leakageUw", "cells"),
        report.cpuSeconds.toFixed(0),
      ]);
    }
  }
}

function finished() {
  const fillersIn = (def) => def.toString().match(/^\s*- \S+ \S*(fill|decap)/gim).length;
  row(["Design", "Worst slack (ns)", "TNS (ns)", "Worst hold slack (ns)", "Area", "Fillers", "CPU (s)"], true);
  for (const name of readdirSync(data("data/asic")).filter((one) => one.match(pattern))) {
    const [def, sdc, spef] = ["def", "sdc", "spef"].map(
      (kind) => inFolder(`data/asic/${name}`, new RegExp(`^final\\.${kind}`))[0],
    );
    if (def === undefined) continue;
    const files = { ...filesOf(`gcd-${name.split("-")[1]}`), def, sdc, spef };
    if (name === "ibex-asap7") {
      files.liberty = [
        ...files.liberty.filter((file) => !file.includes("_SEQ_")),
        ...inFolder("data/pdk/asap7/release27", /\.lib/),
      ];
      files.lef = [files.lef[0], ...inFolder("data/pdk/asap7/release27", /\.lef/)];
    }
    const report = run({ extends: "closure" }, files);
    const fillers = [gunzipSync(readFileSync(def)), readFileSync(join(scratch, "out/design.def"))]
      .map(fillersIn)
      .join(" → ");
    const slacks = [both(report, "worstSlackNs"), both(report, "tnsNs", 1), both(report, "worstHoldSlackNs")];
    row([name, ...slacks, ...ratios(report, "areaUm2"), fillers, report.cpuSeconds.toFixed(0)]);
  }
}

function thresholds() {
  const design = withThreeThresholds("ispd26");
  const flows = {
    closure: { extends: "closure" },
    "closure, for period and then leakage": { extends: "closure", objective: { minimize: ["period", "leakage"] } },
    "closure, with leakageIncrease: 0": { extends: "closure", objective: { limits: { leakageIncrease: 0 } } },
    "recover-power": { extends: "recover-power" },
  };
  row(["Flow", "Period (ns)", "TNS (ns)", "Leakage", "Area", "CPU (s)"], true);
  for (const [label, config] of Object.entries(flows).filter(([one]) => one.match(pattern))) {
    const report = run(config, design);
    row([
      label,
      both(report, "periodNs"),
      both(report, "tnsNs", 1),
      ...ratios(report, "leakageUw", "areaUm2"),
      report.cpuSeconds.toFixed(0),
    ]);
  }
}

/** Each case is placed again in rows that it fills to 85%. */
function tight() {
  row(["Case", "Period (ns)", "Area", "Wire", "Peak density", "CPU (s)"], true);
  for (const name of SOME_CASES) {
    const { def, ...files } = filesOf(name);
    tauten("run", "legalize", "--design", data(`cases/${name}/case.json`), "--out", "bare");
    const flow = [
      { use: "floorplan", with: { utilization: 0.85 } },
      { use: "global-place", with: { timing: false } },
    ];
    tauten("run", save("place.json", { flow, design: { ...files, verilog: "bare/design.v" } }), "--out", "tight");
    const report = run({ extends: "closure" }, { ...files, def: "tight/design.def" });
    row([
      name,
      both(report, "periodNs"),
      ...ratios(report, "areaUm2", "hpwlUm"),
      both(report, "peakDensity", 2),
      report.cpuSeconds.toFixed(0),
    ]);
  }
}

const parts = { clocks, finished, thresholds, tight };
if (part !== "all" && !(part in parts)) throw new Error(`The parts are ${Object.keys(parts).join(", ")} and all.`);
for (const [name, measure] of Object.entries(parts)) {
  if (part !== "all" && part !== name) continue;
  console.log(`\n${name}\n`);
  measure();
}
