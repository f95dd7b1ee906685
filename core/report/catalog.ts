/** What a registry offers, as plain data that can be stored and printed without loading any plugin. */
import type { Registry } from "../flow/plugins/registry.ts";
import { columns } from "./format.ts";

export interface CatalogEntry {
  readonly name: string;
  readonly kind: "transform" | "preset";
  readonly summary: string;
  readonly plugin: string;
  readonly needs?: readonly string[];
  readonly provides?: readonly string[];
  /** A JSON Schema. */
  readonly options?: { readonly properties?: Readonly<Record<string, OptionSchema>> };
}

interface OptionSchema {
  readonly type?: string;
  readonly enum?: readonly unknown[];
  readonly anyOf?: readonly { readonly const?: unknown; readonly type?: string }[];
  readonly items?: OptionSchema;
  readonly default?: unknown;
  readonly description?: string;
}

export function catalogOf({ transforms, presets }: Registry): CatalogEntry[] {
  return [
    ...transforms.all.map(
      ({ name, summary, needs = [], provides = [], options }): CatalogEntry => ({
        name,
        kind: "transform",
        summary,
        plugin: transforms.ownerOf(name) ?? "",
        needs,
        provides,
        options: options as CatalogEntry["options"],
      }),
    ),
    ...presets.all.map(
      ({ name, summary }): CatalogEntry => ({ name, kind: "preset", summary, plugin: presets.ownerOf(name) ?? "" }),
    ),
  ];
}

export function formatCatalog(catalog: readonly CatalogEntry[]): string {
  const rowsOf = (kind: CatalogEntry["kind"]): string[][] =>
    catalog.filter((entry) => entry.kind === kind).map(({ name, summary }) => [`  ${name}`, summary]);
  return columns([["Transforms"], ...rowsOf("transform"), [""], ["Presets"], ...rowsOf("preset")], "ll");
}

/** For each option: its name, what it takes, its default and what it does. */
export function optionRows({ options }: CatalogEntry): string[][] {
  const typeOf = (schema: OptionSchema): string => {
    const choices = schema.enum ?? schema.anyOf?.map((choice) => choice.const ?? choice.type);
    return choices?.join(" or ") ?? (schema.items ? `list of ${typeOf(schema.items)}s` : (schema.type ?? "any"));
  };
  return Object.entries(options?.properties ?? {}).map(([name, schema]) => [
    name,
    typeOf(schema),
    JSON.stringify(schema.default) ?? "",
    schema.description ?? "",
  ]);
}

export function formatEntry(entry: CatalogEntry): string {
  const rows = optionRows(entry);
  const options = rows.map(
    ([name, type, fallback, description]) =>
      `  ${name} (${type}${fallback && `; default ${fallback}`})\n      ${description}`,
  );
  return [
    `${entry.name}: ${entry.summary}`,
    ...(entry.needs?.length ? [`Needs: ${entry.needs.join(", ")}`] : []),
    ...(entry.provides?.length ? [`Provides: ${entry.provides.join(", ")}`] : []),
    entry.kind === "preset"
      ? `To see its steps: tauten run ${entry.name} --dry-run`
      : rows.length > 0
        ? `Options:\n${options.join("\n")}`
        : "It has no options.",
  ].join("\n\n");
}
