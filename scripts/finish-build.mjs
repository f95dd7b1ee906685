// What a build does after the compiler. Both steps are for the sake of start-up time.
import { chmodSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";

const path = (relative) => fileURLToPath(new URL(`../${relative}`, import.meta.url));

/** Another process may be running from dist/ meanwhile. */
function replace(relative, content) {
  writeFileSync(path(`${relative}.${process.pid}`), content);
  renameSync(path(`${relative}.${process.pid}`), path(relative));
}

for (const name of readdirSync(path("core/base/bundled")).filter((file) => file.endsWith(".ts"))) {
  const entryPoints = [`core/base/bundled/${name}`];
  const { outputFiles, metafile } = buildSync({
    absWorkingDir: path("."),
    entryPoints,
    bundle: true,
    format: "esm",
    write: false,
    metafile: true,
  });
  const folders = new Set(Object.keys(metafile.inputs).flatMap((input) => /^.*node_modules\/[^/]+/.exec(input) ?? []));
  const licences = [...folders].flatMap((folder) =>
    readdirSync(path(folder))
      .filter((file) => /^license/i.test(file))
      .map((file) => `/* ${basename(folder)}\n${readFileSync(path(`${folder}/${file}`))}*/`),
  );
  replace(`dist/${entryPoints[0].replace(/ts$/, "js")}`, [...licences, outputFiles[0].text].join("\n"));
}

// `tauten list` reads this record of the built-in transforms and presets, and so need not load them.
const { registryFor } = await import("../dist/core/flow/open.js");
const { catalogOf } = await import("../dist/core/report/catalog.js");
const { host } = await import("../dist/entry/host.js");
replace("dist/catalog.json", JSON.stringify(catalogOf(await registryFor(undefined, host))));

chmodSync(path("dist/entry/tauten.js"), 0o755);
