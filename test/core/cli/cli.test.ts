import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { randomDesign } from "tauten/testing";
import { describe, expect, test } from "vitest";
import { designSchema } from "../../../core/flow/config/schema.ts";
import { writeVerilog } from "../../../core/formats/verilog/writer.ts";
import { load } from "../../support/designs.ts";
import {
  CLI,
  DEMO,
  filesOf,
  folderWith,
  needData,
  needProgram,
  readJson,
  readText,
  run,
  tauten,
} from "../../support/outside.ts";

const SMALL = filesOf(randomDesign({ gateCount: 60 }));
const RUN = ["run", "--design", "design.yaml"];

test("the main job closes timing on the demo, and ABC proves the result equivalent", (context) => {
  const folder = folderWith();
  const { status, stdout } = tauten(["run", "closure", "--design", join(DEMO, "design.yaml"), "--out", "out"], folder);
  const { before, after, inputs, formatVersion } = readJson(folder, "out", "report.json");
  expect([status, formatVersion, Object.keys(inputs).length]).toEqual([0, 1, 4]);
  expect(stdout).toMatch(/^input .*\n(.*\n)+^result /m);
  const { steps } = readJson(folder, "out", "report.json");
  expect(steps.find(({ id }) => id === "spare-sizes").outcome).toBe("skipped");
  for (const table of [stdout, /<table.*?<\/table>/s.exec(readText(folder, "out", "report.html"))[0]])
    expect([table.includes("lagrangian"), /spare-sizes|skipped/.test(table)]).toEqual([true, false]);
  expect(before.worstSlackNs).toBeLessThan(-0.3);
  expect(after.worstSlackNs).toBeGreaterThanOrEqual(0);

  needProgram(context, "berkeley-abc");
  const blifs = {
    "a.blif": gunzipSync(readFileSync(join(DEMO, "filter.def.gz"))),
    "b.blif": readText(folder, "out", "design.def"),
  };
  const proof = run(
    "berkeley-abc",
    ["-c", "cec a.blif b.blif"],
    folderWith(Object.fromEntries(Object.entries(blifs).map(([name, def]) => [name, blifOf(load({ def }).design)]))),
  );
  expect(proof.stdout).toContain("Networks are equivalent");
});

/** The logic between the ports and registers. */
function blifOf(design) {
  const ends = { inputs: [], outputs: [] };
  const lines = [];
  const wire = (pin) => `w${design.netOf(pin)}`;
  const cut = (pin) => {
    ends[design.drives(pin) ? "inputs" : "outputs"].push(design.pinName(pin));
    lines.push(
      design.drives(pin) ? `.names ${design.pinName(pin)} ${wire(pin)}` : `.names ${wire(pin)} ${design.pinName(pin)}`,
      "1 1",
    );
  };
  for (const { pin } of design.ports) cut(pin);
  for (const instance of design.instances()) {
    const { pins, inputCount, isCombinational } = design.cellOf(instance);
    const ids = pins.map((_, index) => design.pinOf(instance, index));
    if (!isCombinational) ids.forEach(cut);
    else {
      lines.push(`.names ${ids.map(wire).join(" ")}`);
      for (let row = 0; row < 1 << inputCount; row++)
        if (pins.at(-1).function.at(row))
          lines.push(
            `${ids
              .slice(1)
              .map((_, bit) => (row >> bit) & 1)
              .join("")} 1`,
          );
    }
  }
  return [
    ".model m",
    `.inputs ${ends.inputs.join(" ")}`,
    `.outputs ${ends.outputs.join(" ")}`,
    ...lines,
    ".end\n",
  ].join("\n");
}

test("the demo is a filter", () => {
  const { design, timer } = load({ def: readFileSync(join(DEMO, "filter.def.gz")) });
  const values = new Map();
  const at = (instance, index) => values.get(design.netOf(design.pinOf(instance, index))) ?? 0;
  const instances = timer
    .topologicalOrder()
    .filter((pin) => !design.isPort(pin))
    .map((pin) => design.instanceOf(pin));
  const clock = (load, x) => {
    for (const { pin, name, bus } of design.ports.filter((port) => port.direction === "input"))
      values.set(design.netOf(pin), bus ? (x >> bus.bit) & 1 : name === "load" ? load : 1);
    for (const gate of instances.filter((instance) => design.cellOf(instance).isCombinational)) {
      const { pins } = design.cellOf(gate);
      values.set(
        design.netOf(design.outputOf(gate)),
        Number(pins.at(-1).function.at(pins.slice(1).reduce((row, _, index) => row | (at(gate, index) << index), 0))),
      );
    }
    const next = instances
      .filter((instance) => design.cellOf(instance).storage)
      .map((register) => [design.netOf(design.outputOf(register)), at(register, 1)]);
    for (const [net, value] of next) values.set(net, value);
  };
  const [coefficients, samples] = [
    [2047, 3, 1500, 77],
    [2047, 1234, 5, 999],
  ];
  for (const coefficient of coefficients) clock(1, coefficient);
  for (const sample of [...samples, 0]) clock(0, sample);
  const y = design.ports
    .filter((port) => port.direction === "output")
    .reduce((sum, { pin, bus }) => sum + (values.get(design.netOf(pin)) << bus.bit), 0);
  expect(y).toBe(coefficients.reduce((sum, coefficient, tap) => sum + coefficient * samples[tap], 0));
});

