import { appendFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { experimentOf, ranIn, STUDY_FILES, startTauten, until, withoutTimes } from "../../support/experiments.ts";
import { folderWith, readJson, readText, tauten } from "../../support/outside.ts";

const compare = (folder, ...args) => tauten(["compare", ...args], folder);
const resultsIn = (folder, out = "out") => readJson(folder, out, "results.json");

test("closure beats one of its own steps, a flow against itself is unresolved, and the seeds vary the runs", () => {
  const folder = folderWith(STUDY_FILES);
  const { status, stdout } = compare(
    folder,
    "pin-swap",
    "closure",
    "closure",
    "--design",
    "design.yaml",
    "--seeds",
    "5",
  );
  const { formatVersion, runs, comparisons, verdicts } = resultsIn(folder);
  expect([status, formatVersion, runs.length]).toEqual([0, 1, 15]);
  expect(verdicts.map(({ verdict }) => verdict)).toEqual(["better", "better", "unresolved"]);
  expect(stdout).toContain("Their results are the same.");

  const periodsOf = (name) => runs.filter(({ arm }) => arm === name).map(({ after }) => after.periodNs);
  const product = (values) => values.reduce((a, b) => a * b);
  expect(comparisons[0]).toMatchObject({ a: "pin-swap", b: "closure", metric: "periodNs", verdict: "better" });
  expect(comparisons[0].ratio).toBeCloseTo(
    (product(periodsOf("closure")) / product(periodsOf("pin-swap"))) ** (1 / 5),
    9,
  );
  expect(new Set(periodsOf("closure")).size).toBe(5);
  const own = comparisons.filter(({ a }) => a === "closure");
  expect(own.map(({ metric, ratio, verdict }) => [metric, ratio, verdict])).toEqual(
    ["periodNs", "tnsNs", "areaUm2", "powerUw", "hpwlUm", "seconds"].map((metric) => [metric, 1, "unresolved"]),
  );
  expect(readText(folder, "out", "results.csv").trim().split("\n").length).toBe(16);
});

test("shared steps give what a straight run gives, on one thread and on two", () => {
  const flows = [{ permute: ["sizing", "buffering", "pin-swap"] }];
  const folder = folderWith({ ...STUDY_FILES, "e.yaml": experimentOf(flows) });
  expect(compare(folder, "e.yaml", "--threads", "1", "--out", "one").stderr).toContain("Ran 30 of 36 steps");
  compare(folder, "e.yaml", "--threads", "2", "--out", "two");
  const { runs, arms } = resultsIn(folder, "one");
  expect(withoutTimes(resultsIn(folder, "two"))).toEqual(withoutTimes(resultsIn(folder, "one")));

  writeFileSync(join(folder, "last.json"), JSON.stringify(arms.at(-1).config));
  tauten(["run", "last.json", "--design", "design.yaml", "--seed", "2"], folder);
  expect(runs.at(-1).after).toMatchObject(readJson(folder, "out", "report.json").after);
});

test("24 orderings run 64 steps, and only what a change of input, option or code touches runs again", () => {
  const orderings = (tag) => experimentOf([{ permute: ["a", "b", "c", { use: "d", with: { tag } }] }], { seeds: 1 });
  const probe = `import "./part.mjs";${STUDY_FILES["probe.mjs"]}`;
  const folder = folderWith({ ...STUDY_FILES, "probe.mjs": probe, "part.mjs": "", "e.yaml": orderings("") });
  const stepsRun = (...args) => {
    rmSync(join(folder, "ran.txt"), { force: true });
    expect(compare(folder, "e.yaml", ...args).status).toBe(0);
    return ranIn(folder).length;
  };
  expect([stepsRun(), stepsRun()]).toEqual([64, 0]);
  // The checkpoints after one or two of a, b and c still hold.
  writeFileSync(join(folder, "e.yaml"), orderings("new"));
  expect(stepsRun()).toBe(64 - 3 - 6);
  writeFileSync(join(folder, "e.yaml"), experimentOf([{ flow: ["a", "b"] }, { flow: ["a", "c"] }], { seeds: 1 }));
  expect([stepsRun(), stepsRun("--seed", "2")]).toEqual([0, 3]);
  appendFileSync(join(folder, "in.sdc"), "set_clock_uncertainty 0.01 clk\n");
  expect(stepsRun()).toBe(3);
  writeFileSync(join(folder, "part.mjs"), "// Another version.");
  expect(stepsRun()).toBe(3);
  for (const file of readdirSync(join(folder, "out", "checkpoints")))
    writeFileSync(join(folder, "out", "checkpoints", file), "damaged");
  expect(stepsRun()).toBe(3);
});

test("an experiment that was killed resumes, to the same results", async () => {
  const flows = [{ flow: ["a", "sizing"] }, { flow: ["a", "sizing", "stall"] }];
  const folder = folderWith({ ...STUDY_FILES, "e.yaml": experimentOf(flows), stall: "" });
  const killed = startTauten(["compare", "e.yaml", "--threads", "1"], folder);
  await until(() => ranIn(folder).includes("stall"));
  killed.child.kill("SIGKILL");
  await killed.exitCode;
  rmSync(join(folder, "stall"));
  expect(compare(folder, "e.yaml").status).toBe(0);
  expect(ranIn(folder)).toEqual(["a", "a", "stall", "stall", "stall"]);
  compare(folder, "e.yaml", "--out", "straight");
  expect(withoutTimes(resultsIn(folder))).toEqual(withoutTimes(resultsIn(folder, "straight")));
});

test("a step that throws and a thread that dies are both shown, and the runs that waited for them go on", () => {
  const flows = [
    ["sizing", "crash"],
    ["sizing", "throw"],
    ["sizing", "a"],
  ].map((flow) => ({ name: flow[1], flow }));
  const folder = folderWith({ ...STUDY_FILES, "e.yaml": experimentOf(flows) });
  const { status, stdout } = compare(folder, "e.yaml");
  const { runs, ranking, comparisons } = resultsIn(folder);
  expect([status, ranking[0]]).toEqual([1, "a"]);
  expect(runs.map((run) => run.status)).toEqual(["failed", "failed", "failed", "failed", "done", "done"]);
  expect(comparisons[0]).toMatchObject({ ratio: null, verdict: "unresolved", failedPairs: 2 });
  for (const text of [stdout, readText(folder, "out", "results.csv"), readText(folder, "out", "report.html")]) {
    expect(text).toContain("exited with code: 3");
    expect(text).toContain("failed and was undone");
  }
});

test("flows may be files that name their own design, and no input is overwritten", () => {
  const config = (flow, design = "design.yaml") => JSON.stringify({ design, flow: [flow] });
  const folder = folderWith({
    ...STUDY_FILES,
    "a.json": config("sizing"),
    "results.json": config("pin-swap"),
    "other.json": config("pin-swap", { ...JSON.parse(STUDY_FILES["design.yaml"]), dontUse: "BUF*" }),
  });
  expect(compare(folder, "a.json", "results.json", "--dry-run").stdout).toBe("a\nresults\n");
  for (const [args, message] of [
    [["a.json", "results.json", "--out", "."], /would be overwritten/],
    [["a.json", "other.json"], /differ in the design's dontUse/],
    [["a.json", "sizing", "--seeds", "0"], /1 or more/],
    [["sizing", "pin-swap"], /has no Liberty|no netlist/],
  ]) {
    const { status, stderr } = compare(folder, ...args);
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  }
  expect(readdirSync(folder)).not.toContain("out");
});
