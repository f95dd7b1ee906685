// Runs one transform on the placed cases, for the benchmarks of the placement family.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { data, scratch, tauten } from "./measure.mjs";

/** The cases whose names match, each with the arguments that load it: as it is, or as `closure` leaves it. */
export function* placedCases(pattern, isClosed = false) {
  for (const name of Object.keys(JSON.parse(readFileSync(data("cases/openroad.json"))).cases)) {
    if (!new RegExp(pattern).test(name)) continue;
    const design = ["--design", data(`cases/${name}/case.json`)];
    if (isClosed) tauten("run", "closure", ...design, "--out", `${name}-closed`);
    yield { name, design: isClosed ? [...design, "--def", join(`${name}-closed`, "design.def")] : design };
  }
}

/** The report of the transform's step. */
export function runStep({ name, design }, use, options) {
  const folder = [name, use, ...Object.values(options)].join("-");
  writeFileSync(join(scratch, `${folder}.json`), JSON.stringify({ flow: [{ use, with: options }] }));
  tauten("run", `${folder}.json`, ...design, "--out", folder);
  return JSON.parse(readFileSync(join(scratch, folder, "report.json"))).steps[0];
}

export const percent = (share) => `${(100 * share).toFixed(1)}%`;
