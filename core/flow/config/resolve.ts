import { existsSync } from "node:fs";
import { extname } from "node:path";
import { suggest } from "../../base/spelling.ts";
import { type DesignFiles, isNetwork } from "../../formats/design-files.ts";
import { isXml, readInput, requireFile } from "../../formats/input.ts";
import type { Registry } from "../plugins/registry.ts";
import { allSteps, type Step } from "../run/steps.ts";
import type { Config } from "./config.ts";
import { Located, readDocument } from "./document.ts";
import { FlowParser } from "./flow-parser.ts";
import { isPath, loadPlugin, type PluginFile } from "./load-plugin.ts";
import { outputsOf } from "./outputs.ts";
import { LIST_FILES, SINGLE_FILES, withOriginFollowed } from "./paths.ts";
import {
  CONFIG_FORMAT,
  type ConfigFile,
  configSchema,
  type DesignSection,
  designSchema,
  type Effort,
  withDefaults,
} from "./schema.ts";
import { upgraded, validateLayer } from "./validate.ts";

const MAX_CHAIN = 50;

type Layer = Located<ConfigFile>;

/** Turns configs as written, each on top of the one before, into one that is complete and checked. */
export class ConfigResolver {
  private readonly parser: FlowParser;
  /** The plugins loaded so far, by the names that a config in any folder could give them. */
  readonly plugins = new Map<string, PluginFile>();
  /** The config files that were read. */
  readonly files = new Set<string>();
  private presetDepth = 0;

  /** `checkFile` throws if one of the design's files is missing. */
  constructor(
    private readonly registry: Registry,
    private readonly api: object,
    private readonly checkFile = requireFile,
  ) {
    this.parser = new FlowParser(registry, (name) => this.flowOfPreset(name));
  }

  /** Loads the plugins that a config lists, and those of the files that it extends. */
  async loadPlugins(written: Located, depth = 0): Promise<void> {
    const layer = this.check(written, depth);
    const base = layer.at("extends") as Located<string | undefined>;
    // A file's plugins come before those of the config that extends it; a preset may itself come from a plugin.
    const isFile = base.value !== undefined && this.namesFile(base as Located<string>);
    if (isFile) await this.loadPlugins(this.baseOf(base as Located<string>), depth + 1);
    for (const specifier of layer.at("plugins").items<string>()) {
      const name = isPath(specifier.value) ? specifier.file : specifier.value;
      if (this.plugins.has(name)) continue;
      const loaded = await loadPlugin(specifier, this.api);
      this.registry.add(loaded.plugin, specifier.value, specifier.place);
      this.plugins.set(name, loaded);
    }
    if (base.value !== undefined && !isFile) await this.loadPlugins(this.baseOf(base as Located<string>), depth + 1);
  }

  /** Call `loadPlugins` for each of `written` first. */
  resolve(written: readonly Located[]): Config {
    const layers = written.flatMap((config) => this.layersOf(config, 0));
    const last = <Value>(pick: (layer: Layer) => Located<Value | undefined>): Located<Value> | undefined =>
      layers.map(pick).findLast((located) => located.value !== undefined) as Located<Value> | undefined;
    const minimize = last((layer) => layer.at("objective").at("minimize"))?.items<string>();
    const outputs = last((layer) => layer.at("outputs"))?.items<string>();
    const effort = last<Effort>((layer) => layer.at("effort"))?.value ?? "medium";
    this.parser.effort = effort;
    const flow = this.flowOf(layers);
    const design = this.withDelayModel(this.designOf(layers), flow);
    const defaultObjective = design.hgr === undefined ? ["period", "tns", "area"] : ["cut"];
    const { minimize: _, limits: __, ...others } = Object.assign({}, ...layers.map((layer) => layer.value.objective));
    return {
      plugins: [...this.plugins.keys()],
      design: Object.keys(design).length > 0 ? withDefaults(designSchema, design) : design,
      seed: last((layer) => layer.at("seed"))?.value ?? 1,
      effort,
      objective: {
        minimize:
          minimize?.map((name) => this.parser.metricName(name.value, name)) ??
          defaultObjective.map((name) => this.registry.metrics.meant(name, true)),
        limits: this.limitsOf(layers),
        ...withDefaults(configSchema.properties.objective, others),
      },
      report:
        last((layer) => layer.at("report"))
          ?.items<string>()
          .map((name) => this.parser.metricName(name.value, name)) ?? [],
      flow,
      outputs: outputsOf(outputs, design, flow, this.registry),
    };
  }

