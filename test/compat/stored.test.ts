// Files that 0.1.0 wrote, or was given.
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { INSTALL_TIMEOUT_MS } from "../support/installed.ts";
import { readJson, readText } from "../support/outside.ts";
import { releasedProject } from "./release.ts";

const { stored, tauten, install } = releasedProject("0.1.0", "stored");

beforeAll(install, INSTALL_TIMEOUT_MS);

function succeed(line) {
  const result = tauten(line);
  expect(result.status, result.stderr).toBe(0);
  return result;
}

/** The path and type of every value. A program that read the old file can read a new one that has them all. */
function shapeOf(value, path = "") {
  if (Array.isArray(value)) return [...new Set(value.flatMap((item) => shapeOf(item, `${path}[]`)))];
  if (!(value instanceof Object)) return value === null ? [] : [`${path}: ${typeof value}`];
  // The keys of these are paths, and the names of instances.
  if (/\.(inputs|instances|aliases)$/.test(path)) return shapeOf(Object.values(value), path);
  return Object.entries(value).flatMap(([key, inner]) => shapeOf(inner, `${path}.${key}`));
}

function expectShapeKept(file, again, ...optional) {
  const now = shapeOf(readJson(stored, again));
  const lost = shapeOf(readJson(stored, file)).filter((path) => !now.includes(path));
  expect(lost.filter((path) => !optional.some((key) => path.includes(key)))).toEqual([]);
}

/** Power is left out, since 0.1.0's estimate was wrong. The test of `sta --json` holds it to OpenSTA's. */
function expectMetrics(now, { powerUw: _, ...then }) {
  for (const [key, value] of Object.entries(then)) expect(now[key] / value || 1, key).toBeCloseTo(1, 2);
}

function saveConfig(name, config) {
  writeFileSync(join(stored, name), JSON.stringify(config));
  return name;
}

test("a config runs, and its report has every key that it had", () => {
  succeed("run config.yaml --out again/config");
  const [then, now] = [readJson(stored, "config/report.json"), readJson(stored, "again/config/report.json")];
  expect(now.config.flow).toMatchObject(then.config.flow);
  expect(now.config.objective).toMatchObject(then.config.objective);
  expect(Object.values(now.inputs)).toEqual(Object.values(then.inputs));
  expectMetrics(now.before, then.before);
  expect(now.after.periodNs).toBeLessThan(now.before.periodNs);
  expectShapeKept("config/report.json", "again/config/report.json", ".reason");
});

test("the config in a report.json runs as it stands, with its absolute paths", () => {
  const then = readJson(stored, "closure/report.json");
  expect(then.config.design.def).toBe(join(stored, "top.def"));
  succeed(`run ${saveConfig("reported.json", then.config)} --verify --out again/closure`);
  const now = readJson(stored, "again/closure/report.json");
  expect(now.steps.map(({ use, id }) => id ?? use)).toEqual(then.steps.map(({ use, id }) => id ?? use));
  expect(now.after.periodNs).toBeLessThan(now.before.periodNs / 2);
  expectShapeKept("closure/report.json", "again/closure/report.json");
});

test.each([
  ["config", "last", "design.def"],
  ["closure", "hold-repair", "design.def"],
  ["logic", "last", "design.blif", "design.retiming.json", "design.blocks.json", "design.part"],
])("the checkpoints of %s are found by --from %s, and give back the whole design", (name, step, ...files) => {
  const then = readJson(stored, name, "report.json");
  cpSync(join(stored, "checkpoints"), join(stored, `${name}-checkpoints`), { recursive: true });
  const config = name === "closure" ? saveConfig("restarted.json", then.config) : `${name}.yaml`;
  const { stderr } = succeed(`run ${config} --checkpoints ${name}-checkpoints --from ${step} --out from/${name}`);
  expect(stderr).toContain("Starting from the checkpoint");
  const now = readJson(stored, "from", name, "report.json");
  // Only a restored step has the very time that it took then.
  expect(now.steps.slice(0, -1)).toMatchObject(then.steps.slice(0, -1));
  expectMetrics(now.after, then.after);
  for (const file of files) {
    if (file.endsWith(".json"))
      expect(readJson(stored, "from", name, file)).toMatchObject(readJson(stored, name, file));
    else expect(readText(stored, "from", name, file)).toBe(readText(stored, name, file));
  }
});

test("a retiming record proves its netlist, which cannot be proved without it", () => {
  expect(readJson(stored, "logic/design.retiming.json").retimings).not.toEqual([]);
  cpSync(join(stored, "logic/design.blif"), join(stored, "alone.blif"));
  expect(tauten("verify logic.blif alone.blif").status).toBe(1);
  succeed("verify logic.blif alone.blif --retiming logic/design.retiming.json");
  succeed("verify logic.blif logic/design.blif");
});

test("sta --json has every key that it had, with the same timing", () => {
  writeFileSync(join(stored, "sta-again.json"), succeed("sta --design design.yaml --json").stdout);
  expectShapeKept("sta.json", "sta-again.json");
  const { periodNs, tnsNs, worstHoldSlackNs, areaUm2, leakageUw, formatVersion } = readJson(stored, "sta.json");
  expectMetrics(readJson(stored, "sta-again.json"), {
    periodNs,
    tnsNs,
    worstHoldSlackNs,
    areaUm2,
    leakageUw,
    // OpenSTA 3.1.0's, with the same wires. 0.1.0 gave 845.
    internalUw: 560.4,
    formatVersion,
  });
});

test("an experiment runs again over its stored work, and each arm in its results.json runs", () => {
  const then = readJson(stored, "compare/results.json");
  succeed("compare experiment.yaml --threads 1 --checkpoints compare/checkpoints --out again/compare");
  const now = readJson(stored, "again/compare/results.json");
  expect(now.arms.map(({ name }) => name)).toEqual(then.arms.map(({ name }) => name));
  expect(now.runs.map(({ status }) => status)).toEqual(then.runs.map(() => "done"));
  expectShapeKept("compare/results.json", "again/compare/results.json", ".reason", ".runsNeeded");
  succeed(`run ${saveConfig("arm.json", then.arms[1].config)} --design design.yaml --out again/arm`);
  expect(readJson(stored, "again/arm/report.json").after).toEqual(
    expect.objectContaining({ periodNs: now.runs.find((run) => run.arm === then.arms[1].name).after.periodNs }),
  );
});

test("best.yaml runs, and a search writes every key that it did", () => {
  succeed("run explore/best.yaml --out again/best");
  const { winner } = readJson(stored, "explore/results.json").search;
  expect(readJson(stored, "again/best/report.json").steps.map(({ use }) => use)).toEqual(winner.split(" → "));
  succeed("explore experiment.yaml --runs 8 --threads 1 --out again/explore");
  expectShapeKept("explore/results.json", "again/explore/results.json", ".reason", ".runsNeeded");
});
