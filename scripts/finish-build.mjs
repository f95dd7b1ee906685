// What a build does after the compiler. It bundles slow-loading libraries and the reports' script, and lists the plugins.
import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";

const path = (relative) => fileURLToPath(new URL(`../${relative}`, import.meta.url));

/** Another process may be running from dist/ meanwhile. */
function replace(relative, content) {
  writeFileSync(path(`${relative}.${process.pid}`), content);
  renameSync(path(`${relative}.${process.pid}`), path(relative));
}

// The compiler leaves the output of a source that has gone, which would be packed and would change the build's hash.
for (const file of readdirSync(path("dist"), { recursive: true })) {
  const [, module] = /^((?:core|entry|plugins)\b.*?)(?:\.d\.ts|\.js)$/.exec(file) ?? [];
  if (module !== undefined && !existsSync(path(`${module}.ts`))) rmSync(path(`dist/${file}`));
}

/** A module with all that it imports, headed by their licences. Packages that share a licence's text share its place. */
function bundle(entryPoint, options) {
  const { outputFiles, metafile } = buildSync({
    absWorkingDir: path("."),
    entryPoints: [entryPoint],
    bundle: true,
    write: false,
    metafile: true,
    ...options,
  });
  const inputs = Object.entries(Object.values(metafile.outputs)[0].inputs).filter(([, use]) => use.bytesInOutput > 0);
  const licences = new Map();
  for (const folder of new Set(
    inputs.flatMap(([input]) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []),
  )) {
    for (const file of readdirSync(path(folder)).filter((name) => /^license/i.test(name))) {
      const text = readFileSync(path(`${folder}/${file}`), "utf8");
      licences.set(text, [...(licences.get(text) ?? []), basename(folder)]);
    }
  }
  return [...[...licences].map(([text, names]) => `/* ${names.join(", ")}\n${text}*/`), outputFiles[0].text].join("\n");
}

for (const name of readdirSync(path("core/base/bundled")).filter((file) => file.endsWith(".ts")))
  replace(
    `dist/core/base/bundled/${name.replace(/ts$/, "js")}`,
    bundle(`core/base/bundled/${name}`, { format: "esm" }),
  );

mkdirSync(path("dist/page"), { recursive: true });
replace(
  "dist/page/script.js",
  bundle("core/report/browser/main.ts", { format: "iife", minify: true, target: "es2020" }),
);
replace("dist/page/style.css", bundle("core/report/browser/style.css", { minify: true }));

// `tauten list` reads this record of the built-in transforms and presets, and so need not load them.
const { registryFor } = await import("../dist/core/flow/open.js");
const { catalogOf } = await import("../dist/core/report/catalog.js");
const { host } = await import("../dist/entry/host.js");
replace("dist/catalog.json", JSON.stringify(catalogOf(await registryFor(undefined, host))));

chmodSync(path("dist/entry/tauten.js"), 0o755);
