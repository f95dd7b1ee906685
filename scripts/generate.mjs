// Rewrites what is generated from the code: the JSON Schema, the record of the public API, and the parts of the docs
// between `<!-- generated: NAME -->` and `<!-- end -->`. With --check it only fails if any is stale.
// Either way, it fails if docs/api.md leaves out a sub-path or an export of the first tier.
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { armsSchema, experimentSchema } from "../dist/core/experiment/definition/schema.js";
import { configSchema, designSchema, stepSchemas } from "../dist/core/flow/config/schema.js";
import { registryFor } from "../dist/core/flow/open.js";
import { catalogOf, optionRows } from "../dist/core/report/catalog.js";
import { host } from "../dist/entry/host.js";
import { missingFrom } from "./generate/api-page.mjs";
import { apiRecord } from "./generate/api-record.mjs";
import { editorSchema } from "./generate/editor-schema.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const registry = await registryFor(undefined, host);
const catalog = catalogOf(registry);
const transforms = catalog.filter(({ kind }) => kind === "transform");

const code = (text) => (text === "" ? "" : `\`${text}\``);
const table = (head, rows) =>
  [head, head.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
const keysOf = ({ properties }) =>
  table(
    ["Key", "Meaning"],
    Object.entries(properties).flatMap(([key, { description }]) => (description ? [[code(key), description]] : [])),
  );

const summaries = (kind, { all }) =>
  table(
    [kind, "Meaning"],
    all.map(({ name, summary }) => [code(name), summary]),
  );

function pageOf({ name }) {
  const page = readdirSync("plugins")
    .map((family) => join("plugins", family, name, "README.md"))
    .find(existsSync);
  if (page === undefined) throw new Error(`The transform ${name} has no plugins/FAMILY/${name}/README.md.`);
  return page;
}

function reference(entry) {
  const rows = optionRows(entry).map(([name, type, fallback, description]) => [
    code(name),
    type,
    code(fallback),
    description,
  ]);
  const needs = entry.needs.length > 0 ? ` Needs: ${entry.needs.join(", ")}.` : "";
  return `${entry.summary}${needs}\n\n${rows.length > 0 ? table(["Option", "Type", "Default", "Meaning"], rows) : "It has no options."}`;
}

const { use, amendment } = stepSchemas({});
const SECTIONS = {
  transform: (page) => reference(transforms.find((entry) => pageOf(entry) === page)),
  transforms: (page) =>
    table(
      ["Transform", "Does"],
      transforms.map((entry) => [`[${code(entry.name)}](${relative(dirname(page), pageOf(entry))})`, entry.summary]),
    ),
  moves: () => summaries("Move", registry.moves),
  priceTerms: () => summaries("Term", registry.priceTerms),
  metrics: () =>
    table(
      ["Metric", "In reports", "Meaning"],
      registry.metrics.all.map(({ name, key = name, summary }) => [code(name), code(key), summary]),
    ),
  config: () => keysOf(configSchema),
  design: () => keysOf(designSchema),
  experiment: () => keysOf(experimentSchema),
  arms: () => keysOf(armsSchema),
  step: () => keysOf(use),
  amendment: () => keysOf(amendment),
  example: (_, file) =>
    `\`\`\`${file.endsWith(".ts") ? "ts" : "js"}\n${readFileSync(join("docs/examples", file), "utf8")}\`\`\``,
};

const pages = [
  ...readdirSync("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => join("docs", name)),
  ...transforms.map(pageOf),
];
const wanted = new Map([
  ["configs/schema.json", `${JSON.stringify(editorSchema(registry), undefined, 2)}\n`],
  ["docs/api.txt", apiRecord(process.cwd())],
  ...pages.map((page) => [
    page,
    readFileSync(page, "utf8").replace(
      /(<!-- generated: (\w+) ?(\S*) -->\n).*?(<!-- end -->)/gs,
      (_, start, name, argument, end) => `${start}${SECTIONS[name](page, argument)}\n${end}`,
    ),
  ]),
]);

const stale = [...wanted.keys()].filter((path) => !existsSync(path) || readFileSync(path, "utf8") !== wanted.get(path));
if (!process.argv.includes("--check")) for (const path of stale) writeFileSync(path, wanted.get(path));
else if (stale.length > 0) {
  console.error(`Stale: ${stale.join(", ")}. Run "npm run generate".`);
  process.exitCode = 1;
}

const undocumented = missingFrom("docs/api.md");
if (undocumented.length > 0) {
  console.error(`docs/api.md has no row for: ${undocumented.join(", ")}. Describe each there.`);
  process.exitCode = 1;
}
