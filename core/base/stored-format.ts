import { InputError, type Place } from "./errors.ts";

/** Turns what one version of a format holds into what the next would. */
export type Migration = (stored: Readonly<Record<string, unknown>>) => object;

/** A format that users keep files of. Every version that was ever written opens, and a later one is refused. */
export class StoredFormat {
  /** `migrations` lead from version 1 to 2, from 2 to 3, and so on. A new version is one more of them. */
  constructor(
    /** What messages call such a file. */
    private readonly kind: string,
    private readonly migrations: readonly Migration[] = [],
    /** The key that holds the version. */
    readonly key = "formatVersion",
  ) {}

  /** The version that is written. */
  get version(): number {
    return this.migrations.length + 1;
  }

  /** What was stored, as the present version would hold it. The caller checks the rest of its shape. */
  upgrade<Content>(stored: unknown, place: Place): Content {
    const { kind, key } = this;
    const version = (stored as Record<string, unknown> | null | undefined)?.[key];
    if (typeof version !== "number" || !Number.isInteger(version) || version < 1)
      throw new InputError(`This is no ${kind}: its ${key} must be a whole number, 1 or more.`, place);
    if (version > this.version) {
      throw new InputError(
        `This ${kind} is of version ${version}, and this Tauten reads up to ${this.version}. Upgrade Tauten.`,
        place,
      );
    }
    const content = this.migrations
      .slice(version - 1)
      .reduce((older, migrate) => ({ ...migrate(older) }), stored as Record<string, unknown>);
    return { ...content, [key]: this.version } as Content;
  }
}
