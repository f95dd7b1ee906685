import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { Ajv } from "ajv";
import { randomDesign } from "tauten/testing";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { configAsWritten } from "../../../core/flow/config/config.ts";
import { prepare } from "../../../core/flow/open.ts";
import { host } from "../../../entry/host.ts";
import { filesOf, folderWith, ROOT, readJson, readText } from "../../support/outside.ts";

async function resolve(text, files = {}, options = {}) {
  const folder = folderWith({ "c.yaml": text, ...files });
  return { ...(await prepare({ config: join(folder, "c.yaml"), ...options }, host)).config, folder };
}

const outline = (flow) =>
  flow.map((step) =>
    step.kind === "use" ? step.use : step.kind === "repeat" ? outline(step.flow) : step.branches.map(outline),
  );

const BASE = `seed: 7
objective: { minimize: [tnsNs], limits: { areaIncrease: 0.1, leakageIncrease: 0.2 } }
flow:
  - legalize
  - id: loop
    repeat: { max: 2 }
    flow:
      - { use: sizing, id: size, with: { sweeps: 3 } }
      - bestOf: [[pin-swap], [{ use: buffering, id: buffer }]]
`;

test("a transform's name means the one step of it that has no id", async () => {
  const { flow } = await resolve(
    "flow: [{ use: lagrangian, id: rough }, lagrangian]\namend: [{ id: lagrangian, with: { sweeps: 3 } }]",
  );
  expect(flow.map(({ options }) => options.sweeps === 3)).toEqual([false, true]);
});

test("a config extends another, with paths relative to the file that names them", async () => {
  const design = Object.fromEntries(
    Object.entries(filesOf(randomDesign({ gateCount: 5 }))).map(([name, text]) => [`sub/${name}`, text]),
  );
  const files = { ...design, "sub/base.yaml": `${BASE}design: design.yaml`, "other.sdc": "" };
  const config = await resolve(
    "extends: sub/base.yaml\ndesign: { sdc: other.sdc }\nobjective: { limits: { leakageIncrease: null } }",
    files,
  );
  expect(config).toMatchObject({
    seed: 7,
    design: { def: join(config.folder, "sub/in.def"), sdc: [join(config.folder, "other.sdc")] },
  });
  expect(config.objective).toEqual({ minimize: ["tns"], limits: { areaIncrease: 0.1 } });
});

describe("an amendment reaches any step by its id", () => {
  test.each([
    ["{ id: buffer, replace: fanout-tree }", ["legalize", ["sizing", [["pin-swap"], ["fanout-tree"]]]]],
    ["{ id: size, remove: true }", ["legalize", [[["pin-swap"], ["buffering"]]]]],
    [
      "{ id: pin-swap, insertBefore: sizing, insertAfter: [legalize, legalize] }",
      ["legalize", ["sizing", [["sizing", "pin-swap", "legalize", "legalize"], ["buffering"]]]],
    ],
    ["{ id: loop, replace: pin-swap }, { id: loop, insertAfter: sizing }", ["legalize", "pin-swap", "sizing"]],
  ])("%s", async (amendment, expected) => {
    expect(outline((await resolve(`extends: base.yaml\namend: [${amendment}]`, { "base.yaml": BASE })).flow)).toEqual(
      expected,
    );
  });

  test("with, and --set after it, change only the options that they name", async () => {
    const set = ["size.areaWeight=2", "seed=3", "objective.limits.areaIncrease=0.5", "design.dontUse=*_X8"];
    const config = await resolve(
      "extends: base.yaml\namend: [{ id: size, with: { method: greedy } }]",
      { "base.yaml": BASE },
      { set },
    );
    expect(config.flow[1].flow[0].options).toMatchObject({ sweeps: 3, method: "greedy", areaWeight: 2, epsilon: 0.05 });
    expect(config).toMatchObject({
      seed: 3,
      objective: { limits: { areaIncrease: 0.5 } },
      design: { dontUse: ["*_X8"] },
    });
  });
});

test("the resolved config resolves to itself", async () => {
  const { folder, ...config } = await resolve(`${BASE}  - { use: closure, when: worstSlackNs < 0 }`);
  const written = configAsWritten(config);
  expect(configAsWritten((await prepare({ config: written }, host)).config)).toEqual(written);
});

