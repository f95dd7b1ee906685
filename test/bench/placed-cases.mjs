// The placed cases, in the forms that benchmarks need.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { openProject } from "../../dist/entry/index.js";
import { data, scratch, tauten } from "./measure.mjs";

/** Sizes, buffers and swaps pins until nothing is left to gain by that. */
const EXHAUSTING = {
  extends: "closure",
  flow: [
    { use: "lagrangian", with: { sweeps: 25 } },
    { use: "sizing", with: { method: "greedy", epsilon: 0.01, perturbations: 0 } },
  ],
};

/** The cases whose names match: as they are, or with sizing and buffering exhausted. */
export function* placedCases(pattern, isExhausted = false) {
  writeFileSync(join(scratch, "exhausting.json"), JSON.stringify(EXHAUSTING));
  for (const name of Object.keys(JSON.parse(readFileSync(data("cases/openroad.json"))).cases)) {
    if (!new RegExp(pattern).test(name)) continue;
    const file = data(`cases/${name}/case.json`);
    if (isExhausted) tauten("run", "exhausting.json", "--design", file, "--out", name);
    yield { name, design: isExhausted ? [file, { def: join(scratch, name, "design.def") }] : file };
  }
}

/** The report of the transform's step. */
export async function runStep({ design }, use, options) {
  const project = await openProject({ design, config: { flow: [{ use, with: options }] } });
  return (await project.run()).steps[0];
}

export const percent = (share) => `${(100 * share).toFixed(1)}%`;

export const inFolder = (folder, wanted) =>
  readdirSync(data(folder))
    .filter((file) => wanted.test(file))
    .map((file) => data(`${folder}/${file}`));

/** A case's design, with whole paths. */
export function filesOf(name) {
  const files = JSON.parse(readFileSync(data(`cases/${name}/case.json`)));
  for (const key of ["liberty", "lef", "def", "sdc"])
    files[key] = [files[key]].flat().map((file) => resolve(data(`cases/${name}`), file));
  return { ...files, def: files.def[0] };
}

/** An ASAP7 case, or `ispd26`, with the libraries of all three threshold voltages. */
export function withThreeThresholds(name) {
  const lef = [/tech.*\.lef/, /_28_.*\.lef/].flatMap((wanted) => inFolder("data/pdk/asap7", wanted));
  const [def, sdc] = ["def.gz", "sdc"].map((kind) => data(`data/asic/aes-asap7/ispd26.${kind}`));
  const files = name === "ispd26" ? { ...filesOf("aes-asap7"), def, sdc } : filesOf(name);
  return { ...files, liberty: inFolder("data/pdk/asap7", /\.lib/), lef };
}
