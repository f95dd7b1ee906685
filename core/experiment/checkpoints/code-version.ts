import { readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, join, resolve, sep } from "node:path";
import { hashOf, hashOfData } from "../../base/hash.ts";
import type { PluginFile } from "../../flow/config/load-plugin.ts";

/** The code that decides a run's result, by content, so that two machines can tell whether theirs is the same. */
export interface CodeVersion {
  readonly tauten: string;
  readonly plugins: readonly PluginVersion[];
}

export interface PluginVersion {
  readonly name: string;
  readonly hash: string;
}

const RELATIVE_IMPORT = /\b(?:from|import|require)\s*\(?\s*["'](\.\.?(?:\/[^"']*)?)["']/g;
const EXTENSIONS = ["", ".ts", ".js", ".mts", ".mjs", ".cts", ".cjs", ".json", "/index.ts", "/index.js"];

/** The hash of the compiled modules in a folder. */
export function hashOfBuild(folder: string): string {
  const modules = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((path) => path.endsWith(".js"));
  return hashOfData(
    Object.fromEntries(modules.map((path) => [path.replaceAll(sep, "/"), hashOf(readFileSync(join(folder, path)))])),
  );
}

/** It covers the entry point and all that this imports by relative paths, but not other packages. */
export function versionOfPlugin({ plugin, file }: PluginFile): PluginVersion {
  const files = new Set([file]);
  const hashes: string[] = [];
  for (const path of files) {
    const text = readFileSync(path, "utf8");
    hashes.push(hashOf(text));
    for (const [, specifier] of text.matchAll(RELATIVE_IMPORT)) {
      const imported = moduleAt(resolve(dirname(path), specifier));
      if (imported !== undefined) files.add(imported);
    }
  }
  return { name: plugin.name, hash: hashOfData(hashes) };
}

/** TypeScript sources name each other by the extensions that they will have once compiled. */
function moduleAt(path: string): string | undefined {
  return [...EXTENSIONS.map((extension) => path + extension), path.replace(/js$/, "ts")].find((candidate) => {
    try {
      return statSync(candidate).isFile();
    } catch {
      return false;
    }
  });
}
