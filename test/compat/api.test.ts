// Today's API against the frozen record of each release.
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { openDesign, randomDesign } from "tauten/testing";
import { expect, test } from "vitest";
import { apiRecord } from "../../scripts/generate/api-record.mjs";
import { succeed } from "../support/installed.ts";
import { folderWith, ROOT, readJson, readText } from "../support/outside.ts";
import { brokenTypes } from "./compare-types.mjs";
import { DROPPED_FROM_TYPES, MADE_BY_TAUTEN } from "./exceptions.ts";
import { brokenVocabulary } from "./vocabulary.mjs";

const COMPAT = join(ROOT, "test", "compat");
const RELEASES = readdirSync(COMPAT).filter((name) => existsSync(join(COMPAT, name, "record")));
const TYPES = readText(COMPAT, "0.1.0/record/api.txt");
const DROPPED = Object.keys(DROPPED_FROM_TYPES).map((member) => `${member} is gone`);

test("nothing that was released has left the API", () => {
  const now = folderWith();
  succeed(ROOT, process.execPath, "test/compat/record.mjs", process.env.TAUTEN_CHECKOUT ?? ROOT, now);
  expect(RELEASES).toContain("0.1.0");
  for (const record of RELEASES.map((version) => join(COMPAT, version, "record"))) {
    const breaks = [
      ...brokenTypes(readText(record, "api.txt"), readText(now, "api.txt"), MADE_BY_TAUTEN),
      ...brokenVocabulary(readJson(record, "vocabulary.json"), readJson(now, "vocabulary.json")),
    ];
    expect(breaks.filter((line) => !DROPPED.includes(line))).toEqual([]);
  }
});

test("what was dropped from the types is still there at run time", async () => {
  const project = await openDesign(randomDesign());
  const [{ design }, sites] = [project, project.get("SiteIndex")];
  sites.sync();
  const owners = { Project: project, SiteIndex: sites, SiteRow: sites.rows[0], DensityBins: sites.bins };
  const isLost = ([owner, member]) => !(member in (owners[owner] ?? design));
  expect(Object.keys(DROPPED_FROM_TYPES).filter((name) => isLost(name.split(".")))).toEqual([]);
});

test("the record has constructors and deprecations, follows the package's exports, and leaves out what is private", () => {
  const root = folderWith({
    "package.json": JSON.stringify({ name: "p", exports: { ".": { types: "a.d.ts" }, "./b": { types: "b.d.ts" } } }),
    "a.d.ts": 'export {\n/** @deprecated Use New. */\nNew as Old } from "./b.js";',
    "b.d.ts": `declare class Given { constructor(secret: 1); size: 2 }
      export declare class New { private hidden; constructor(given: Given);\n/** @deprecated Stop. */\ngo(): void } export {};`,
  });
  const record = apiRecord(root);
  for (const text of [
    "/** @deprecated Use New. */ New as Old",
    '"p/b"',
    "constructor(given: Given)",
    "Stop. */ go()",
    "size: 2",
  ])
    expect(record).toContain(text);
  expect(record).not.toMatch(/secret|hidden/);
});

function edited(edits) {
  return edits.reduce((text, [from, to]) => {
    const next = text.replace(from, to);
    expect(next, `Nothing matches ${from}.`).not.toBe(text);
    return next;
  }, TYPES);
}

