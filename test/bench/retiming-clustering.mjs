// Pan, Karandikar and Liu's Table I, on those of its circuits that we have: node test/bench/retiming-clustering.mjs [PATTERN]
import { row } from "./measure.mjs";
import { runProved } from "./sequential.mjs";

const SHARES = [0.05, 0.1, 0.2];
/** The paper's gates, and then its period, gates and clusters at each share. */
const PAPER = {
  "s208.1": [104, [13, 107, 22], [11, 109, 12], [10, 106, 6]],
  s349: [161, [18, 162, 21], [17, 163, 11], [15, 163, 6]],
  "s420.1": [218, [14, 228, 25], [13, 227, 11], [12, 219, 6]],
  "s838.1": [446, [17, 455, 21], [16, 451, 11], [16, 446, 6]],
  s1196: [529, [26, 558, 22], [25, 570, 12], [24, 572, 6]],
  s1423: [657, [55, 673, 22], [53, 657, 11], [53, 657, 6]],
  s5378: [2779, [21, 3168, 24], [21, 3164, 12], [21, 3112, 6]],
};

row(["Circuit", "Bound", "Labels' period", "Period", "Gates", "Clusters", "Paper", "CPU (s)", "Proved"], true);
for (const [name, [gates, ...published]] of Object.entries(PAPER)) {
  if (!new RegExp(process.argv[2] ?? "").test(name)) continue;
  for (const [index, share] of SHARES.entries()) {
    const maxClusterArea = Math.floor(share * gates);
    const { after, stats, cpuSeconds, proof } = runProved(
      "retiming-clustering",
      { maxClusterArea, crossingDelay: 2 },
      name,
    );
    const ours = [stats.labelPeriod, after.period, stats.gates, stats.clusters];
    row([name, maxClusterArea, ...ours, published[index].join(" / "), cpuSeconds.toFixed(1), proof]);
  }
}
