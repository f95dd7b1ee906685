/**
 * A key hashes a config with its defaults filled in, so a setting that is new changes it. Each checkpoint therefore
 * names the settings that had defaults when it was made, and later code leaves the others out to find it.
 */
import { isDeepStrictEqual } from "node:util";
import type { TSchema } from "typebox";
import type { Config } from "../../flow/config/config.ts";
import { configSchema } from "../../flow/config/schema.ts";
import type { Registry } from "../../flow/plugins/registry.ts";
import { allSteps, rewriteSteps, type Step } from "../../flow/run/steps.ts";

/** By transform, and under `CONFIG` for the config's own keys: settings, by their dotted paths. */
export type Settings = Readonly<Record<string, readonly string[]>>;

/** Likewise, with the default of each. */
export type Defaults = Readonly<Record<string, Readonly<Record<string, unknown>>>>;

const CONFIG = "$config";
/** Of how many options every combination is tried, where a checkpoint does not say which of them existed. */
const MOST_GUESSED = 10;

/** What lies inside a setting comes before the setting itself. */
function defaultsIn(schema: TSchema | undefined, prefix = ""): [path: string, value: unknown][] {
  const { properties = {} } = (schema ?? {}) as { properties?: Record<string, { default?: unknown }> };
  return Object.entries(properties).flatMap(([key, property]) => [
    ...defaultsIn(property, `${prefix}${key}.`),
    ...(property.default === undefined ? [] : [[prefix + key, property.default] as [string, unknown]]),
  ]);
}

export function defaultsOf({ transforms }: Registry, schema: TSchema = configSchema): Defaults {
  return Object.fromEntries(
    [{ name: CONFIG, options: schema }, ...transforms.all].map(({ name, options }) => [
      name,
      Object.fromEntries(defaultsIn(options)),
    ]),
  );
}

export function settingsOf(defaults: Defaults): Settings {
  return Object.fromEntries(Object.entries(defaults).map(([owner, values]) => [owner, Object.keys(values)]));
}

function without<Value>(value: Value, [key, ...rest]: readonly string[], fallback: unknown): Value {
  if (!(value instanceof Object && key in value)) return value;
  const { [key]: inner, ...others } = value as Record<string, unknown>;
  if (rest.length > 0) return { ...value, [key]: without(inner, rest, fallback) };
  return isDeepStrictEqual(inner, fallback) ? (others as Value) : value;
}

/**
 * The config as code that had only the `known` settings would have resolved it. A newer setting is left out only if it
 * is at its default. If a transform is not listed, each guess at which of its options existed gives a config.
 */
export function* earlierForms(config: Config, defaults: Defaults, known: Settings): Generator<Config> {
  const owners = new Set([CONFIG, ...allSteps(config.flow).flatMap((step) => (step.kind === "use" ? step.use : []))]);
  const settings = [...owners].flatMap((owner) => Object.keys(defaults[owner]).map((path) => ({ owner, path })));
  const isListed = (owner: string): boolean => owner === CONFIG || Object.hasOwn(known, owner);
  const newer = settings.filter(({ owner, path }) => isListed(owner) && !known[owner]?.includes(path));
  // New options tend to be declared last.
  const unsure = settings.filter(({ owner }) => !isListed(owner)).slice(-MOST_GUESSED);
  for (let guess = 0; guess < 1 << unsure.length; guess++) {
    const leftOut = [...newer, ...unsure.filter((_, bit) => (guess >> bit) & 1)];
    const strip = <Value>(value: Value, of: string): Value =>
      leftOut
        .filter(({ owner }) => owner === of)
        .reduce((rest, { path }) => without(rest, path.split("."), defaults[of][path]), value);
    const stripStep = (step: Step): Step[] | undefined =>
      step.kind === "use" ? [{ ...step, options: strip(step.options, step.use) }] : undefined;
    yield { ...strip(config, CONFIG), flow: rewriteSteps(config.flow, stripStep) };
  }
}
