// What the benchmarks on sequential circuits share: ISCAS'89 and ITC'99, runs through the command line, and ABC's proof.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { data, scratch, tauten, timed } from "./measure.mjs";

export const abc = (script) => timed("berkeley-abc", ["-q", script]).stdout;

/** The circuits' files, by name. */
export const CIRCUITS = new Map(
  ["iscas89", "itc99"].flatMap((set) =>
    readdirSync(data(`data/${set}`))
      .filter((file) => /\.(bench|blif)/.test(file))
      .map((file) => [file.replace(/\.(bench|blif).*/, ""), data(`data/${set}/${file}`)]),
  ),
);

/** Unpacks a circuit into the scratch folder, where ABC can read it. */
export function unpacked(name) {
  const [file, bytes] = [CIRCUITS.get(name), readFileSync(CIRCUITS.get(name))];
  const path = join(scratch, `${name}.${/bench|blif/.exec(file.slice(-9))}`);
  writeFileSync(path, file.endsWith(".gz") ? gunzipSync(bytes) : bytes);
  return path;
}

/** Runs a transform on a circuit. Unless PROVE is 0, ABC must prove the result sequentially equivalent. */
export function runProved(use, options, name) {
  const file = unpacked(name);
  writeFileSync(join(scratch, "flow.json"), JSON.stringify({ flow: [{ use, with: options }] }));
  const { cpuSeconds, seconds } = tauten("run", "flow.json", "--design", file, "--out", "out");
  const { before, after, steps } = JSON.parse(readFileSync(join(scratch, "out", "report.json"), "utf8"));
  const proof = process.env.PROVE === "0" ? "not tried" : prove(file);
  return { before, after, stats: steps[0].stats, cpuSeconds, seconds, proof };
}

function prove(file) {
  const verdict = abc(`read ${file}; init -z; write_blif in.blif; dsec -T 60 in.blif out/design.blif`);
  if (verdict.includes("Networks are equivalent")) return "yes";
  process.exitCode = 1;
  return verdict.includes("NOT EQUIVALENT") ? "NO" : "undecided";
}
