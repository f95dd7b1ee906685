import { InputError, type Place } from "../../base/errors.ts";
import { suggest } from "../../base/spelling.ts";

const NAME = /^[a-z][a-zA-Z0-9]*(-[a-z0-9]+)*$/;

/** With this before it, a name always means the built-in entry, even if a user's plugin has taken that name. */
export const BUILT_IN_PREFIX = "tauten:";

export function withoutPrefix(name: string): string {
  return name.startsWith(BUILT_IN_PREFIX) ? name.slice(BUILT_IN_PREFIX.length) : name;
}

export interface Owner {
  readonly plugin: string;
  readonly isBuiltIn: boolean;
}

/**
 * The things of one kind that plugins have declared, by name. A new release may build in a name that a user's plugin
 * already has. The plugin keeps it, and the built-in entry goes by that name with the prefix.
 */
export class Catalog<Entry extends { readonly name: string }> {
  private entries = new Map<string, Owner & { readonly entry: Entry }>();

  /** An entry must have at least one of `functions`. */
  constructor(
    readonly kind: string,
    private readonly functions: readonly string[],
    private readonly warn: (message: string) => void,
  ) {}

  get names(): string[] {
    return [...this.entries.keys()];
  }

  get all(): Entry[] {
    return [...this.entries.values()].map(({ entry }) => entry);
  }

  /** The entry's own `name` is the one to keep: it has the prefix only if it needs it. */
  find(name: string): Entry | undefined {
    return this.recordOf(name)?.entry;
  }

  get(name: string, place?: Place): Entry {
    const entry = this.find(name);
    if (entry === undefined)
      throw new InputError(`There is no ${this.kind} "${name}".${suggest(name, this.names)}`, place);
    return entry;
  }

  /** The plugin that declared `name`. */
  ownerOf(name: string): string | undefined {
    return this.recordOf(name)?.plugin;
  }

  isBuiltIn(name: string): boolean {
    return this.recordOf(name)?.isBuiltIn === true;
  }

  /** What a name stands for. Built-in code and presets mean the built-in entry, and everybody else the plugin's. */
  meant(name: string, isByBuiltIn: boolean): string {
    return isByBuiltIn && this.entries.has(BUILT_IN_PREFIX + name) ? BUILT_IN_PREFIX + name : name;
  }

  /** Adds a plugin's entries. Returns what is wrong with them, if anything. `rival` is a catalog with the same names. */
  add(
    entries: readonly Entry[] | undefined,
    owner: Owner,
    rival?: Catalog<{ readonly name: string }>,
  ): string | undefined {
    if (entries !== undefined && !Array.isArray(entries)) return `its ${this.kind}s are not an array`;
    for (const entry of entries ?? []) {
      if (typeof entry?.name !== "string" || !NAME.test(entry.name)) {
        return `a ${this.kind} has the name ${JSON.stringify(entry?.name)}, not one such as "my-name"`;
      }
      const { name } = entry;
      if (this.functions.length > 0 && !this.functions.some((key) => typeof entry[key] === "function")) {
        return `its ${this.kind} "${name}" has no ${this.functions.join(" or ")} function`;
      }
      const holder = [this, rival].find((catalog) => catalog?.entries.has(name));
      if (holder !== undefined) {
        if (owner.isBuiltIn || !holder.isBuiltIn(name))
          return `the ${this.kind} name "${name}" is already taken by the plugin "${holder.ownerOf(name)}"`;
        holder.addPrefix(name);
        this.warn(
          `The ${this.kind} "${name}" of the plugin "${owner.plugin}" has the name of a built-in ${holder.kind}. ` +
            `Your configs get the plugin's. Built-in presets and transforms keep theirs, as "${BUILT_IN_PREFIX}${name}".`,
        );
      }
      this.entries.set(name, { ...owner, entry });
    }
    return undefined;
  }

  private recordOf(name: string): (Owner & { readonly entry: Entry }) | undefined {
    const bare = this.entries.get(withoutPrefix(name));
    return this.entries.get(name) ?? (bare?.isBuiltIn ? bare : undefined);
  }

  /** The entry keeps its place in the order. */
  private addPrefix(taken: string): void {
    const name = BUILT_IN_PREFIX + taken;
    this.entries = new Map(
      [...this.entries].map(([key, record]) =>
        key === taken ? [name, { ...record, entry: { ...record.entry, name } }] : [key, record],
      ),
    );
  }
}
