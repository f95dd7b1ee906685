// PRIME's Table 1, with clusters of a sixteenth: the periods, and its labelling against the one from all pairs.
// Usage: node test/bench/prime.mjs [PATTERN]
import { openProject, SequentialCircuit, sweepDeadLogic } from "../../dist/entry/index.js";
import { extractProblem } from "../../dist/plugins/sequential/common/extract.js";
import { GrownLabelling } from "../../dist/plugins/sequential/common/grown-labelling.js";
import { labelAtLeastPeriod } from "../../dist/plugins/sequential/common/labels.js";
import { AllPairsLabelling } from "../../dist/plugins/sequential/retiming-clustering/all-pairs.js";
import { geometricMean, row } from "./measure.mjs";
import { CIRCUITS, runProved } from "./sequential.mjs";

/** The least periods of the original gate lists. The paper's own netlists had been optimised, and are not public. */
const EXPECTED = {
  "s208.1": 12,
  s298: 7,
  s344: 18,
  s349: 18,
  s382: 8,
  s386: 14,
  "s420.1": 14,
  s444: 9,
  s510: 13,
  s526: 7,
  s820: 12,
  s832: 12,
  "s838.1": 17,
  s1196: 26,
  s1423: 55,
  s1488: 17,
  s1494: 17,
  s5378: 21,
  "s9234.1": 38,
  s38417: undefined,
  "s38584.1": undefined,
};
const MIN_TIMED_MS = 300;

/** Repeats the whole search for the period, so that compilation counts for little. */
async function timeLabelling(problem, Labelling) {
  const label = () =>
    labelAtLeastPeriod(
      problem,
      (timing, start) => new Labelling(timing, start),
      async () => true,
    );
  const { labels } = await label();
  const start = process.cpuUsage();
  for (let count = 1; ; count++) {
    await label();
    const ms = process.cpuUsage(start).user / 1000;
    if (ms >= MIN_TIMED_MS) return { labels, ms: ms / count };
  }
}

const ratios = [];
row(
  ["Circuit", "Expected", "Labels' period", "Period", "Gates", "Time (s)", "Proved", "Same labels", "Faster by"],
  true,
);
for (const [name, expected] of Object.entries(EXPECTED)) {
  if (!new RegExp(process.argv[2] ?? "").test(name)) continue;
  const { design, timer } = await openProject({ design: CIRCUITS.get(name), flow: "prime" });
  const gates = design.total((cell) => Number(cell.isCombinational));
  const options = { maxClusterArea: Math.floor(gates / 16), crossingDelay: 2 };
  const { after, stats, seconds, proof } = runProved("prime", options, name);
  const cells = [
    name,
    expected ?? "",
    stats.labelPeriod,
    after.period,
    `${gates} → ${stats.gates}`,
    seconds.toFixed(1),
    proof,
  ];
  if (expected !== undefined) {
    sweepDeadLogic(design);
    const { problem } = extractProblem(new SequentialCircuit(timer), options);
    const [grown, allPairs] = [
      await timeLabelling(problem, GrownLabelling),
      await timeLabelling(problem, AllPairsLabelling),
    ];
    ratios.push(allPairs.ms / grown.ms);
    cells.push(grown.labels.join() === allPairs.labels.join() ? "yes" : "NO", `${ratios.at(-1).toFixed(1)}×`);
  }
  row(cells);
}
if (ratios.length > 0) console.log(`\nFaster by ${geometricMean(ratios).toFixed(1)}× as a geometric mean.`);