test.for(["gcd-asap7", "gcd-nangate45", "gcd-sky130hd"])(
  "the referee finds %s legal, equivalent and faster than OpenROAD's default",
  (name, context) => {
    for (const program of ["sta", "berkeley-abc", "python3"]) needProgram(context, program);
    const [design, folder] = [needData(context, `cases/${name}/case.json`), folderWith()];
    tauten(["run", "closure", "--design", design], folder);
    const judged = JSON.parse(
      run("python3", [needData(context, "tools/referee"), design, "out/design.def"], folder).stdout,
    );
    const { clockNs, default: peer } = readJson(needData(context, "cases/openroad.json")).cases[name];
    expect(judged).toMatchObject({ legal: true, equivalent: true });
    expect(judged.worstSlackNs).toBeGreaterThan(peer.worstSlackNs);
    expect(
      Math.abs(readJson(folder, "out", "report.json").after.periodNs / (clockNs - judged.worstSlackNs) - 1),
    ).toBeLessThan(0.03);
  },
);

test("one seed gives one result, byte for byte, and the report's config reproduces it", () => {
  const folder = folderWith(SMALL);
  tauten([...RUN, "--seed", "5"], folder);
  const again = folderWith({ "again.json": JSON.stringify(readJson(folder, "out", "report.json").config) });
  tauten(["run", "again.json"], again);
  for (const name of ["design.def", "design.v"])
    expect(readText(again, "out", name)).toBe(readText(folder, "out", name));
});

test("Ctrl-C finishes with the best design so far", async () => {
  const announce =
    'module.exports = { name: "a", apiVersion: 1, hooks: (hooks) => hooks.beforeStep.tap("a", () => void setTimeout(() => console.log("going"), 300)) };';
  const folder = folderWith({
    ...SMALL,
    "a.cjs": announce,
    "tauten.config.yaml": "plugins: [./a.cjs]\nflow: [{ use: lagrangian, with: { sweeps: 1000000 } }]",
  });
  const child = spawn(process.execPath, [CLI, ...RUN], { cwd: folder });
  await once(child.stdout, "data");
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([0, null]);
  const { interrupted, before, after } = readJson(folder, "out", "report.json");
  expect([interrupted, after.periodNs < before.periodNs]).toEqual([true, true]);
  expect(load({ def: readText(folder, "out", "design.def"), sdc: SMALL["in.sdc"] }).timer.periodNs).toBe(
    after.periodNs,
  );
});

test("third-party steps that throw, change the logic or overlap are undone and named, and the flow goes on", () => {
  const plugin = `import { definePlugin } from "tauten";
    const bad = (name, edit) => ({ name, summary: "", run: ({ design }) => (edit(design), { tried: 1, kept: 1 }) });
    export default definePlugin({ name: "bad", transforms: [
      bad("throws", (design) => { design.begin(); design.removeInstance(9); throw new Error("boom"); }),
      bad("miswires", (design) => design.connect(design.findPin("r0/D"), design.findNet("in0"))),
      bad("overlaps", (design) => design.move(5, design.spotOf(6))),
    ] });`;
  const folder = folderWith({
    ...SMALL,
    "bad.ts": plugin,
    "tauten.config.yaml": "plugins: [./bad.ts]\nflow: [throws, miswires, overlaps, pin-swap]",
  });
  const { status, stderr } = tauten(RUN, folder);
  expect([status, stderr]).toEqual([
    1,
    expect.stringContaining('The step "miswires" failed and was undone: it changed the logic at the data of r0'),
  ]);
  expect(readJson(folder, "out", "report.json").steps).toMatchObject([
    { use: "throws", outcome: "failed", fault: "error", reason: "it threw: boom" },
    { use: "miswires", outcome: "failed", fault: "logic" },
    { use: "overlaps", outcome: "failed", fault: "placement" },
    { use: "pin-swap", outcome: "kept" },
  ]);
  tauten(["run", "pin-swap", "--design", "design.yaml", "--out", "clean"], folder);
  expect(readText(folder, "out", "design.def")).toBe(readText(folder, "clean", "design.def"));
});

