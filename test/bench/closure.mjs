// Runs a flow on the placed cases, has the referee judge each result, and sets it beside OpenROAD's default recipe.
// Usage: node test/bench/closure.mjs [PATTERN [FLOW]]
import { readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { data, geometricMean, judge, row, scratch, tauten, timed } from "./measure.mjs";

const [pattern = "", flow = "closure"] = process.argv.slice(2);
const peer = JSON.parse(readFileSync(data("cases/openroad.json")));
const slowness = Number(timed(data("tools/yardstick"), []).stdout) / peer.yardstickSeconds;

// All runs come before any judging, so that they follow the yardstick closely.
const runs = Object.entries(peer.cases)
  .filter(([name]) => new RegExp(pattern).test(name))
  .map(([name, figures]) => ({
    name,
    figures,
    ...tauten("run", flow, "--design", data(`cases/${name}/case.json`), "--out", name),
  }));

row(
  [
    "Case",
    "Period (ns)",
    "Period",
    "TNS",
    "Area",
    "Wire",
    "CPU (s)",
    "CPU",
    "Period against the best recipe",
    "Own period, before and after",
    "Sound",
    "verify (s)",
  ],
  true,
);
const ratios = runs.map(({ name, figures, cpuSeconds }) => {
  const judged = judge(name, name, figures);
  const { before, after } = JSON.parse(readFileSync(join(scratch, name, "report.json")));
  const { periodNs } = judged;
  const quality = ["periodNs", "tnsNs", "areaUm2", "hpwlUm"].map((key) => judged[key] / figures.default[key]);
  const others = [cpuSeconds / (slowness * figures.default.cpuSeconds), periodNs / figures[figures.best].periodNs];
  const errors = [before.periodNs / figures.input.periodNs, after.periodNs / periodNs].map(
    (ratio) => `${(100 * (ratio - 1)).toFixed(1)}%`,
  );
  const file = data(`cases/${name}/case.json`);
  const input = resolve(dirname(file), JSON.parse(readFileSync(file)).def);
  // It throws unless the result is proved, which the referee has had ABC do too.
  const proof = tauten("verify", input, join(name, "design.def"), "--design", file);
  const shown = (values) => values.map((ratio) => ratio.toFixed(3));
  row([
    name,
    periodNs.toFixed(3),
    ...shown(quality),
    cpuSeconds.toFixed(1),
    ...shown(others),
    errors.join(", "),
    judged.isSound ? "yes" : `no: ${judged.faults}`,
    proof.cpuSeconds.toFixed(1),
  ]);
  return [...quality, ...others];
});
const means = ratios[0].map((_, column) => geometricMean(ratios.map((values) => values[column])).toFixed(3));
row(["Geometric mean", "", ...means.slice(0, 4), "", ...means.slice(4), "", ""]);
