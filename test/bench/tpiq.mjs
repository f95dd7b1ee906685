// TPIQ's two phases on the paper's twelve circuits, for at most two crossings on a path and at most one.
// Usage: node test/bench/tpiq.mjs [CIRCUIT…]
import { row } from "./measure.mjs";
import { mean, percent } from "./networks.mjs";
import { chosen, runOnCircuit } from "./sequential-circuits.mjs";

/** Tables 1 and 2: phase I's cut and its crossings, the cut for Φ = 2, and the cut and the replicas for Φ = 1. */
const PAPER = {
  s1196: [39, 4, 62, 193, 78],
  s1238: [40, 5, 63, 195, 63],
  s1423: [13, 2, 13, 132, 42],
  s1488: [42, 3, 51, 221, 98],
  s1494: [42, 4, 47, 87, 26],
  s5378: [58, 3, 63, 119, 10],
  "s9234.1": [47, 3, 57, 184, 56],
  "s13207.1": [65, 5, 101, 283, 75],
  "s15850.1": [43, 3, 43, 154, 51],
  s35932: [42, 1, 42, 42, 0],
  s38417: [63, 3, 87, 148, 21],
  "s38584.1": [50, 3, 59, 265, 70],
};

const beside = (ours, theirs) => ours.map((value, index) => `${value} (${theirs[index]})`);
const tables = [[], []];
row(["Circuit", "Phase I: cut", "Φ", "Φ = 2: cut", "Φ = 1: cut", "replicas", "Φ = 2: replicas", "CPU (s)"], true);
for (const name of chosen(Object.keys(PAPER))) {
  const [two, one] = [2, 1].map((requiredTime) => runOnCircuit(name, "tpiq", { requiredTime }));
  const ours = [two.phaseOneCut, two.phaseOneDelay, two.cut, one.cut, one.replicas];
  row([name, ...beside(ours, PAPER[name]), two.replicas, `${two.cpuSeconds.toFixed(0)}, ${one.cpuSeconds.toFixed(0)}`]);
  tables[0].push(ours);
  tables[1].push(PAPER[name]);
  if (two.delay <= 2 && one.delay <= 1) continue;
  console.error(`${name} is late, with ${two.delay} and ${one.delay} crossings.`);
  process.exitCode = 1;
}
const totals = tables.map((rows) => rows[0].map((_, column) => rows.reduce((sum, cells) => sum + cells[column], 0)));
row(["Total", ...beside(...totals), "", ""]);
for (const [most, column] of [
  [2, 2],
  [1, 3],
]) {
  const changes = (rows) =>
    [mean(rows.map((cells) => Math.min(most / cells[1], 1))), mean(rows.map((cells) => cells[column] / cells[0]))].map(
      percent,
    );
  console.log(`Φ = ${most} against phase I, in delay and in cut: ${beside(...tables.map(changes)).join(", ")}`);
}
