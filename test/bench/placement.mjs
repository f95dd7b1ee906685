// Measures floorplan, global-place, detail-place and place-and-close.
// Usage: node test/bench/placement.mjs [PART [PATTERN]] [--unjudged]
// PART is one of those at the end of this file, or all. PATTERN picks cases. With --unjudged, the figures are our own
// timer's rather than the referee's, which takes longer than the flows do.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { gunzipSync } from "node:zlib";
import { parse } from "yaml";
import { data, geometricMean, row, scratch, tauten, timed } from "./measure.mjs";

const isJudged = !process.argv.includes("--unjudged");
const [part = "all", pattern = ""] = process.argv.slice(2).filter((word) => word !== "--unjudged");
const isChosen = (name) => new RegExp(pattern).test(name);
const peers = Object.entries(JSON.parse(readFileSync(data("cases/openroad.json"))).cases);
const cases = peers.filter(([name]) => isChosen(name));
const caseFile = (name) => data(`cases/${name}/case.json`);
const shown = (ratios) => ratios.map((ratio) => ratio.toFixed(3));
const means = (rows) => rows[0].map((_, column) => geometricMean(rows.map((values) => values[column])));

const untimed = (use) => ({ use, with: { timing: false } });
const UNTIMED = [untimed("global-place"), untimed("detail-place")];

function save(name, content) {
  writeFileSync(join(scratch, name), JSON.stringify(content));
  return name;
}

/** Runs a config into the folder `out`. */
function run(config, design, out = "out") {
  const { cpuSeconds } = tauten("run", save("flow.json", config), "--design", design, "--out", out);
  return { cpuSeconds, ...JSON.parse(readFileSync(join(scratch, out, "report.json"))) };
}

/** The referee's figures for the last result, which must be legal and equivalent. */
function judge(design, report, clockNs) {
  if (!isJudged) return report.after;
  const judged = JSON.parse(timed(data("tools/referee"), [design, "out/design.def"]).stdout);
  return { ...judged, periodNs: clockNs - judged.worstSlackNs };
}

function wire() {
  row(["Case", "Wire after global-place", "After detail-place", "CPU (s)"], true);
  const ratios = cases.map(([name, { input }]) => {
    const report = run({ flow: UNTIMED }, caseFile(name));
    const values = [report.steps[0].after, judge(caseFile(name), report)].map(({ hpwlUm }) => hpwlUm / input.hpwlUm);
    row([name, ...shown(values), report.cpuSeconds.toFixed(1)]);
    return values;
  });
  row(["Geometric mean", ...shown(means(ratios)), ""]);
}

/** Dragon's figure is between the cells' centres, so ours is worked out likewise, from the files alone. */
function bookshelf() {
  const linesOf = (path) => {
    const bytes = readFileSync(path);
    return (path.endsWith(".gz") ? gunzipSync(bytes) : bytes)
      .toString()
      .split("\n")
      .map((line) => line.trim().split(/\s+/));
  };
  const folder = data("data/bookshelf/ibm01");
  const widths = new Map(linesOf(join(folder, "ibm01.nodes")).map(([name, width]) => [name, Number(width)]));
  const nets = [];
  for (const [word] of linesOf(join(folder, "ibm01.nets.gz"))) {
    if (word === "NetDegree") nets.push([]);
    else if (word !== "") nets.at(-1)?.push(word);
  }
  const betweenCentres = (path) => {
    const centres = new Map(linesOf(path).map(([name, x, y]) => [name, [Number(x) + widths.get(name) / 2, Number(y)]]));
    const spans = nets.flatMap((net) => [0, 1].map((axis) => net.map((name) => centres.get(name)[axis])));
    return spans.reduce((sum, values) => sum + Math.max(...values) - Math.min(...values), 0);
  };
  const { before, after, cpuSeconds } = run({ flow: ["global-place", "detail-place"] }, join(folder, "ibm01.aux"));
  const [dragon, ours] = [join(folder, "ibm01-cu85_Dragon.pl.gz"), join(scratch, "out/design.pl")].map(betweenCentres);
  row(["ibm01", "Dragon", "Ours", "Ratio", "CPU (s)"], true);
  row(["Between centres", dragon, ours, ...shown([ours / dragon]), cpuSeconds.toFixed(1)]);
  row(["Between pins", before.hpwlUm, after.hpwlUm, ...shown([after.hpwlUm / before.hpwlUm]), ""]);
}

/** Runs place-and-close, which keeps each case's rows and ports, with timing on and off in all its placers. */
function timing() {
  const { flow } = parse(tauten("run", "place-and-close", "--dry-run").stdout);
  const blinded = (step) => {
    if (step.flow) return { ...step, flow: step.flow.map(blinded) };
    return /-place$/.test(step.use) ? { ...step, with: { ...step.with, timing: false } } : step;
  };
  row(["Case", "Period, timing off (ns)", "Timing on", "Period", "Wire", "Area", "CPU, off and on (s)"], true);
  const ratios = cases.map(([name, { clockNs }]) => {
    const [off, on] = [flow.map(blinded), flow].map((steps) => {
      const report = run({ extends: "place-and-close", flow: steps }, caseFile(name));
      return { ...judge(caseFile(name), report, clockNs), cpuSeconds: report.cpuSeconds };
    });
    const values = ["periodNs", "hpwlUm", "areaUm2"].map((key) => on[key] / off[key]);
    row([
      name,
      ...shown([off.periodNs, on.periodNs, ...values]),
      [off, on].map(({ cpuSeconds }) => cpuSeconds.toFixed(0)).join(", "),
    ]);
    return values;
  });
  row(["Geometric mean", "", "", ...shown(means(ratios)), ""]);
}

