// What the partitioners' benchmarks share: ISCAS'89 and ITC'99 circuits, and ABC's proof of what is written.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { data, scratch, tauten } from "./measure.mjs";
import { abc, save } from "./networks.mjs";

/** The circuits that the command line names, or else all of these. */
export function chosen(names) {
  const named = process.argv.slice(2).filter((word) => !word.startsWith("-"));
  return named.length > 0 ? named : names;
}

/** Runs a transform on a file. Gives the metrics after it, its statistics, and the CPU time of the whole command. */
export function runOnFile(file, use, options = {}) {
  const config = save("config.json", JSON.stringify({ flow: [{ use, with: options }] }));
  const { cpuSeconds } = tauten("run", config, "--design", file, "--out", "out");
  const { after, steps } = JSON.parse(readFileSync(join(scratch, "out/report.json"), "utf8"));
  return { ...steps[0].stats, ...after, cpuSeconds };
}

/** The same on a circuit. Unless `isProved` is false, `dsec` must then prove the written netlist equivalent to it. */
export function runOnCircuit(name, use, options = {}, isProved = true) {
  const path = data(`data/${name.startsWith("b") ? "itc99" : "iscas89"}/${name}.bench`);
  const bench = save("in.bench", existsSync(path) ? readFileSync(path) : gunzipSync(readFileSync(`${path}.gz`)));
  const result = runOnFile(bench, use, options);
  if (!isProved) return result;
  const verdict = abc("read in.bench; init -z; write_blif in.blif; dsec -T 60 in.blif out/design.blif");
  if (verdict.includes("Networks are equivalent")) return result;
  console.error(`${name} after ${use} is not proved: ${verdict.trim()}`);
  process.exitCode = 1;
  return result;
}
