// Compares every setup and hold slack of seeded awkward designs with OpenSTA's: the program that TAUTEN_OPENSTA names, or
// else `sta`. Exits with 1 unless they all agree.
//
//   --count N         how many designs (200)
//   --seed N          the first design's seed (1)
//   --features LIST   those that designs may have, such as latches,resets or all,-macros (all)
//   --with LIST       those that every design has
//   --shrink N        shrink the first N that do not agree, and write each to a folder (0)
//   --out FOLDER      where those folders go (out/awkward)
//   --list            print the features
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { decodeInput } from "../../dist/core/formats/input.js";
import { loadDesign } from "../../dist/core/formats/load-design.js";
import { readSdc } from "../../dist/core/formats/sdc/reader.js";
import { readVerilog } from "../../dist/core/formats/verilog/reader.js";
import { IncrementalTimer } from "../../dist/core/timing/incremental-timer.js";
import { Comparer, formatDifference } from "../support/awkward/compare.mjs";
import { awkwardDesign, textsOf } from "../support/awkward/design.mjs";
import { FEATURES, featuresOf } from "../support/awkward/features.mjs";
import { filesFor, OpenSta } from "../support/awkward/opensta.mjs";
import { row } from "./measure.mjs";

const DEFAULTS = { count: "200", seed: "1", features: "all", with: "", shrink: "0", out: "out/awkward" };
const options = Object.entries(DEFAULTS).map(([name, value]) => [name, { type: "string", default: value }]);
const { values: flags } = parseArgs({ options: { ...Object.fromEntries(options), list: { type: "boolean" } } });
if (flags.list) {
  for (const [name, meaning] of Object.entries(FEATURES)) console.log(name.padEnd(27), meaning);
  process.exit(0);
}

/** Reading a library takes longer than all else, so each is read once. */
const libraries = new Map();

function load(texts) {
  const warnings = [];
  const warn = (message, place) => warnings.push(`${place?.file}:${place?.line ?? 0}: ${message}`);
  const input = (kind) => decodeInput(kind, Buffer.from(texts[kind]));
  if (!libraries.has(texts.liberty)) {
    const files = { liberty: ["liberty"], verilog: ["verilog"] };
    const { library } = loadDesign(files, warn, undefined, (kind) => Buffer.from(texts[kind])).design;
    // Dont-use marks do nothing to timing, and one design's must not keep the next from being read.
    libraries.set(texts.liberty, Object.assign(library, { forbid: () => {} }));
  }
  const design = readVerilog([input("verilog")], undefined, libraries.get(texts.liberty), warn);
  readSdc([input("sdc")], design, warn);
  return { timer: new IncrementalTimer(design), warnings };
}

const findingsOf = ({ message, differences }) =>
  message === undefined ? differences.map(formatDifference) : [message];

async function writeShrunk(design, result) {
  const small = await comparer.shrink(design, result);
  const left = await comparer.compare(small);
  const reports = left.differences.slice(0, 1).map(({ bound, endpoint }) => {
    const format = "-format full_clock_expanded -fields {slew cap input} -digits 4";
    return `report_checks -path_delay ${bound === 0 ? "max" : "min"} -to {${endpoint}} ${format}`;
  });
  const notes = [`Seed ${design.seed}, with ${design.features.join(", ")}`, ...findingsOf(left), ...left.warnings];
  const folder = join(flags.out, String(design.seed));
  mkdirSync(folder, { recursive: true });
  const files = { ...filesFor(textsOf(small), reports.join("")), README: `${notes.join("\n")}\n` };
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  console.log(`  ${folder}: ${small.instances.length} cells\n${small.sdc.map((line) => `    ${line}\n`).join("")}`);
}

const openSta = new OpenSta(process.env.TAUTEN_OPENSTA ?? "sta");
process.on("exit", () => openSta.close());
const comparer = new Comparer(load, openSta);
const [allowed, forced] = [flags.features, flags.with].map(featuresOf);
const results = [];
let shrinksLeft = Number(flags.shrink);
for (let index = 0; index < Number(flags.count); index++) {
  const design = awkwardDesign(Number(flags.seed) + index, allowed, forced);
  const result = await comparer.compare(design);
  results.push({ ...result, features: design.features });
  if (result.verdict === "agrees") continue;
  const findings = findingsOf(result);
  console.log(
    `${design.seed} ${result.verdict}: ${findings[0]}${findings.length > 1 ? `, and ${findings.length - 1} more` : ""}`,
  );
  if (result.verdict !== "no reference" && shrinksLeft-- > 0) await writeShrunk(design, result);
}
openSta.close();

const VERDICTS = ["agrees", "differs", "refused", "crashed", "no reference"];
const isWrong = ({ verdict }) => verdict !== "agrees" && verdict !== "no reference";
const sum = (count) => results.reduce((total, result) => total + count(result), 0);
if (results.some(isWrong)) {
  process.exitCode = 1;
  const shares = Object.keys(FEATURES)
    .map((feature) => ({ feature, having: results.filter(({ features }) => features.includes(feature)) }))
    .map(({ feature, having }) => ({ feature, count: having.length, wrong: having.filter(isWrong).length }))
    .filter(({ wrong }) => wrong > 0)
    .sort((a, b) => b.wrong / b.count - a.wrong / a.count);
  console.log();
  row(["Feature", "Designs", "Not agreeing"], true);
  for (const { feature, count, wrong } of shares.slice(0, 12)) row([feature, count, wrong]);
}
console.log();
row(["Designs", ...VERDICTS, "Slacks", "Slacks that differ"], true);
row([
  results.length,
  ...VERDICTS.map((verdict) => sum((result) => Number(result.verdict === verdict))),
  sum(({ slackCount }) => slackCount),
  sum(({ differences }) => differences.length),
]);
