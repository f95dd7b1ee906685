import { resolve } from "node:path";
import { InputError, messageOf, type Warn, withPlace } from "../base/errors.ts";
import { suggest } from "../base/spelling.ts";
import { readStored, type requireFile } from "../formats/input.ts";
import { loadDesign } from "../formats/load-design.ts";
import { corePlugin } from "./built-in/core-plugin.ts";
import { fpgaPlugin } from "./built-in/fpga-plugin.ts";
import { Located, readDocument } from "./config/document.ts";
import { parseOverride } from "./config/overrides.ts";
import { ConfigResolver } from "./config/resolve.ts";
import type { ConfigFile, DesignSection } from "./config/schema.ts";
import { BUILT_IN_PREFIX, withoutPrefix } from "./plugins/catalog.ts";
import { createHooks } from "./plugins/hooks.ts";
import type { Plugin } from "./plugins/plugin.ts";
import { Registry } from "./plugins/registry.ts";
import { type PageMaker, Project, type Setup } from "./project.ts";

/** What the package's entry points give the core, which may not import it itself. */
export interface Host {
  readonly plugins: readonly Plugin[];
  /** What a plugin gets when it imports "tauten" or one of its sub-paths, by that name. */
  readonly api: object;
  readonly makePage: PageMaker;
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
  readonly effort?: ConfigFile["effort"];
  /** Overrides, as `--set` takes them. */
  readonly set?: readonly string[];
  /** Plugins that are already loaded. */
  readonly plugins?: readonly Plugin[];
  readonly onWarning?: (message: string) => void;
}

/** What a config is made from, each part laid over those before it. */
export interface Sources extends Pick<OpenOptions, "plugins" | "onWarning"> {
  readonly configs: readonly Located[];
  /** A preset, a transform's name or a config file. */
  readonly flow?: Located<string>;
  readonly overrides: readonly Located[];
  /** For a design whose files are not on this disk. */
  readonly checkFile?: typeof requireFile;
}

const DEFAULT_PRESET = `${BUILT_IN_PREFIX}closure`;

/** `origin` is what messages call the options. */
export function sourcesOf(options: OpenOptions, origin: string): Sources {
  const { config, flow, design = [], seed, effort, set = [], plugins, onWarning } = options;
  const read = (given: string | ConfigFile): Located =>
    typeof given === "string" ? readDocument(given) : Located.of(structuredClone(given), origin);
  const sections = [
    ...[design].flat().map((section) => ({ design: section })),
    ...(seed === undefined ? [] : [{ seed }]),
    ...(effort === undefined ? [] : [{ effort }]),
  ];
  return {
    configs: config === undefined ? [] : [read(config)],
    flow: flow === undefined ? undefined : Located.of(flow, origin),
    overrides: [...sections.map((section) => Located.of(section, origin)), ...set.map(parseOverride)],
    plugins,
    onWarning,
  };
}

/** Loads the plugins and resolves the config. It reads none of the design's files. */
export async function prepare(options: OpenOptions, host: Host, origin = "options"): Promise<Setup> {
  const setup = await prepareFrom(sourcesOf(options, origin), host);
  const own = typeof options.config === "string" ? [resolve(options.config)] : [];
  return { ...setup, configFiles: [...setup.configFiles, ...own] };
}

export async function prepareFrom(sources: Sources, host: Host): Promise<Setup> {
  const { configs, flow, overrides } = sources;
  const registry = new Registry([corePlugin, fpgaPlugin, ...host.plugins], sources.plugins);
  const resolver = new ConfigResolver(registry, host.api, sources.checkFile);
  const layers: Located[] = [];
  const add = async (layer: Located): Promise<void> => {
    await resolver.loadPlugins(layer);
    layers.push(layer);
  };
  for (const config of configs) await add(config);
  if (flow !== undefined) await add(flowLayer(flow, registry, resolver));
  else if (!resolver.hasFlow(layers) && registry.presets.find(DEFAULT_PRESET))
    layers.unshift(Located.of({ extends: DEFAULT_PRESET }, "the default flow"));
  for (const override of overrides) await add(override);

  const warnings: string[] = [];
  const warn: Warn = (message, place) => {
    warnings.push(withPlace(message, place));
    sources.onWarning?.(withPlace(message, place));
  };
  for (const warning of registry.warnings) warn(warning);
  const resolved = resolver.resolve(layers);
  const hooks = createHooks();
  for (const plugin of registry.plugins) {
    try {
      plugin.hooks?.(hooks);
    } catch (error) {
      throw new InputError(`The plugin "${plugin.name}" failed to tap its hooks: ${messageOf(error)}`);
    }
  }
  await hooks.configResolved.promise(resolved);
  const [configFiles, pluginFiles] = [[...resolver.files], [...resolver.plugins.values()]];
  return { config: resolved, registry, hooks, configFiles, pluginFiles, makePage: host.makePage, warnings, warn };
}

/** The registry with a config's plugins in it, whether or not the rest of that config is in order. */
export async function registryFor(configFile: string | undefined, host: Host): Promise<Registry> {
  const registry = new Registry([corePlugin, fpgaPlugin, ...host.plugins]);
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

/** Reads the design and makes a project of it. `fetch` gives a file's bytes as they are stored. */
export async function openWith(setup: Setup, fetch = readStored): Promise<Project> {
  const { config, registry, hooks, warn } = setup;
  const reader = config.design.netlist === undefined ? undefined : registry.readerOf(config.design.netlist);
  // The readers know the built-in delay models, by their plain names.
  const { delayModel: model = "" } = config.design;
  const delayModel = registry.delayModels.isBuiltIn(model) ? withoutPrefix(model) : undefined;
  const project = new Project(
    setup,
    loadDesign({ ...config.design, delayModel }, warn, reader?.read?.bind(reader), fetch),
  );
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
