// Sets the worst slack that ratchet gains beside that of single-gate moves over the same candidates: greedy descent on
// each set of movable gates, and moves of each target alone.
// Usage: node test/bench/ratchet.mjs [PATTERN [exhausted]]   With "exhausted", each case is first sized and buffered.
import { row } from "./measure.mjs";
import { percent, placedCases, runStep } from "./placed-cases.mjs";

const [pattern = "", start] = process.argv.slice(2);
const variants = [{}, { search: "greedy" }, { gates: 1 }];
const totalsPs = variants.map(() => 0);

row(["Case", "Period", "TNS", "Area", "Wire", "Slack gained (ps)", "Over greedy", "Over targets alone"], true);
for (const placed of placedCases(pattern, start === "exhausted")) {
  const steps = [];
  for (const options of variants) steps.push(await runStep(placed, "ratchet", options));
  const gainsPs = steps.map(({ before, after }) => 1000 * (after.worstSlackNs - before.worstSlackNs));
  for (const [index, gainPs] of gainsPs.entries()) totalsPs[index] += gainPs;
  const [{ before, after }] = steps;
  const changes = ["periodNs", "tnsNs", "areaUm2", "hpwlUm"].map((key) => percent(after[key] / before[key] - 1));
  row([placed.name, ...changes, ...compared(gainsPs)]);
}
row(["Sum", "", "", "", "", ...compared(totalsPs)]);

function compared([ownPs, ...othersPs]) {
  return [ownPs.toFixed(0), ...othersPs.map((otherPs) => `${(ownPs / otherPs).toFixed(2)}×`)];
}