/** The CPU time of global-place, without that of reading and writing. */
function scale() {
  row(["Case", "Cells", "Steps", "CPU (s)", "µs for each n·log₂ n", "With timing off (s)"], true);
  for (const [name, { input }] of cases.filter(([other]) => !other.startsWith("gcd"))) {
    const [idle, on, off] = ["legalize", "global-place", untimed("global-place")].map((step) =>
      run({ flow: [step] }, caseFile(name)),
    );
    const seconds = [on, off].map(({ cpuSeconds }) => cpuSeconds - idle.cpuSeconds);
    const microseconds = (1e6 * seconds[0]) / (input.cells * Math.log2(input.cells));
    row([
      name,
      input.cells,
      on.steps[0].stats.steps,
      seconds[0].toFixed(1),
      microseconds.toFixed(0),
      seconds[1].toFixed(1),
    ]);
  }
}

/** Each synthesised netlist, with the library of a case on its process, and any macros that lie beside it. */
function synthesised() {
  return readdirSync(data("data/asic")).flatMap((name) => {
    const folder = data(`data/asic/${name}`);
    const beside = (ending) =>
      readdirSync(folder)
        .filter((file) => ending.test(file))
        .map((file) => join(folder, file));
    if (!isChosen(name) || beside(/^synth\.v/).length === 0) return [];
    const model = `gcd-${name.split("-").at(-1)}`;
    const { liberty, lef, wire: rc, dontUse } = JSON.parse(readFileSync(caseFile(model)));
    const paths = (files) => files.map((file) => resolve(data(`cases/${model}`), file));
    writeFileSync(join(scratch, "clock.sdc"), "create_clock -name clk -period 4 [get_ports clk]\n");
    const sdc = existsSync(join(folder, "synth.sdc")) ? join(folder, "synth.sdc") : "clock.sdc";
    const library = { liberty: [...paths(liberty), ...beside(/\.lib$/)], lef: [...paths(lef), ...beside(/\.lef$/)] };
    return { name, files: { ...library, wire: rc, dontUse, sdc }, verilog: beside(/^synth\.v/) };
  });
}

/** Has the referee check the last result against a DEF with the same floorplan. It reads only the plainest SDC. */
function verdict(files, def) {
  if (!isJudged) return "not asked";
  writeFileSync(join(scratch, "any.sdc"), "create_clock -name any -period 1 [all_inputs]\n");
  const design = save("judged.json", { ...files, def, sdc: "any.sdc" });
  const { legal, equivalent, faults } = JSON.parse(
    timed(data("tools/referee"), [design, "out/design.def"], [0, 1]).stdout,
  );
  if (legal && equivalent) return "accepts";
  process.exitCode = 1;
  return faults.join("; ");
}

function dense() {
  row(["Netlist", "Utilisation", "Wire (µm)", "Overflow", "Referee", "CPU (s)"], true);
  for (const { name, files, verilog } of synthesised()) {
    const flow = [{ use: "floorplan", with: { utilization: 0.9 } }, "global-place", "detail-place"];
    const { steps, after, cpuSeconds } = run({ flow }, save("design.json", { ...files, verilog }));
    const figures = [
      steps[0].stats.utilization.toFixed(3),
      after.hpwlUm.toFixed(0),
      steps[1].stats.overflow.toFixed(2),
    ];
    row([name, ...figures, verdict(files, "out/design.def"), cpuSeconds.toFixed(1)]);
  }
}

function synth() {
  row(["Netlist", "Cells", "Clock (ns)", "Period (ns)", "Area", "Wire (µm)", "Violations", "Referee", "CPU (s)"], true);
  for (const { name, files, verilog } of synthesised()) {
    const design = save("design.json", { ...files, verilog });
    if (isJudged) run({ flow: ["floorplan", untimed("global-place")] }, design, "placed");
    const { before, after, cpuSeconds } = run({ extends: "place-and-close" }, design);
    const figures = shown([after.periodNs + after.worstSlackNs, after.periodNs, after.areaUm2 / before.areaUm2]);
    row([
      name,
      before.cells,
      ...figures,
      after.hpwlUm.toFixed(0),
      after.violations,
      verdict(files, "placed/design.def"),
      cpuSeconds.toFixed(0),
    ]);
  }
}

const parts = { wire, bookshelf, timing, scale, dense, synth };
if (part !== "all" && !(part in parts)) throw new Error(`The parts are ${Object.keys(parts).join(", ")} and all.`);
for (const [name, measure] of Object.entries(parts)) {
  if (part !== "all" && part !== name) continue;
  console.log(`\n${name}\n`);
  measure();
}
