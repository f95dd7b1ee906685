// Sets the worst slack that ratchet gains beside that of single-gate greedy moves over the same candidates.
// Usage: node test/bench/ratchet.mjs [PATTERN [closed]]   With "closed", each case first goes through closure.
import { row } from "./measure.mjs";
import { percent, placedCases, runStep } from "./placed-cases.mjs";

const [pattern = "", start] = process.argv.slice(2);
const searches = ["branch-and-bound", "greedy"];
const totalsPs = searches.map(() => 0);

row(["Case", "Gain (ps)", "Greedy's (ps)", "Ratio", "Period", "TNS", "Area", "Wire"], true);
for (const placed of placedCases(pattern, start === "closed")) {
  const steps = searches.map((search) => runStep(placed, "ratchet", { search }));
  const gainsPs = steps.map(({ before, after }) => 1000 * (after.worstSlackNs - before.worstSlackNs));
  for (const [index, gainPs] of gainsPs.entries()) totalsPs[index] += gainPs;
  const [{ before, after }] = steps;
  const changes = ["periodNs", "tnsNs", "areaUm2", "hpwlUm"].map((key) => percent(after[key] / before[key] - 1));
  row([placed.name, ...compared(gainsPs), ...changes]);
}
row(["Sum", ...compared(totalsPs), "", "", "", ""]);

function compared([ownPs, greedyPs]) {
  return [ownPs.toFixed(1), greedyPs.toFixed(1), (ownPs / greedyPs).toFixed(2)];
}
