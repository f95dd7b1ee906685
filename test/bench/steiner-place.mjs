// Gives the share of the period that steiner-place gains, on its own trees and on trees rebuilt from the positions.
// Usage: node test/bench/steiner-place.mjs [PATTERN [OPTIONS]]   The paper's experiment is '{"judgedOn": "kept"}'.
import { row } from "./measure.mjs";
import { percent, placedCases, runStep } from "./placed-cases.mjs";

const [pattern = "", options = "{}"] = process.argv.slice(2);
const rows = [];

row(["Case", "Gain on its own trees", "Gain on rebuilt trees", "TNS", "Wire"], true);
for (const placed of placedCases(pattern)) {
  const { before, after, stats } = await runStep(placed, "steiner-place", JSON.parse(options));
  rows.push([
    ...[stats.keptTreesGainNs, stats.rebuiltTreesGainNs].map((gainNs) => gainNs / before.periodNs),
    ...["tnsNs", "hpwlUm"].map((key) => after[key] / before[key] - 1),
  ]);
  row([placed.name, ...rows.at(-1).map(percent)]);
}
row([
  "Mean",
  ...rows[0].map((_, column) => percent(rows.reduce((sum, shares) => sum + shares[column], 0) / rows.length)),
]);
