// The share of random instances on which the kernel of and-or-path is provably optimal, and its gain over path-restructure's.
// Usage: node test/bench/and-or-path.mjs [INSTANCES]    (for each number of inputs from 4 to 28; 1000 by default)
import { Random } from "../../dist/core/base/random.js";
import { optimizePath } from "../../dist/plugins/restructuring/and-or-path/kernel.js";
import { PlacedGraph, pairsOf, restructure } from "../../dist/plugins/restructuring/path-restructure/kernel.js";
import { canMeet } from "../support/and-or-bound.mjs";
import { row } from "./measure.mjs";

const instances = Number(process.argv[2] ?? 1000);
const random = new Random(1);
const totals = [0, 0, 0];
const shares = (counts, all) => counts.map((count) => `${((100 * count) / all).toFixed(1)}%`);

row(["Inputs", "Provably optimal", "Faster than path-restructure", "By 2 or more"], true);
for (let inputs = 4; inputs <= 28; inputs++) {
  const counts = [0, 0, 0];
  for (let done = 0; done < instances; done++) {
    const times = Array.from({ length: inputs }, () => random.below(inputs + 1));
    const { time } = optimizePath(times);
    const graph = new PlacedGraph({ gateNs: 1, wireNsPerUm: 0 });
    const literals = times.toReversed().map((arrival) => graph.addInputAt(arrival, { xUm: 0, yUm: 0 }));
    const gain = graph.timeOf(restructure(graph, pairsOf(literals, inputs % 2 === 1)).f) - time;
    const isOptimal = [8, 14].some((kept) => !canMeet(times, time - 1, kept));
    for (const [column, holds] of [isOptimal, gain > 0, gain > 1].entries()) counts[column] += Number(holds);
  }
  for (const column of totals.keys()) totals[column] += counts[column];
  row([inputs, ...shares(counts, instances)]);
}
row(["All", ...shares(totals, 25 * instances)]);
