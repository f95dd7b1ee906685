// Runs OpenSTA's own regressions and examples through both tools, and compares endpoints, slacks and power.
//   TAUTEN_OPENSTA_SOURCE=checkout TAUTEN_OPENSTA=executable node test/bench/opensta-cases.mjs [CASE...]
// Each case's inputs and constraints are cut from its Tcl, and both tools get the same text.
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { ROOT, row, scratch } from "./measure.mjs";
import { viewsOf } from "./opensta-scripts.mjs";

const { TAUTEN_OPENSTA_SOURCE: SOURCE, TAUTEN_OPENSTA: OPENSTA } = process.env;
if (!SOURCE || !OPENSTA) {
  console.error("Set TAUTEN_OPENSTA_SOURCE to a checkout of OpenSTA, and TAUTEN_OPENSTA to its executable.");
  process.exit(2);
}

/** Shares of the shortest clock period, for any slack and for the worst. With a period of 0, a picosecond is allowed. */
const SLACK_TOLERANCE = 0.01;
const WORST_SLACK_TOLERANCE = 0.005;
/** Each of internal, switching and leakage power agrees within this share of itself. */
const POWER_TOLERANCE = 0.01;
const POWERS = ["internal", "switching", "leakage"];
const BOUNDS = { max: "endpoints", min: "holdEndpoints" };

function scratchFile(name, text) {
  writeFileSync(join(scratch, name), text);
  return join(scratch, name);
}

const REPORT = `proc report_stage {} {
  puts "@ stage"
  foreach clock [all_clocks] { puts "@ period [expr {[$clock period] * 1e9}]" }
  foreach bound {max min} {
    foreach end [find_timing_paths -path_delay $bound -group_path_count 100000 -endpoint_path_count 1] {
      puts "@ $bound [get_full_name [$end pin]] [expr {[$end slack] * 1e9}]"
    }
  }
}`;

/** OpenSTA's results after each stage of the constraints. */
function openSta(view) {
  const script = [
    REPORT,
    ...view.liberty.map((path) => `read_liberty {${path}}`),
    ...view.verilog.map((path) => `read_verilog {${path}}`),
    `link_design ${view.top}`,
    ...(view.spef ? [`read_spef {${view.spef}}`] : []),
    ...view.stages.flatMap((stage, index) => [
      stage,
      ...(index === 0 ? view.settings : []),
      "report_stage",
      ...(view.hasPower ? ["report_power -format json -digits 6"] : []),
    ]),
    'puts "@ done"',
  ];
  const options = ["-no_init", "-no_splash", "-exit", scratchFile("run.tcl", script.join("\n"))];
  const { stdout, stderr } = spawnSync(OPENSTA, options, { encoding: "utf8", cwd: view.folder, maxBuffer: 1 << 28 });
  // Some cases test how OpenSTA turns a netlist down, and leave nothing to compare.
  if (stdout?.includes("No network has been linked")) return [];
  if (!stdout?.includes("@ done") || /^Error/m.test(stdout)) throw new Error(`OpenSTA failed: ${stdout}${stderr}`);
  return stdout
    .split("@ stage\n")
    .slice(1)
    .map((text) => {
      const slacks = { max: {}, min: {} };
      for (const [, bound, pin, slack] of text.matchAll(/^@ (max|min) (\S+) (\S+)/gm)) {
        const name = pin.replaceAll("\\", "");
        slacks[bound][name] = Math.min(slacks[bound][name] ?? Infinity, Number(slack));
      }
      const periodNs = Math.min(...[...text.matchAll(/^@ period (\S+)/gm)].map(([, period]) => Number(period)));
      return { slacks, periodNs, power: view.hasPower && JSON.parse(/^\{.*^\}/ms.exec(text)[0]).Total };
    });
}

