// Plugins, programs and command lines that were written against 0.1.0.
import { cpSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { INSTALL_TIMEOUT_MS, succeed, TSC } from "../support/installed.ts";
import { folderWith, ROOT, readJson, readText, run } from "../support/outside.ts";
import { releasedProject } from "./release.ts";

const PROGRAMS = readdirSync(join(ROOT, "test/compat/0.1.0/programs")).filter((name) => name !== "run.ts");
const { folder, stored, tauten, install } = releasedProject("0.1.0", "code");
let compiled = { stdout: "", status: null };

beforeAll(async () => {
  await install();
  compiled = run(process.execPath, [TSC, "--typeRoots", join(ROOT, "node_modules/@types")], folder);
}, INSTALL_TIMEOUT_MS);

test("it compiles strictly against the package's types", () => {
  expect([compiled.stdout, compiled.status]).toEqual(["", 0]);
});

test.each(PROGRAMS)("the program %s passes its own assertions", (name) => {
  succeed(folder, process.execPath, join("built", "programs", name.replace(/ts$/, "js")));
});

test("the manual's program runs", () => {
  const printed = succeed(folder, process.execPath, "examples/library.mjs", "stored/design.yaml", "out/manual");
  expect(printed).toContain(`Worst slack after: ${readJson(folder, "out/manual/report.json").after.worstSlackNs} ns`);
  expect(printed).toContain("lagrangian: kept");
});

test.each(["compiled", "loose"])("a third party's plugin works from the command line, %s", (form) => {
  // Loose files have no installation beside them.
  const loose = folderWith();
  cpSync(join(folder, "plugins"), loose, { recursive: true });
  const config = {
    extends: "closure",
    design: "design.yaml",
    plugins: [form === "loose" ? join(loose, "acme.ts") : "../built/plugins/acme.js", join(loose, "loose.cjs")],
    objective: { limits: { inputCapacitanceIncrease: 5 } },
    amend: [
      { id: "lagrangian", with: { sweeps: 2, moves: ["acme-cheapest", "buffering"] }, insertBefore: "acme-resize" },
      { id: "hold-repair", insertAfter: ["acme-census", { use: "acme-survey", when: "inputCapacitanceFf > 0" }] },
      { id: "limits-repair", replace: "loose-slack" },
    ],
  };
  writeFileSync(join(stored, `${form}.json`), JSON.stringify(config));
  const { status, stderr } = tauten(`run ${form}.json --verify --out ${form}`);
  expect(status, stderr).toBe(0);
  const { steps, plugins, before, after, warnings } = readJson(stored, form, "report.json");
  const step = (name) => steps.find(({ use }) => use === name);
  expect([step("acme-resize").outcome, step("lagrangian").outcome]).toEqual(["kept", "kept"]);
  expect(step("acme-resize").stats.kept).toBeGreaterThan(0);
  expect(step("acme-census").stats.resized).toBe(plugins.acme.resized);
  expect(plugins.acme.resized).toBeGreaterThan(step("acme-resize").stats.kept);
  expect(step("acme-survey").stats.isInjected).toBe(true);
  expect(step("loose-slack").stats.slackNs).toBe(step("loose-slack").before.worstSlackNs);
  expect(plugins.acme.fired).toHaveLength(8);
  expect(after.inputCapacitanceFf).toBeGreaterThan(before.inputCapacitanceFf);
  expect(warnings).toEqual([]);
});

const FILES = "--liberty cells.lib.gz --lef cells.lef.gz --def top.def --sdc top.sdc";

test.each([
  ["--version", 0, /^\d+\.\d+\.\d+/],
  ["list", 0, /recover-power/],
  ["help sizing", 0, /perturbations/],
  [`sta ${FILES} --hold --paths 2 --wire 3.6,0.075 --write-spef wires.spef`, 0, /slack/i],
  [`run ${FILES} --effort low --seed 4 --dont-use BUF_X8 --maxDensity 0.8 --time-limit 600 --out o`, 0, /lagrangian/],
  ["run recover-power --design design.yaml --set lagrangian.sweeps=7 --dry-run", 0, /sweeps: 7/],
  ["run duplication-gain --design logic.blif --fanout-delay 0.3 --out o", 0, /result/],
  ["compare closure sizing --design design.yaml --seeds 2 --dry-run", 0, /^closure\nsizing\n$/],
  ["verify top.def closure/design.def --design design.yaml --json", 0, /"verdict": "proved"/],
  ["verify logic.blif wrong.blif --json", 1, /"verdict": "different"/],
  ["run throws.json --out o", 1, /failed/],
  ["run no-such-flow --design design.yaml", 2, /^$/],
  ["sta --design missing.yaml", 2, /^$/],
  ["run --no-such-flag", 2, /^$/],
])("tauten %s exits with %i", (line, code, printed) => {
  writeFileSync(join(stored, "wrong.blif"), readText(stored, "logic.blif").replace("01 1", "11 1"));
  writeFileSync(join(stored, "throws.json"), '{ "plugins": ["./throws.cjs"], "design": "logic.blif", "flow": ["x"] }');
  writeFileSync(
    join(stored, "throws.cjs"),
    'module.exports = { name: "x", apiVersion: 1, transforms: [{ name: "x", summary: "", run() { throw 1; } }] };',
  );
  const { status, stdout, stderr } = tauten(line);
  expect(status, stderr).toBe(code);
  expect(stdout).toMatch(printed);
});
