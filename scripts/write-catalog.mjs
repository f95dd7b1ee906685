// The last step of a build: records the built-in transforms and presets, so that `tauten list` need not load them.
import { chmodSync, renameSync, writeFileSync } from "node:fs";
import { registryFor } from "../dist/core/flow/open.js";
import { catalogOf } from "../dist/core/report/catalog.js";
import { host } from "../dist/entry/host.js";

const inDist = (path) => new URL(`../dist/${path}`, import.meta.url);
writeFileSync(inDist("catalog.partial"), JSON.stringify(catalogOf(await registryFor(undefined, host))));
renameSync(inDist("catalog.partial"), inDist("catalog.json"));
chmodSync(inDist("entry/tauten.js"), 0o755);