/** Ours, after the first `count` stages. OpenSTA uses no wire-load model unless the constraints name one. */
function tauten(view, count) {
  const sdc = view.stages.slice(0, count).join("\n");
  const args = [
    ...view.liberty.flatMap((path) => ["--liberty", path]),
    ...view.verilog.flatMap((path) => ["--verilog", path]),
    ...["top", "spef", "saif", "vcd"].flatMap((key) => (view[key] ? [`--${key}`, view[key]] : [])),
    ...(sdc.includes("set_wire_load_model") ? [] : ["--wire-load", "none"]),
    ...["--sdc", scratchFile("case.sdc", sdc)],
  ];
  const command = [join(ROOT, "dist/entry/tauten.js"), "sta", "--json", ...args];
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { encoding: "utf8", cwd: scratch });
  if (status === 0) return JSON.parse(stdout);
  if (status !== 2) throw new Error(`Tauten failed: ${stderr}`);
  return {
    refusal: stderr
      .slice(stderr.search(/^error/m))
      .trim()
      .replace(/\S*\/(?=\S+:\d)/g, ""),
  };
}

function compare(view, theirs, ours, outcome) {
  for (const bound of view.bounds) {
    const [expected, actual] = [theirs.slacks[bound], ours[BOUNDS[bound]]];
    for (const name of new Set([...Object.keys(expected), ...Object.keys(actual)])) {
      const errorNs = Math.abs(actual[name] - expected[name]);
      outcome.slackCount++;
      if (errorNs >= 0 && theirs.periodNs > 0) outcome.error = Math.max(outcome.error, errorNs / theirs.periodNs);
      const isWorst = expected[name] === Math.min(...Object.values(expected));
      if (errorNs <= ((isWorst ? WORST_SLACK_TOLERANCE : SLACK_TOLERANCE) * theirs.periodNs || 0.001)) continue;
      const shown = (slackNs) => slackNs?.toFixed(4) ?? "none";
      outcome.differences.push(`${bound} ${name}: ${shown(actual[name])} against ${shown(expected[name])}`);
    }
  }
  for (const kind of view.hasPower ? POWERS : []) {
    const ratio = ours[`${kind}Uw`] / (1e6 * theirs.power[kind]);
    outcome.powers.push(ratio.toFixed(3));
    if (!(Math.abs(ratio - 1) <= POWER_TOLERANCE)) outcome.differences.push(`${kind} power`);
  }
}

function runCase(views) {
  const outcome = { slackCount: 0, error: 0, powers: [], differences: [], refusal: undefined };
  for (const view of views) {
    // A case that only reads a library is run on an empty module.
    if (view.verilog.length === 0)
      Object.assign(view, { verilog: [scratchFile("empty.v", "module top (); endmodule")], top: "top" });
    const ours = view.stages.map((_, index) => tauten(view, index + 1));
    outcome.refusal ??= ours.find(({ refusal }) => refusal !== undefined)?.refusal;
    if (outcome.refusal !== undefined) break;
    for (const [index, theirs] of openSta(view).entries()) compare(view, theirs, ours[index], outcome);
  }
  return outcome;
}

const wanted = process.argv.slice(2);
const counts = { agrees: 0, loads: 0, differs: 0, refused: 0 };
row(["Case", "Result", "Slacks", "Largest error", "Internal, switching and leakage power", "Detail"], true);
for (const folder of ["examples", "test"].map((name) => resolve(SOURCE, name))) {
  for (const file of readdirSync(folder).filter((name) => name.endsWith(".tcl"))) {
    const name = basename(file, ".tcl");
    const views = viewsOf(readFileSync(join(folder, file), "utf8"), folder);
    if (views.length === 0 || (wanted.length > 0 && !wanted.includes(name))) continue;
    const { slackCount, error, powers, differences, refusal } = runCase(views);
    const isCompared = slackCount + powers.length > 0;
    const result = refusal ? "refused" : differences.length > 0 ? "differs" : isCompared ? "agrees" : "loads";
    counts[result]++;
    const detail = refusal ?? [...differences.slice(0, 3), ...(differences.length > 3 ? ["…"] : [])].join("; ");
    row([name, result, slackCount, slackCount > 0 ? `${(100 * error).toFixed(3)}%` : "", powers.join(", "), detail]);
  }
}
console.log(
  `\n${Object.entries(counts)
    .map(([result, count]) => `${result}: ${count}`)
    .join(", ")}`,
);