  hasFlow(written: readonly Located[]): boolean {
    return written.some((config) => this.layersOf(config, 0).some((layer) => layer.value.flow !== undefined));
  }

  /** Whether a name stands for a config file, rather than for a preset. */
  namesFile(name: Located<string>): boolean {
    const { presets } = this.registry;
    return (
      presets.find(presets.meant(name.value, name.isBuiltIn)) === undefined &&
      (/[\\/.]/.test(name.value) || existsSync(name.file))
    );
  }

  private check(written: Located, depth: number): Layer {
    if (depth > MAX_CHAIN) throw written.at("extends").error("This config extends itself, directly or through others.");
    return withOriginFollowed(validateLayer(configSchema, upgraded(written, CONFIG_FORMAT), "a config"));
  }

  private read(file: string, namedAt: Located): Located {
    this.files.add(file);
    return readDocument(file, namedAt.place);
  }

  private baseOf(name: Located<string>): Located {
    if (this.namesFile(name)) return this.read(name.file, name);
    const { presets } = this.registry;
    const { config, name: meant } = presets.get(presets.meant(name.value, name.isBuiltIn), name.place);
    const base =
      typeof config === "string"
        ? this.read(config, name)
        : Located.of(structuredClone(config), `the preset "${name.value}"`);
    return presets.isBuiltIn(meant) ? base.asBuiltIn() : base;
  }

  /** A config and all that it extends, the most basic first. */
  private layersOf(written: Located, depth: number): Layer[] {
    const layer = this.check(written, depth);
    return layer.value.extends === undefined
      ? [layer]
      : [...this.layersOf(this.baseOf(layer.at("extends") as Located<string>), depth + 1), layer];
  }

  private flowOfPreset(name: Located<string>): Step[] {
    if (++this.presetDepth > MAX_CHAIN) throw name.error(`The preset "${name.value}" uses itself.`);
    const flow = this.flowOf(this.layersOf(this.baseOf(name), 0));
    this.presetDepth--;
    return flow;
  }

  private flowOf(layers: readonly Layer[]): Step[] {
    let flow: Step[] = [];
    for (const layer of layers) {
      if (layer.value.flow !== undefined) flow = this.parser.flow(layer.at("flow"));
      for (const amendment of layer.at("amend").items<unknown>()) flow = this.parser.amend(flow, amendment);
    }
    for (const step of allSteps(flow)) {
      const improved = step.kind === "use" ? this.registry.transforms.get(step.use).improves : undefined;
      for (const metric of improved ?? []) this.registry.metrics.get(metric, step.place);
    }
    return flow;
  }

  private limitsOf(layers: readonly Layer[]): Record<string, number> {
    const limits = new Map<string, number>();
    const { metrics } = this.registry;
    const known = metrics.names.map((name) => `${name}Increase`);
    for (const written of layers.map((layer) => layer.at("objective").at("limits"))) {
      for (const [name, increase] of Object.entries(written.value ?? {})) {
        const metric = metrics.find(metrics.meant(/^(.*)Increase$/.exec(name)?.[1] ?? "", written.isBuiltIn));
        if (metric === undefined) throw written.at(name).error(`There is no limit "${name}".${suggest(name, known)}`);
        if (increase === null) limits.delete(`${metric.name}Increase`);
        else limits.set(`${metric.name}Increase`, increase);
      }
    }
    return Object.fromEntries(limits);
  }