test.each(
  Object.entries({
    "CRLF and a byte-order mark": `\ufeff${BASE.replaceAll("\n", "\r\n")}`,
    "UTF-16": Buffer.from(`\ufeff${BASE}`, "utf16le"),
    "Latin-1 in a comment": Buffer.from(`# Müller\n${BASE}`, "latin1"),
    "tabs for indentation": BASE.replace(/^ +/gm, (spaces) => "\t".repeat(spaces.length / 2)),
    "JSON with tabs": JSON.stringify(parse(BASE), undefined, "\t"),
    gzip: gzipSync(BASE),
  }),
)("a config with %s reads the same", async (_, text) => {
  const written = async (content) => configAsWritten({ ...(await resolve(content)), folder: undefined });
  expect(await written(text)).toEqual(await written(BASE));
});

test.each([
  ["flow:\n  - legalize\n  - sizng", /c.yaml:3: There is no transform "sizng". Did you mean "sizing"\?/],
  [
    "flow:\n  - use: sizing\n    with:\n      swepps: 3",
    /c.yaml:4: "swepps" has no meaning in the options of sizing. Did you mean "sweeps"\?/,
  ],
  [
    "flow:\n  - { use: sizing, with: { method: gredy } }",
    /c.yaml:2: "method" cannot be "gredy". Did you mean "greedy"\?/,
  ],
  ["flow:\n  - { use: sizing, with: { sweeps: many } }", /c.yaml:2: "sweeps" must be a whole number, not "many"/],
  [
    "flow:\n  - { use: lagrangian, with: { moves: [sizin] } }",
    /c.yaml:2: There is no move "sizin". Did you mean "sizing"\?/,
  ],
  ["flow:\n  - bestof: [[sizing]]", /c.yaml:2: .* Did you mean "bestOf"\?/],
  ["flow:\n  - sizing: { sweeps: 3 }", /c.yaml:2: .* Write: \{ use: sizing/],
  ["flow:\n  - { use: sizing, when: slack }", /c.yaml:2: "slack" is not a condition/],
  ["seed: 1\nobjectve: {}", /c.yaml:2: "objectve" has no meaning in a config. Did you mean "objective"\?/],
  ["objective:\n  minimize: [peroid]", /c.yaml:2: There is no metric "peroid". Did you mean "period"\?/],
  ["objective:\n  limits: { areaIncrese: 1 }", /c.yaml:2: .* Did you mean "areaIncrease"\?/],
  ["design:\n  sdc: c.yml", /c.yaml:2: There is no file ".*c.yml". Did you mean "c.yaml"\?/],
  ["extends: closur", /c.yaml:1: There is no preset "closur". Did you mean "closure"\?/],
  ["extends: c.yaml", /c.yaml:1: This config extends itself/],
  [
    "extends: closure\namend:\n  - { id: legalise, remove: true }",
    /c.yaml:3: No step has the id "legalise". Did you mean "legalize"\?/,
  ],
  [
    "extends: closure\namend:\n  - { id: pin-swap, remove: true }",
    /c.yaml:3: .* not part of the flow at medium effort/,
  ],
  ["flow: [sizing, sizing]\namend:\n  - { id: sizing, remove: true }", /c.yaml:3: 2 steps answer to "sizing"/],
  ["seed: 1\nseed: 2", /c.yaml:2: This is not valid YAML or JSON/],
  ["seed: 1\n[sizing]: 2", /c.yaml:2: A list, map or alias stands where a key should/],
  ["version: 2\nfuture: 1", /c.yaml:1: This config is of version 2/],
])("a fault gets its place, cause and nearest spelling: %j", async (text, message) => {
  await expect(resolve(text)).rejects.toMatchObject({ name: "InputError", message: expect.stringMatching(message) });
});

test("the JSON Schema accepts what we accept, and knows each transform's options", () => {
  const isValid = new Ajv({ strict: false }).compile(readJson(ROOT, "configs", "schema.json"));
  expect(
    [BASE, readText(ROOT, "configs", "closure.yaml"), "flow: [from-a-plugin]"].map((text) => isValid(parse(text))),
  ).toEqual([true, true, true]);
  expect([BASE.replace("sweeps", "swepps"), "sed: 1"].map((text) => isValid(parse(text)))).toEqual([false, false]);
});
