// Runs closure on the placed cases, has the referee judge each result, and sets it beside OpenROAD's best recipe.
// Usage: node test/bench/closure.mjs [PATTERN [FLAG…]]    The flags go to `tauten run`. With none, `verify` is timed too.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { data, geometricMean, judge, row, scratch, tauten, timed } from "./measure.mjs";
import { filesOf } from "./placed-cases.mjs";

const [pattern = "", ...flags] = process.argv.slice(2);
const peer = JSON.parse(readFileSync(data("cases/openroad.json")));
const slowness = () => Number(timed(data("tools/yardstick"), []).stdout) / peer.yardstickSeconds;

// All runs come before any judging, so that the yardstick before and after them is a fair measure of the machine.
const first = slowness();
const runs = Object.entries(peer.cases)
  .filter(([name]) => new RegExp(pattern).test(name))
  .map(([name, figures]) => ({
    name,
    figures,
    ...tauten("run", "closure", "--design", data(`cases/${name}/case.json`), "--out", name, ...flags),
  }));
const factor = Math.sqrt(first * slowness());

const KEYS = { periodNs: "Period", tnsNs: "TNS", areaUm2: "Area", leakageUw: "Leakage", hpwlUm: "Wire" };
row(
  [
    "Case",
    "Period (ns)",
    ...Object.values(KEYS),
    "CPU",
    "CPU (s)",
    "Slew violations",
    "Peak density",
    "Own period",
    "Sound",
    "verify (s)",
  ],
  true,
);
const shown = (values) => values.map((ratio) => ratio.toFixed(3));
const ratios = runs.map(({ name, figures, cpuSeconds }) => {
  const judged = judge(name, name, figures);
  const best = figures[figures.best];
  const { before, after } = JSON.parse(readFileSync(join(scratch, name, "report.json")));
  // It throws unless the result is proved, as the referee has had ABC do.
  const proof =
    flags.length === 0
      ? tauten("verify", filesOf(name).def, join(name, "design.def"), "--design", data(`cases/${name}/case.json`))
      : undefined;
  const own = [
    ...Object.keys(KEYS).map((key) => Math.abs(judged[key] / best[key])),
    cpuSeconds / (factor * best.cpuSeconds),
  ];
  row([
    name,
    ...shown([judged.periodNs, ...own]),
    cpuSeconds.toFixed(0),
    `${figures.input.slewViolations} → ${judged.slewViolations}`,
    [before, after].map(({ peakDensity }) => peakDensity.toFixed(2)).join(" → "),
    `${(100 * (after.periodNs / judged.periodNs - 1)).toFixed(1)}%`,
    judged.isSound ? "yes" : `no: ${judged.faults}`,
    proof?.cpuSeconds.toFixed(1) ?? "",
  ]);
  return own;
});
// A TNS of zero would make the mean zero, so it counts as a hundredth. The mean CPU time is that above 10,000 cells.
const isLarge = (_, at) => runs[at].figures.input.cells > 10_000;
const means = ratios[0].map((_, column) =>
  geometricMean((column === 5 ? ratios.filter(isLarge) : ratios).map((values) => Math.max(values[column], 0.01))),
);
row(["Geometric mean", "", ...shown(means), "", "", "", "", "", ""]);
console.log(`\nThe yardstick took ${factor.toFixed(2)} times as long as on OpenROAD's machine.`);
