// Runs a flow on the placed cases with this build and with another, in turn, and gives this one's ratios to the other's.
// Usage: node test/bench/against-release.mjs BUILT_CHECKOUT [FLOW [PATTERN [SEEDS]]]
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { geometricMean, ROOT, row, scratch, timed } from "./measure.mjs";
import { placedCases } from "./placed-cases.mjs";

const [other, flow = "closure", pattern = "", seedCount = "1"] = process.argv.slice(2);
const KEYS = { periodNs: "Period", areaUm2: "Area", leakageUw: "Leakage", hpwlUm: "Wire", cpuSeconds: "CPU" };

function run(root, design, seed) {
  const words = ["run", flow, "--design", design, "--seed", String(seed), "--out", "out"];
  const { cpuSeconds } = timed(process.execPath, [resolve(root, "dist/entry/tauten.js"), ...words]);
  return { ...JSON.parse(readFileSync(join(scratch, "out", "report.json"))).after, cpuSeconds };
}

const meansOf = (rows) => rows[0].map((_, column) => geometricMean(rows.map((ratios) => ratios[column])));
const show = (name, ratios) => row([name, ...ratios.map((ratio) => ratio.toFixed(3))]);

row(["Case", ...Object.values(KEYS)], true);
let turn = 0;
const cases = Array.from(placedCases(pattern), ({ name, design }) => {
  const seeds = Array.from({ length: Number(seedCount) }, (_, index) => {
    // The two take turns at going first, since the machine's speed drifts.
    const roots = turn++ % 2 === 0 ? [ROOT, other] : [other, ROOT];
    const results = new Map(roots.map((root) => [root, run(root, design, index + 1)]));
    return Object.keys(KEYS).map((key) => results.get(ROOT)[key] / results.get(other)[key]);
  });
  show(name, meansOf(seeds));
  return meansOf(seeds);
});
show("Geometric mean", meansOf(cases));
