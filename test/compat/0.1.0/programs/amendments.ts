// Opens the configs that amend each preset, at each effort, by every id that a step of it answered to.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { type Config, openProject } from "tauten";
import acme from "../plugins/acme.js";
import { DESIGN } from "./run.js";

type Step = Config["flow"][number];

function flatten(flow: readonly Step[]): Step[] {
  return flow.flatMap((step) => [step, ...(step.kind === "repeat" ? flatten(step.flow) : [])]);
}

const names = readdirSync("stored/amend");
assert.equal(names.length, 12);
for (const name of names) {
  const config = `stored/amend/${name}`;
  const steps = flatten((await openProject({ config, design: DESIGN, plugins: [acme] })).config.flow);
  for (const { id, with: options = {} } of JSON.parse(readFileSync(config, "utf8")).amend) {
    // A step that answers to two names has two marks before it.
    const mark = steps.findIndex((other) => other.id === `before-${id}`);
    const step = steps.find((other, at) => at > mark && !other.id?.startsWith("before-"));
    assert.ok(mark >= 0 && step !== undefined, id);
    assert.ok([step.id, step.kind === "use" ? step.use : step.kind === "repeat" && step.preset].includes(id), id);
    for (const [key, value] of Object.entries(options))
      assert.deepEqual(step.kind === "use" && step.options[key], value, `${name}: ${id}.${key}`);
  }
}
