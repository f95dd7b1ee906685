import { InputError } from "../../base/errors.ts";
import { Located, parseText } from "./document.ts";
import { configSchema } from "./schema.ts";

/**
 * Turns `key=value` into a config. The key is a dotted path into the config, such as `objective.limits.areaIncrease`,
 * or a step's id and one of its options, such as `sizing.sweeps`. The value is YAML.
 */
export function parseOverride(assignment: string): Located {
  const origin = `--set ${assignment}`;
  const match = /^([^=.]+(?:\.[^=.]+)*)=(.+)$/s.exec(assignment);
  if (match === null) throw new InputError("Write key=value, such as seed=2 or sizing.sweeps=10.", { file: origin });
  // A pattern such as *_X1 is text here, though YAML would take it for an alias. So is a variable for the constraints.
  const value =
    /^[*&!%@]/.test(match[2]) || match[1].startsWith("design.sdcVariables.")
      ? match[2]
      : (parseText(`value: ${match[2]}`, origin, process.cwd()).at("value").value ?? null);
  return Located.of(overrideOf(match[1], value), origin);
}

/** The config that sets one key. */
export function overrideOf(key: string, value: unknown): unknown {
  const [first, ...rest] = key.split(".");
  const nest = (keys: readonly string[]): unknown => keys.reduceRight((inner, key) => ({ [key]: inner }), value);
  if (Object.hasOwn(configSchema.properties, first) || rest.length === 0) return nest([first, ...rest]);
  return { amend: [{ id: first, with: nest(rest[0] === "with" ? rest.slice(1) : rest) }] };
}