test("each kind of break in the types is found", () => {
  const breaks = [
    ["    clamp,\n", "", '"tauten" has lost clamp'],
    ["    MinHeap,\n", "    type MinHeap,\n", '"tauten" has lost MinHeap'],
    ["    randomNetwork,\n", "", '"tauten/testing" has lost randomNetwork'],
    ["    hpwlUm(net: NetId): number;\n", "", "PlacedNetlist.hpwlUm is gone"],
    ["    creditNs: number;\n", "", "Capture.creditNs is gone"],
    [
      "constructor(vertexCount: number)",
      "constructor(vertexCount: number, more: 1)",
      "new DegreeQueue() needs more arguments",
    ],
    ["constructor(supply:", "private constructor(supply:", "new NetworkSimplex() is gone"],
    ["worstPaths(count: number, bound?: Bound)", "worstPaths(count: number)", "Timer.worstPaths() has lost argument 2"],
    ["below(bound: number)", "below(bound: 1 | 2)", "argument 1 of Random.below() no longer takes number"],
    ["fraction(): number", "fraction(): string", "the result of Random.fraction() was number, and is string"],
    [
      "    maxDensity: number | undefined",
      "    readonly maxDensity: number | undefined",
      "Design.maxDensity has become read-only",
    ],
    [
      "    legalize(): InstanceId[];",
      "$&\n    swap(): void;",
      "Legalizer.swap is new and required, of a type that users make",
    ],
    [
      "    readonly pricePerFf: number;",
      "$&\n    readonly more: 1;",
      "Tap.more is new and required, of a type that users make",
    ],
    ["    readonly movesPerRegister?: number;\n", "", "RetimingOptions.movesPerRegister is gone"],
    [
      "(driver: PinId) => boolean;\n\ninterface MoveD",
      "(driver: PinId) => object;\n\ninterface MoveD",
      "the result of Move() may now be object",
    ],
    ['"skipped" | ', "", 'Outcome no longer takes "skipped"'],
    ["    afterFlow: ", "    atTheEnd: ", "Hooks.afterFlow is gone"],
    ["const RISE = 0", "const RISE = 2", "RISE was 0, and is 2"],
  ];
  const found = brokenTypes(TYPES, edited(breaks), MADE_BY_TAUTEN);
  for (const [, , line] of breaks) expect(found).toContainEqual(line);
});

test("additions, other names and other forms of a type are no break", () => {
  const present = edited([
    [/\bBerth\b/g, "LegalPosition"],
    ["type LegalPosition,", "type LegalPosition as Berth,"],
    [/declare class (Limits\S*)/, "interface $1"],
    ["    legalize(): InstanceId[];", "$&\n    swap?(): void;"],
    ["    move(name: string): Move;", "$&\n    readonly threads: number;"],
    ["below(bound: number)", "below(bound: bigint | number, more?: 1)"],
    ["    fraction(): number;", "    fraction(of: string): string;\n$&\n    normal(): number;"],
    ['"skipped" | ', '$&"deferred" | '],
    [/(placeAdded\(.*legalizer: )([\w$]+)/, '$1Pick<$2, "place">'],
  ]);
  expect(brokenTypes(TYPES, present, MADE_BY_TAUTEN)).toEqual([]);
});

test("each kind of break in what configs and commands take is found, and additions are none", () => {
  const released = readJson(COMPAT, "0.1.0/record/vocabulary.json");
  const gone = [
    ...[
      "transform retime",
      "transform sizing.passes",
      "preset fpga",
      "move merge",
      "hook afterStep",
      "delay model unit",
    ],
    ...["metric tns, reported as tnsNs", "format def, written as design.def", 'token Sizer, which is "Sizer"'],
    ...["key config.design.saif", "key arms.ablate", "command tauten new plugin", "command tauten run --dontUse"],
  ];
  const present = {
    ...Object.fromEntries(Object.entries(released).filter(([name]) => !gone.includes(name))),
    "transform sizing.method": { choices: ["lagrangian", "exact"] },
    "transform sizing.sweeps": { types: ["integer"], minimum: 2 },
    "transform sizing.epsilon": { ...released["transform sizing.epsilon"], types: ["integer"] },
    "transform map": { needs: ["target"] },
    "command tauten run --sdc": { types: ["a value"] },
    "transform buffering.sweeps": { types: ["number"], minimum: 0 },
    "transform new": {},
  };
  expect(brokenVocabulary(released, present).sort()).toEqual(
    [
      ...gone.map((name) => `${name} is gone`),
      "transform sizing.method no longer takes greedy",
      "transform sizing.sweeps has a tighter minimum",
      "transform sizing.epsilon no longer takes number",
      "transform map now needs target",
      "command tauten run --sdc no longer takes several values",
    ].sort(),
  );
});

test("every type that a public signature names can be imported", () => {
  const record = readText(ROOT, "docs", "api.txt");
  const exported = new Set(
    Array.from(record.matchAll(/^ {4}(?:\/\*\*.*\*\/ )?(?:type )?([\w$]+)[\w ]*,$/gm), ([, name]) => name),
  );
  const declared = Array.from(
    record.matchAll(/^(?:declare )?(?:abstract )?(?:class|interface|type) ([\w$]+)/gm),
    ([, name]) => name,
  );
  // What remains are base types, and the classes behind the names Design and SiteIndex.
  expect(declared.filter((name) => !exported.has(name))).toEqual([
    "Design$2",
    "Netlist",
    "PartitionedNetlist",
    "PlacedNetlist",
    "SiteIndex$2",
    "StepBase",
  ]);
});
