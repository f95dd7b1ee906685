import { readFileSync } from "node:fs";
import { InputError } from "../base/errors.ts";
import { findConfigFile } from "../flow/config/search.ts";
import { type CatalogEntry, catalogOf, formatCatalog, formatEntry } from "../report/catalog.ts";
import { type Environment, note, print } from "./environment.ts";

interface ListFlags {
  readonly config?: string;
  readonly json?: boolean;
}

/** Whether a config could bring in plugins: by listing some, or by extending anything but a built-in preset. */
function mayAddPlugins(file: string, builtIn: readonly CatalogEntry[]): boolean {
  const text = readFileSync(file, "latin1").replace(/^\s*#.*/gm, "");
  const base = /extends"?\s*:\s*["']?([^\s"',}]*)/.exec(text)?.[1];
  return /plugins|[^\s -~]/.test(text) || (base !== undefined && !builtIn.some(({ name }) => name === base));
}

/** Loads no plugin, built in or not, unless a config makes that necessary. */
async function catalogFor(flags: ListFlags, environment: Environment): Promise<CatalogEntry[]> {
  const builtIn = environment.catalog();
  const config = flags.config ?? findConfigFile(process.cwd());
  if (config === undefined || (flags.config === undefined && !mayAddPlugins(config, builtIn))) return builtIn;
  const { registryFor } = await import("../flow/open.ts");
  const registry = await registryFor(config, await environment.host());
  for (const warning of registry.warnings) note(`warning: ${warning}`);
  return catalogOf(registry);
}

export async function list(flags: ListFlags, environment: Environment): Promise<void> {
  const catalog = await catalogFor(flags, environment);
  print(flags.json ? JSON.stringify(catalog, undefined, 2) : formatCatalog(catalog));
}

export async function help(name: string, flags: ListFlags, environment: Environment): Promise<void> {
  const catalog = await catalogFor(flags, environment);
  const entry = catalog.find((other) => other.name === name);
  if (entry !== undefined) return print(formatEntry(entry));
  const { suggest } = await import("../base/spelling.ts");
  throw new InputError(
    `There is no transform, preset or command "${name}".${suggest(
      name,
      catalog.map((other) => other.name),
    )}`,
  );
}
