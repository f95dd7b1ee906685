// Has a release write its stored files. Usage: node test/compat/store.mjs BUILT-CHECKOUT test/compat/VERSION/stored
import { execFileSync } from "node:child_process";
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";

const [release, target] = process.argv.slice(2).map((path) => resolve(path));
const load = (entry) => import(pathToFileURL(join(release, "dist", "entry", entry)));
const { openProject } = await load("index.js");
const { randomDesign } = await load("testing.js");
const scratch = realpathSync(mkdtempSync(join(tmpdir(), "stored")));
const folder = join(scratch, "project");
mkdirSync(folder);
process.chdir(folder);

const tauten = (line) =>
  execFileSync(process.execPath, [join(release, "dist/entry/tauten.js"), ...line.split(" ")], { encoding: "utf8" });

for (const name of ["cells.lib", "cells.lef"])
  writeFileSync(`${name}.gz`, gzipSync(readFileSync(join(release, "fixtures/demo", name))));
const builder = randomDesign({ gateCount: 120 });
const INPUTS = {
  "top.def": builder.toDef(),
  "top.sdc": builder.toSdc(),
  "logic.blif": [
    ".model pipeline\n.inputs n0 x1 x2 x3 x4 x5 x6 x7\n.outputs y",
    ...[1, 2, 3, 4, 5, 6, 7].map((i) => `.names n${i - 1} x${i} n${i}\n01 1\n10 1`),
    ".latch n7 q 0\n.latch q y 0\n.end\n",
  ].join("\n"),
  "design.yaml": "liberty: cells.lib.gz\nlef: cells.lef.gz\ndef: top.def\nsdc: top.sdc\n",
  "config.yaml": `version: 1
design: design.yaml
seed: 2
objective: { minimize: [period, area], limits: { areaIncrease: 0.5 } }
report: [power]
flow:
  - { use: sizing, id: rough, with: { sweeps: 3 }, when: worstSlackNs < 0 }
  - { repeat: { max: 2 }, flow: [pin-swap] }
  - bestOf: [[{ use: buffering, with: { sweeps: 2 } }], [buffer-removal]]
  - { use: legalize, id: last, accept: always }
`,
  "logic.yaml": "design: logic.blif\nflow: [retime, partition, { use: retime, id: last, when: cells < 0 }]\n",
  "experiment.yaml": `version: 1
description: Does the order matter?
designs: [design.yaml]
seeds: 2
flows:
  - { permute: [pin-swap, area-recovery] }
`,
};
for (const [name, text] of Object.entries(INPUTS)) writeFileSync(name, text);

tauten("run config.yaml --checkpoints checkpoints --out config");
tauten("run closure --design design.yaml --checkpoints checkpoints --verify --out closure");
tauten("run logic.yaml --checkpoints checkpoints --out logic");
tauten("compare experiment.yaml --threads 1 --out compare");
tauten("explore experiment.yaml --runs 8 --threads 1 --out explore");
writeFileSync("sta.json", tauten("sta --design design.yaml --json"));

/** An amendment for every id that the preset accepts. It restates the step's options, and marks its place. */
async function amendmentsOf(preset, effort) {
  const flatten = (flow) => flow.flatMap((step) => [step, ...flatten(step.flow ?? [])]);
  const stepsOf = async (amend) =>
    flatten((await openProject({ design: "design.yaml", config: { extends: preset, effort, amend } })).config.flow);
  const ids = new Set((await stepsOf([])).flatMap((step) => [step.id, step.use, step.preset].filter(Boolean)));
  const amendments = [];
  for (const id of ids) {
    // A name that several steps share was refused.
    const steps = await stepsOf([{ id, insertBefore: { use: "legalize", id: "mark" } }]).catch(() => undefined);
    const step = steps?.[steps.findIndex((other) => other.id === "mark") + 1];
    if (step) amendments.push({ id, with: step.options, insertBefore: { use: "acme-census", id: `before-${id}` } });
  }
  return amendments;
}

mkdirSync("amend");
for (const { name } of JSON.parse(tauten("list --json")).filter(({ kind }) => kind === "preset")) {
  for (const effort of ["low", "medium", "high"]) {
    const amend = (await amendmentsOf(name, effort)).map((one) => `  ${JSON.stringify(one)}`).join(",\n");
    writeFileSync(
      `amend/${name}.${effort}.json`,
      `{"extends":"${name}","effort":"${effort}","amend":[\n${amend}\n]}\n`,
    );
  }
}

for (const name of readdirSync(".", { recursive: true })) {
  if (/\.(html|csv|tcl|v)$|^explore.checkpoints$/.test(name)) rmSync(name, { recursive: true, force: true });
  else if (/\.(json|yaml)$/.test(name)) writeFileSync(name, readFileSync(name, "utf8").replaceAll(folder, "/project"));
}
cpSync(folder, target, { recursive: true });
rmSync(scratch, { recursive: true });
