// LAMP and the replication graph against the best of 20 runs of FM, all retimed, at the papers' settings.
// Usage: node test/bench/timed-partition.mjs [--paper] [CIRCUIT…]. With --paper, they take none of our departures.
import { row } from "./measure.mjs";
import { mean, percent } from "./networks.mjs";
import { chosen, runOnCircuit } from "./sequential-circuits.mjs";

const CIRCUITS = "s1238 s1423 s5378 s9234.1 s13207.1 s15850.1 s35932 s38417 s38584.1 b14_opt b15_opt b20_opt b17";
const isPaper = process.argv.includes("--paper");
const shared = isPaper ? { count: "connections", leastRise: 0, cutWeight: 0, runs: 20 } : {};
const methods = {
  lamp: isPaper ? { ...shared, leastCost: 0, method: "fm" } : {},
  "replication-graph": isPaper ? { ...shared, start: "random" } : {},
};

const cutOf = (result) => (isPaper ? result.connections : result.cut);
const figures = (result) => [cutOf(result), result.periodNs.toFixed(1)];
const results = [];
row(
  [
    "Circuit",
    "Bound",
    "FM: cut",
    "period",
    ...Object.keys(methods).flatMap((use) => [`${use}: cut`, "period", "CPU (s)"]),
    "Copied",
  ],
  true,
);
for (const name of chosen(CIRCUITS.split(" "))) {
  const fm = runOnCircuit(name, "lamp", { ...shared, method: "fm", runs: 20, iterations: 1 }, false);
  const ours = Object.entries(methods).map(([use, options]) => runOnCircuit(name, use, options));
  const cells = ours.flatMap((result) => [...figures(result), result.cpuSeconds.toFixed(0)]);
  row([name, fm.boundBefore.toFixed(1), ...figures(fm), ...cells, `${(100 * ours[1].overhead).toFixed(1)}%`]);
  results.push({ fm, ours });
}
const change = (index, measure) => percent(mean(results.map(({ fm, ours }) => measure(ours[index]) / measure(fm))));
const means = [0, 1].flatMap((index) => [change(index, cutOf), change(index, ({ periodNs }) => periodNs), ""]);
row(["Mean against FM", "", "", "", ...means, ""]);
console.log(`LAMP's latency against FM: ${change(0, ({ latency }) => latency)}`);
