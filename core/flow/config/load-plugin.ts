import { existsSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import { fileURLToPath } from "node:url";
import { messageOf } from "../../base/errors.ts";
import { requireFile } from "../../formats/input.ts";
import type { Plugin } from "../plugins/plugin.ts";
import type { Located } from "./document.ts";

/** A plugin, with the file from which it was loaded. */
export interface PluginFile {
  readonly plugin: Plugin;
  readonly file: string;
}

export function isPath(specifier: string): boolean {
  return isAbsolute(specifier) || /^\.\.?([\\/]|$)/.test(specifier) || /^[^@].*\.[cm]?[jt]s$/.test(specifier);
}

/**
 * Loads a plugin by package name or path: TypeScript or JavaScript, ESM or CommonJS. `api` is what its imports of
 * "tauten" and the sub-paths get if it has to be compiled, so that a loose file works without an installation beside it.
 */
export async function loadPlugin(specifier: Located<string>, api: object): Promise<PluginFile> {
  const name = specifier.value;
  const { createJiti } = await import("jiti");
  const jiti = createJiti(join(specifier.folder, "tauten.config.yaml"), {
    virtualModules: { ...api },
    fsCache: false,
  });
  const resolved = jiti.esmResolve(isPath(name) ? specifier.file : name, { try: true });
  if (resolved === undefined) {
    try {
      if (isPath(name) && !existsSync(specifier.file)) requireFile(specifier.file);
    } catch (error) {
      throw specifier.error(`The plugin "${name}" was not found. ${messageOf(error)}`);
    }
    const advice = isPath(name)
      ? "That folder has no entry point."
      : `Run "npm install ${name}" in ${specifier.folder}, or start a path with "./".`;
    throw specifier.error(`The plugin "${name}" was not found. ${advice}`);
  }
  let exported: unknown;
  try {
    exported = await jiti.import(resolved, { default: true });
  } catch (error) {
    throw specifier.error(
      `The plugin "${name}" failed to load: ${messageOf(error).split("\nRequire stack")[0].replace(/\s+/g, " ")}`,
    );
  }
  // Compiled CommonJS wraps its default export once more.
  const plugin = ((exported as { default?: unknown } | undefined)?.default ?? exported) as Partial<Plugin> | undefined;
  if (typeof plugin?.name !== "string" || plugin.apiVersion === undefined) {
    throw specifier.error(
      `"${name}" is not a plugin. Its default export should be definePlugin({ name, transforms, … }).`,
    );
  }
  return { plugin: plugin as Plugin, file: fileURLToPath(resolved) };
}
