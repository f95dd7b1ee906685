import { InputError, type Place } from "../../base/errors.ts";
import { suggest } from "../../base/spelling.ts";
import {
  API_VERSION,
  type DelayModelDeclaration,
  type Format,
  type Metric,
  type MoveDeclaration,
  type Plugin,
  type Preset,
  type Transform,
} from "./plugin.ts";

const NAME = /^[a-z][a-zA-Z0-9]*(-[a-z0-9]+)*$/;

/** The things of one kind that plugins have declared, by name. */
class Catalog<Entry extends { readonly name: string }> {
  private readonly entries = new Map<string, { entry: Entry; plugin: string }>();

  /** An entry must have at least one of `functions`. */
  constructor(
    readonly kind: string,
    private readonly functions: readonly string[],
  ) {}

  get names(): string[] {
    return [...this.entries.keys()];
  }

  get all(): Entry[] {
    return [...this.entries.values()].map(({ entry }) => entry);
  }

  find(name: string): Entry | undefined {
    return this.entries.get(name)?.entry;
  }

  get(name: string, place?: Place): Entry {
    const entry = this.find(name);
    if (entry === undefined)
      throw new InputError(`There is no ${this.kind} "${name}".${suggest(name, this.names)}`, place);
    return entry;
  }

  /** The plugin that declared `name`. */
  ownerOf(name: string): string | undefined {
    return this.entries.get(name)?.plugin;
  }

  /** Adds a plugin's entries. Returns what is wrong with them, if anything. `rival` is a catalog with the same names. */
  add(
    entries: readonly Entry[] | undefined,
    plugin: string,
    rival?: Catalog<{ readonly name: string }>,
  ): string | undefined {
    if (entries !== undefined && !Array.isArray(entries)) return `its ${this.kind}s are not an array`;
    for (const entry of entries ?? []) {
      if (typeof entry?.name !== "string" || !NAME.test(entry.name)) {
        return `a ${this.kind} has the name ${JSON.stringify(entry?.name)}, not one such as "my-name"`;
      }
      if (this.functions.length > 0 && !this.functions.some((key) => typeof entry[key] === "function")) {
        return `its ${this.kind} "${entry.name}" has no ${this.functions.join(" or ")} function`;
      }
      const owner = this.ownerOf(entry.name) ?? rival?.ownerOf(entry.name);
      if (owner !== undefined) return `the ${this.kind} name "${entry.name}" is already taken by the plugin "${owner}"`;
      this.entries.set(entry.name, { entry, plugin });
    }
    return undefined;
  }
}

/** Everything that one run's plugins declare. */
export class Registry {
  readonly plugins: Plugin[] = [];
  readonly transforms = new Catalog<Transform>("transform", ["run", "useClass"]);
  readonly presets = new Catalog<Preset>("preset", []);
  readonly moves = new Catalog<MoveDeclaration>("move", ["create"]);
  readonly metrics = new Catalog<Metric>("metric", ["measure"]);
  readonly delayModels = new Catalog<DelayModelDeclaration>("delay model", ["create"]);
  readonly formats = new Catalog<Format>("format", ["read", "write"]);

  constructor(plugins: readonly Plugin[]) {
    for (const plugin of plugins) this.add(plugin);
  }

  /** `label` is what the user called the plugin, at `place`. */
  add(plugin: Plugin, label = plugin.name, place?: Place): void {
    if (this.plugins.includes(plugin)) return;
    const problem = this.problemWith(plugin) ?? this.addEntries(plugin);
    if (problem !== undefined) throw new InputError(`The plugin "${label}" cannot be used: ${problem}.`, place);
    this.plugins.push(plugin);
  }

  /** The format that reads a file, by its extension. */
  readerOf(path: string): Format | undefined {
    return this.formats.all.find(
      (format) => format.read !== undefined && path.replace(/\.gz$/, "").endsWith(format.extension),
    );
  }

  private problemWith({ name, apiVersion, services = [], hooks }: Plugin): string | undefined {
    if (apiVersion !== API_VERSION) {
      return `it is written for version ${apiVersion} of the plugin API, and this Tauten supports version ${API_VERSION}`;
    }
    if (this.plugins.some((other) => other.name === name)) return `the plugin name "${name}" is already taken`;
    if (hooks !== undefined && typeof hooks !== "function") return "its hooks are not a function";
    const isProvider = (provider: object): boolean =>
      provider instanceof Object && "token" in provider && ("create" in provider || "useClass" in provider);
    return Array.isArray(services) && services.every(isProvider)
      ? undefined
      : "each of its services needs a token, and create or useClass";
  }

  private addEntries(plugin: Plugin): string | undefined {
    const { name } = plugin;
    return (
      this.transforms.add(plugin.transforms, name, this.presets) ??
      this.presets.add(plugin.presets, name, this.transforms) ??
      this.moves.add(plugin.moves, name) ??
      this.metrics.add(plugin.metrics, name) ??
      this.delayModels.add(plugin.delayModels, name) ??
      this.formats.add(plugin.formats, name)
    );
  }
}
