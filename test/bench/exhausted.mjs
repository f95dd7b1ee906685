// What transforms still gain on placed cases on which sizing and buffering are exhausted, by our own timer.
// Usage: node test/bench/exhausted.mjs PATTERN TRANSFORM…
import { row } from "./measure.mjs";
import { percent, placedCases, runStep } from "./placed-cases.mjs";

const [pattern = "", ...transforms] = process.argv.slice(2);
row(["Case", "Transform", "Slack gained (ps)", "Period", "TNS", "Area", "Time (s)"], true);
for (const placed of placedCases(pattern, true)) {
  for (const transform of transforms) {
    const { before, after, seconds } = await runStep(placed, transform, {});
    const changes = ["periodNs", "tnsNs", "areaUm2"].map((key) => percent(after[key] / before[key] - 1));
    row([
      placed.name,
      transform,
      (1000 * (after.worstSlackNs - before.worstSlackNs)).toFixed(0),
      ...changes,
      seconds.toFixed(0),
    ]);
  }
}
