// What the benchmarks on MCNC circuits share: ABC, and flows run in this process on files in the scratch folder.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { openProject } from "../../dist/entry/index.js";
import { data, scratch, timed } from "./measure.mjs";
import { treeMapper } from "./tree-mapping.mjs";

export const LIB2 = data("data/mcnc/lib2.genlib");

export const abc = (script) => timed("berkeley-abc", ["-q", script]).stdout;
export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
export const percent = (ratio) => `${ratio < 1 ? "−" : "+"}${Math.abs(100 * (ratio - 1)).toFixed(1)}%`;

export function save(name, text) {
  writeFileSync(join(scratch, name), text);
  return join(scratch, name);
}

/** Constraints for a circuit without registers, under which its period is its delay. */
export function portsTimed(drivingCell, load) {
  const commands = [
    "create_clock -name cycle -period 0.01",
    "set_input_delay 0 -clock cycle [all_inputs]",
    "set_output_delay 0 -clock cycle [all_outputs]",
    `set_driving_cell -lib_cell ${drivingCell} [all_inputs]`,
    `set_load ${load} [all_outputs]`,
  ];
  return save("cycle.sdc", `${commands.join("\n")}\n`);
}

/** Runs a flow, has ABC prove the result equivalent to `original`, and gives the design with its report. */
export async function runProved(flow, design, original) {
  const project = await openProject({ config: { flow }, design });
  const report = await project.run();
  project.write(join(scratch, "out"));
  const verdict = abc(`${design.genlib ? `read_library ${design.genlib};` : ""} cec ${original} out/design.blif`);
  if (!verdict.includes("Networks are equivalent"))
    throw new Error(`${original} after ${JSON.stringify(flow)}: ${verdict}`);
  return { ...report, design: project.design };
}

/** A circuit as `script.rugged` might leave it, as far as ABC can imitate that: made small, with no thought for delay. */
export function prepared(circuit) {
  const original = data(`data/mcnc/${circuit}.blif`);
  abc(`read ${original}; strash; dc2; dc2; write_blif ${circuit}.blif`);
  return { original, blif: join(scratch, `${circuit}.blif`) };
}

const empty = { blif: save("empty.blif", ".inputs a\n.outputs a\n"), genlib: LIB2 };
export const mapTrees = treeMapper((await openProject({ config: { flow: [] }, design: empty })).design.library);
