import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "../core/base/bundled/yaml.ts";
import type { Host } from "../core/flow/open.ts";
import { definePlugin, type Preset } from "../core/index.ts";
import { runPageMaker } from "../core/report/html/run-page.ts";
import { builtInPlugins } from "../plugins/index.ts";
import { modules } from "./modules.ts";
import { root } from "./package.ts";

/** Each YAML file in `configs/` is a preset of that name. */
const presets = readdirSync(join(root, "configs"))
  .filter((file) => file.endsWith(".yaml"))
  .map((file): Preset => {
    const path = join(root, "configs", file);
    return {
      name: file.slice(0, -".yaml".length),
      summary: parse(readFileSync(path, "utf8")).description,
      config: path,
    };
  });

/** The core and the built-in plugins meet here, and nowhere else. */
export const host: Host = {
  api: modules,
  makePage: runPageMaker(root),
  plugins: [...builtInPlugins, definePlugin({ name: "presets", presets })],
};
