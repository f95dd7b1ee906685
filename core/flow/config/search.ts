import { statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";

const CONFIG_NAMES = [
  "tauten.config.yaml",
  "tauten.config.yml",
  "tauten.config.json",
  ".tautenrc.yaml",
  ".tautenrc.yml",
  ".tautenrc.json",
];
const PROJECT_MARKERS = ["package.json", "package.yaml"];

/**
 * The config file in `folder` or, failing that, in a folder above it within the same npm project. Libraries for this
 * job also load configs that are programs, and looking around in a folder must run no code.
 */
export function findConfigFile(folder: string): string | undefined {
  for (let here = resolve(folder); ; here = dirname(here)) {
    const firstOf = (names: readonly string[]): string | undefined =>
      names.map((name) => join(here, name)).find(isFile);
    const config = firstOf(CONFIG_NAMES);
    if (config !== undefined || firstOf(PROJECT_MARKERS) !== undefined || dirname(here) === here) return config;
  }
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
