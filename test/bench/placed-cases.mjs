// Runs one transform on the placed cases, for the benchmarks of the placement family.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { openProject } from "../../dist/entry/index.js";
import { data, scratch, tauten } from "./measure.mjs";

/** The cases whose names match: as they are, or as `closure` leaves them. */
export function* placedCases(pattern, isClosed = false) {
  for (const name of Object.keys(JSON.parse(readFileSync(data("cases/openroad.json"))).cases)) {
    if (!new RegExp(pattern).test(name)) continue;
    const file = data(`cases/${name}/case.json`);
    if (isClosed) tauten("run", "closure", "--design", file, "--out", name);
    yield { name, design: isClosed ? [file, { def: join(scratch, name, "design.def") }] : file };
  }
}

/** The report of the transform's step. */
export async function runStep({ design }, use, options) {
  const project = await openProject({ design, config: { flow: [{ use, with: options }] } });
  return (await project.run()).steps[0];
}

export const percent = (share) => `${(100 * share).toFixed(1)}%`;
