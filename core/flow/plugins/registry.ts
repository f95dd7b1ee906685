import { InputError, type Place } from "../../base/errors.ts";
import type { MoveDeclaration } from "../../optimize/move.ts";
import type { PriceTermDeclaration } from "../../optimize/price/terms.ts";
import type { UseStep } from "../run/steps.ts";
import { Catalog, type Owner } from "./catalog.ts";
import {
  API_VERSION,
  type DelayModelDeclaration,
  type Format,
  type Metric,
  type Plugin,
  type Preset,
  type Transform,
} from "./plugin.ts";

/** The options that are marked `refersTo: "moves"`. They hold names from the registry. */
export function moveOptionsOf({ options }: Transform): string[] {
  return Object.entries(options?.properties ?? {}).flatMap(([key, schema]) =>
    (schema as { refersTo?: string }).refersTo === "moves" ? key : [],
  );
}

/** Everything that one run's plugins declare. */
export class Registry {
  readonly plugins: Plugin[] = [];
  /** One for each built-in name that a user's plugin has taken. */
  readonly warnings: string[] = [];
  readonly transforms = this.catalog<Transform>("transform", "run", "useClass");
  readonly presets = this.catalog<Preset>("preset");
  readonly moves = this.catalog<MoveDeclaration>("move", "create");
  readonly priceTerms = this.catalog<PriceTermDeclaration>("price term", "create");
  readonly metrics = this.catalog<Metric>("metric", "measure");
  readonly delayModels = this.catalog<DelayModelDeclaration>("delay model", "create");
  readonly formats = this.catalog<Format>("format", "read", "write");

  constructor(
    private readonly builtIns: readonly Plugin[],
    users: readonly Plugin[] = [],
  ) {
    for (const plugin of [...builtIns, ...users]) this.add(plugin);
  }

  /** `label` is what the user called the plugin, at `place`. */
  add(plugin: Plugin, label = plugin.name, place?: Place): void {
    if (this.plugins.includes(plugin)) return;
    const { name } = plugin;
    const isBuiltIn = this.builtIns.includes(plugin);
    const namesake = this.plugins.findLast((other) => other.name === name);
    const warningCount = this.warnings.length;
    const problem =
      namesake !== undefined && (isBuiltIn || !this.builtIns.includes(namesake))
        ? `the plugin name "${name}" is already taken`
        : (this.problemWith(plugin) ?? this.addEntries(plugin, { plugin: name, isBuiltIn }));
    if (problem !== undefined) throw new InputError(`The plugin "${label}" cannot be used: ${problem}.`, place);
    if (namesake !== undefined && this.warnings.length === warningCount)
      this.warnings.push(`The plugin "${name}" has the name of a built-in plugin. Both are loaded.`);
    this.plugins.push(plugin);
  }

  /** The metric that a transform means by a name. */
  metricMeant(use: string, name: string): string {
    return this.metrics.meant(name, this.transforms.isBuiltIn(use));
  }

  /** The move that a step means by a name. One that its options list was settled when the config was read. */
  moveMeant({ use, options }: Pick<UseStep, "use" | "options">, name: string): MoveDeclaration {
    const isListed = moveOptionsOf(this.transforms.get(use)).some((key) => [options[key]].flat().includes(name));
    return this.moves.get(this.moves.meant(name, !isListed && this.transforms.isBuiltIn(use)));
  }

  /** The format that reads a file, by its extension. A plugin's comes before a built-in one. */
  readerOf(path: string): Format | undefined {
    const readers = this.formats.all.filter(
      (format) => format.read !== undefined && path.replace(/\.gz$/, "").endsWith(format.extension),
    );
    return readers.find(({ name }) => !this.formats.isBuiltIn(name)) ?? readers[0];
  }

  private catalog<Entry extends { readonly name: string }>(kind: string, ...functions: string[]): Catalog<Entry> {
    return new Catalog(kind, functions, (message) => this.warnings.push(message));
  }

  private problemWith({ apiVersion, services = [], hooks }: Plugin): string | undefined {
    if (apiVersion !== API_VERSION) {
      return `it is written for version ${apiVersion} of the plugin API, and this Tauten supports version ${API_VERSION}`;
    }
    if (hooks !== undefined && typeof hooks !== "function") return "its hooks are not a function";
    const isProvider = (provider: object): boolean =>
      provider instanceof Object && "token" in provider && ("create" in provider || "useClass" in provider);
    return Array.isArray(services) && services.every(isProvider)
      ? undefined
      : "each of its services needs a token, and create or useClass";
  }

  private addEntries(plugin: Plugin, owner: Owner): string | undefined {
    return (
      this.transforms.add(plugin.transforms, owner, this.presets) ??
      this.presets.add(plugin.presets, owner, this.transforms) ??
      this.moves.add(plugin.moves, owner) ??
      this.priceTerms.add(plugin.priceTerms, owner) ??
      this.metrics.add(plugin.metrics, owner) ??
      this.delayModels.add(plugin.delayModels, owner) ??
      this.formats.add(plugin.formats, owner)
    );
  }
}
