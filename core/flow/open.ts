import { resolve } from "node:path";
import { InputError, messageOf, type Warn, withPlace } from "../base/errors.ts";
import { suggest } from "../base/spelling.ts";
import { type LoadedDesign, loadDesign } from "../formats/load-design.ts";
import { Located, readDocument } from "./config/document.ts";
import { parseOverride } from "./config/overrides.ts";
import { ConfigResolver } from "./config/resolve.ts";
import type { ConfigFile, DesignSection } from "./config/schema.ts";
import { corePlugin } from "./core-plugin.ts";
import { createHooks } from "./hooks.ts";
import type { Plugin } from "./plugin.ts";
import { Project, type Setup } from "./project.ts";
import { Registry } from "./registry.ts";

/** What the package's entry points give the core, which may not import it itself. */
export interface Host {
  readonly plugins: readonly Plugin[];
  /** What a plugin gets when it imports "tauten". */
  readonly api: object;
}

/** Each option is laid over those before it. Paths are relative to the working folder. */
export interface OpenOptions {
  /** A config file, or what one would hold. */
  readonly config?: string | ConfigFile;
  /** A preset, a transform's name or a config file. By default, the config's flow, or else the preset `closure`. */
  readonly flow?: string;
  /** A file shaped like a config's `design` section, or such a section, or several of them. */
  readonly design?: string | DesignSection | readonly (string | DesignSection)[];
  readonly seed?: number;
  /** Overrides, as `--set` takes them. */
  readonly set?: readonly string[];
  /** Plugins that are already loaded. */
  readonly plugins?: readonly Plugin[];
  readonly onWarning?: (message: string) => void;
}

const DEFAULT_PRESET = "closure";

/** Loads the plugins and resolves the config. It reads none of the design's files. `origin` is what messages call the options. */
export async function prepare(options: OpenOptions, host: Host, origin = "options"): Promise<Setup> {
  const registry = new Registry([corePlugin, ...host.plugins, ...(options.plugins ?? [])]);
  const resolver = new ConfigResolver(registry, host.api);
  const layers: Located[] = [];
  const add = async (layer: Located): Promise<void> => {
    await resolver.loadPlugins(layer);
    layers.push(layer);
  };
  const { config, flow, design = [], seed, set = [] } = options;
  if (config !== undefined)
    await add(typeof config === "string" ? readDocument(config) : Located.of(structuredClone(config), origin));
  if (flow !== undefined) await add(flowLayer(Located.of(flow, origin), registry, resolver));
  else if (!resolver.hasFlow(layers) && registry.presets.find(DEFAULT_PRESET))
    layers.unshift(Located.of({ extends: DEFAULT_PRESET }, origin));
  for (const section of [design].flat()) await add(Located.of({ design: section }, origin));
  if (seed !== undefined) await add(Located.of({ seed }, origin));
  for (const assignment of set) await add(parseOverride(assignment));

  const warnings: string[] = [];
  const warn: Warn = (message, place) => {
    warnings.push(withPlace(message, place));
    options.onWarning?.(withPlace(message, place));
  };
  const resolved = resolver.resolve(layers);
  const configFiles = [...resolver.files, ...(typeof config === "string" ? [resolve(config)] : [])];
  const hooks = createHooks();
  for (const plugin of registry.plugins) {
    try {
      plugin.hooks?.(hooks);
    } catch (error) {
      throw new InputError(`The plugin "${plugin.name}" failed to tap its hooks: ${messageOf(error)}`);
    }
  }
  await hooks.configResolved.promise(resolved);
  return { config: resolved, registry, hooks, configFiles, warnings, warn };
}

/** The registry with a config's plugins in it, whether or not the rest of that config is in order. */
export async function registryFor(configFile: string | undefined, host: Host): Promise<Registry> {
  const registry = new Registry([corePlugin, ...host.plugins]);
  if (configFile !== undefined) await new ConfigResolver(registry, host.api).loadPlugins(readDocument(configFile));
  return registry;
}

function flowLayer(name: Located<string>, registry: Registry, resolver: ConfigResolver): Located {
  if (registry.transforms.find(name.value) !== undefined) return name.withValue({ flow: [name.value] });
  if (registry.presets.find(name.value) !== undefined || resolver.namesFile(name))
    return name.withValue({ extends: name.value });
  const hint = suggest(name.value, [...registry.presets.names, ...registry.transforms.names]);
  throw name.error(`There is no preset, transform or file "${name.value}".${hint}`);
}

/** Reads the design, unless it is given, and makes a project of it. */
export async function openWith(setup: Setup, given?: LoadedDesign): Promise<Project> {
  const { config, registry, hooks, warn } = setup;
  const reader = config.design.netlist === undefined ? undefined : registry.readerOf(config.design.netlist);
  const project = new Project(setup, given ?? loadDesign(config.design, warn, reader?.read?.bind(reader)));
  await hooks.designLoaded.promise(project);
  const { design, timer } = project;
  if (timer.loopCuts.length > 0) {
    const cuts = timer.loopCuts.slice(0, 10).map(({ from, to }) => `${design.pinName(from)} → ${design.pinName(to)}`);
    warn(
      `${timer.loopCuts.length} arcs close combinational loops, and are not timed: ${cuts.join(", ")}${timer.loopCuts.length > 10 ? ", …" : ""}.`,
    );
  }
  return project;
}