  /** Later layers win key by key, but one that names a file of the design's own starts afresh. */
  private designOf(layers: readonly Layer[]): DesignFiles {
    let keys = new Map<string, Located>();
    for (const written of layers.map((layer) => layer.at("design"))) {
      if (written.value === undefined) continue;
      const isFile = typeof written.value === "string";
      const section = isFile ? this.readDesignFile(written) : (written as Located<DesignSection>);
      if (isFile) keys = new Map();
      const variables = { ...(keys.get("sdcVariables")?.value as object), ...section.value.sdcVariables };
      for (const key of Object.keys(section.value)) keys.set(key, section.at(key));
      // Variables add up name by name. With none the key is left out, so that it changes no checkpoint's key.
      if (Object.keys(variables).length > 0) keys.set("sdcVariables", section.withValue(variables));
      else keys.delete("sdcVariables");
    }
    const design: Record<string, unknown> = {};
    for (const [key, written] of keys) {
      const isList = LIST_FILES.includes(key);
      if (!isList && !SINGLE_FILES.includes(key)) {
        design[key] = key === "dontUse" ? [written.value].flat() : written.value;
        continue;
      }
      for (const path of written.items<string>()) this.checkFile(path.file, path.place);
      design[key] = isList ? written.items<string>().map((path) => path.file) : written.file;
    }
    const rival = keys.has("bookshelf") ? [...keys.keys()].find((key) => key !== "bookshelf") : undefined;
    if (rival !== undefined)
      throw keys.get(rival)?.error(`A Bookshelf design is complete in itself. Leave out ${rival}.`);
    const stray = keys.has("hgr") ? [...keys.keys()].find((key) => key !== "hgr" && key !== "fix") : undefined;
    if (stray !== undefined) throw keys.get(stray)?.error(`A hypergraph is complete in itself. Leave out ${stray}.`);
    const [model, netlist] = [keys.get("delayModel"), keys.get("netlist")];
    const { delayModels } = this.registry;
    if (model !== undefined)
      design.delayModel = delayModels.get(delayModels.meant(String(model.value), model.isBuiltIn), model.place).name;
    if (netlist !== undefined && this.registry.readerOf(netlist.file) === undefined) {
      throw netlist.error(
        `No plugin reads "${extname(netlist.file)}" files. Name it under verilog, def, blif or bench, if it is one of those.`,
      );
    }
    return design;
  }

  /** A network without a library has no delays of its own, so the first transform that is made for a model chooses. */
  private withDelayModel(design: DesignFiles, flow: readonly Step[]): DesignFiles {
    if (design.delayModel !== undefined || design.liberty?.length) return design;
    const { delayModels, transforms } = this.registry;
    const builtIn = (name: string): string => delayModels.meant(name, true);
    if (design.arch !== undefined) return { ...design, delayModel: builtIn("fpga") };
    if (design.genlib?.length) return { ...design, delayModel: builtIn("linear") };
    if (!isNetwork(design)) return design;
    const [wanted = builtIn("unit")] = allSteps(flow).flatMap((step) => {
      if (step.kind !== "use") return [];
      const { delayModel } = transforms.get(step.use);
      return delayModel === undefined ? [] : delayModels.meant(delayModel, transforms.isBuiltIn(step.use));
    });
    return { ...design, delayModel: design.fanoutDelay === undefined ? wanted : builtIn("unit-fanout") };
  }

  private readDesignFile(path: Located): Located<DesignSection> {
    const [, format] = /\.e?(blif|bench)(\.gz)?$/i.exec(path.file) ?? [];
    if (/\.aux(\.gz)?$/i.test(path.file)) return path.withValue({ bookshelf: String(path.value) });
    if (/\.(hgr|netD?)(\.gz)?$/i.test(path.file)) {
      if (!isXml(readInput(path.file, path.place))) return path.withValue({ hgr: String(path.value) });
      throw path.error(
        `"${path.value}" is a packed netlist from VPR, which is one of a design's files. List them in a YAML or JSON file.`,
      );
    }
    if (format !== undefined) return path.withValue({ [format.toLowerCase()]: path.value });
    if (/\.(def|v|lib|genlib|lef|sdc|spef)(\.gz)?$/.test(path.file)) {
      throw path.error(
        `"${path.value}" is one of a design's files. Name each with its own key or flag (--def, --verilog, --liberty…), or list them in a YAML or JSON file.`,
      );
    }
    return validateLayer(designSchema, this.read(path.file, path), "a design file");
  }
}
