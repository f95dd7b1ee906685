// Chen and Tsui's Table 1: delay and area after mapping to lib2, with duplication before it against without.
// Then the time that whole runs take on large circuits.
// The paper does not give its d, so the first argument may: node test/bench/duplication-gain.mjs [FANOUT_DELAY]
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { data, row, scratch, tauten } from "./measure.mjs";
import { LIB2, mapTrees, mean, percent, prepared, runProved, save } from "./networks.mjs";

const CIRCUITS = "9symml C432 C880 C1908 C3540 C5315 C7552 alu2 alu4 apex6 apex7 f51m frg1".split(" ");
const fanoutDelay = Number(process.argv[2] ?? 0.2);
const duplication = { use: "duplication-gain", with: { epsilon: fanoutDelay } };

const rows = [];
row(["Circuit", "Unit-fanout delay", "Gates", "Mapped delay", "Mapped area"], true);
for (const circuit of CIRCUITS) {
  const { original, blif } = prepared(circuit);
  const results = [];
  for (const flow of [["nand-decompose"], ["nand-decompose", duplication]]) {
    const { design, after } = await runProved(flow, { blif, fanoutDelay }, original);
    const mapped = await runProved([], { blif: save("mapped.blif", mapTrees(design)), genlib: LIB2 }, original);
    results.push([after.period, after.cells, mapped.after.period, mapped.after.areaUm2]);
  }
  rows.push(results[1].map((value, column) => value / results[0][column]));
  row([circuit, ...rows.at(-1).map(percent)]);
}
row(["Mean", ...rows[0].map((_, column) => percent(mean(rows.map((ratios) => ratios[column]))))]);

console.log();
row(["Circuit", "Gates and flip-flops", "Unit-fanout delay", "CPU time (s)"], true);
for (const circuit of ["b14", "b20", "b22", "b17"]) {
  const { cpuSeconds } = tauten("run", "duplication-gain", "--design", data(`data/itc99/${circuit}.bench.gz`));
  const { before, after } = JSON.parse(readFileSync(join(scratch, "out", "report.json"), "utf8"));
  row([circuit, before.cells, percent(after.period / before.period), cpuSeconds.toFixed(1)]);
}