describe("bad input exits with code 2 and one line, and writes nothing", () => {
  test.each([
    [
      ["run", "closur", "--design", "design.yaml"],
      /There is no preset, transform or file "closur". Did you mean "closure"/,
    ],
    [["run", "--design", "design.yml"], /There is no file ".*design.yml". Did you mean "design.yaml"/],
    [[...RUN, "--def", "wrong.def"], /wrong.def:\d+: No library has the cell "DFF_X3" .* Did you mean "DFF_X1"/],
    [[...RUN, "--set", "lagrangian.swepps=1"], /--set lagrangian.swepps=1: .* Did you mean "sweeps"/],
    [[...RUN, "--sdc", "empty.sdc"], /The transform "[\w-]+" needs "clock"/],
    [[...RUN, "--seed", "x"], /must be a whole number/],
    [[...RUN, "--out", "in.def"], /is a file, not a folder/],
    [[...RUN, "--def", "design.def", "--out", "link"], /is one of the inputs, and would be overwritten/],
    [["sta", "--design", "design.yaml", "--write-spef", "in.sdc"], /is one of the inputs/],
    [["help", "sizng"], /Did you mean "sizing"/],
    [["run"], /The design has no Liberty library/],
  ])("%j", (args, message) => {
    const files = {
      ...SMALL,
      "design.def": SMALL["in.def"],
      "wrong.def": SMALL["in.def"].replace("DFF_X1", "DFF_X3"),
      "empty.sdc": "",
    };
    const folder = folderWith(files);
    symlinkSync(folder, join(folder, "link"));
    const { status, stdout, stderr } = tauten(args, folder);
    expect([status, stdout, stderr.trim().split("\n")]).toEqual([2, "", [expect.stringMatching(message)]]);
    expect(readdirSync(folder).sort()).toEqual([...Object.keys(files), "link"].sort());
  });
});

test("sta reports paths, a histogram and unconstrained endpoints, as text and as JSON", () => {
  const folder = folderWith({
    ...SMALL,
    "more.sdc": "set_false_path -to r0/D",
    "in.v": writeVerilog(load({ def: SMALL["in.def"] }).design),
  });
  const args = ["sta", "--design", "design.yaml", "--verilog", "in.v", "--sdc", "in.sdc", "more.sdc", "--paths", "3"];
  const [{ stdout }, json] = [tauten(args, folder), JSON.parse(tauten([...args, "--json"], folder).stdout)];
  expect(json).toMatchObject({ unconstrainedEndpoints: 1, worstSlackNs: Math.min(...Object.values(json.endpoints)) });
  expect(Object.keys(json.holdEndpoints).sort()).toEqual(Object.keys(json.endpoints).sort());
  expect(Math.min(...Object.values(json.holdEndpoints))).toBe(json.worstHoldSlackNs);
  expect(json.paths).toHaveLength(3);
  expect(json.histogram.reduce((sum, { count }) => sum + count, 0)).toBe(Object.keys(json.endpoints).length);
  expect([...stdout.matchAll(/(\S+) +slack \(VIOLATED\)/g)].map(([, slack]) => slack)).toEqual(
    json.paths.map(({ slackNs }) => slackNs.toFixed(4)),
  );
  expect(stdout).toContain("1 unconstrained");
  expect(stdout).toMatch(/Wire model +Steiner trees at .* fF\/µm.*set_false_path \(.*more\.sdc:1\)\n +r0\/D/s);

  const { points, slackNs } = json.paths[2];
  const query = ["--from", points[0].pin, "--through", points[1].pin, "--through", points.at(-2).pin];
  const narrowed = JSON.parse(tauten([...args, ...query, "--to", points.at(-1).pin, "--json"], folder).stdout);
  expect(narrowed).toMatchObject({ worstSlackNs: json.worstSlackNs, paths: [{ points, slackNs }] });
  expect(tauten([...args, "--to", "nowhere"], folder)).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(/^error: --to: No .* matches "nowhere"/m),
  });
});

test("a dry run prints the resolved flow and writes nothing", () => {
  const folder = folderWith(SMALL);
  const { status, stdout } = tauten([...RUN, "--dry-run", "--set", "lagrangian.sweeps=3"], folder);
  expect([status, stdout, existsSync(join(folder, "out"))]).toEqual([
    0,
    expect.stringMatching(/use: lagrangian\n(?:(?!.*use:).*\n)*?\s+sweeps: 3\n/),
    false,
  ]);
});

test("every key of the design section is a flag, and help shows a transform's options", () => {
  const { stdout } = tauten(["help", "run"], folderWith());
  // Variables are given one to a flag.
  for (const key of Object.keys(designSchema.properties).map((name) => name.replace("sdcVariables", "sdcVariable")))
    expect(stdout).toContain(`--${key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)} <`);
  expect(tauten(["help", "sizing"], folderWith()).stdout).toContain(
    'method (lagrangian or greedy; default "lagrangian")',
  );
});

test("--time-limit ends a run with a legal design, and --effort chooses the steps", () => {
  const folder = folderWith(SMALL);
  expect(tauten([...RUN, "--time-limit", "0.001", "--out", "out"], folder).status).toBe(0);
  expect(readJson(folder, "out/report.json").interrupted).toBe(true);
  const flows = ["low", "high"].map((effort) => tauten([...RUN, "--effort", effort, "--dry-run"], folder).stdout);
  expect(flows.map((flow) => flow.includes("global-place"))).toEqual([false, true]);
  expect(tauten([...RUN, "--time-limit", "0"], folder).status).toBe(2);
});
