// What users can name in a config or type on the command line, and the values that each setting takes.
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const LOWER_BOUNDS = ["minimum", "exclusiveMinimum", "minItems", "minLength"];
const UPPER_BOUNDS = ["maximum", "exclusiveMaximum", "maxItems", "maxLength"];

/** An entry for a schema, and for each that lies inside it. */
function settingsIn(schema, path) {
  const forms = schema.anyOf ?? [schema];
  const choices = forms.flatMap((form) => form.enum ?? ("const" in form ? [form.const] : [undefined]));
  const types = forms.flatMap((form) => form.type ?? [undefined]);
  const rules = {
    ...(choices.includes(undefined) ? !types.includes(undefined) && { types } : { choices }),
    ...Object.fromEntries(
      [...LOWER_BOUNDS, ...UPPER_BOUNDS].flatMap((key) => (key in schema ? [[key, schema[key]]] : [])),
    ),
  };
  const needed = (schema.required ?? []).filter((key) => schema.properties[key].default === undefined);
  return [
    [path, needed.length > 0 ? { ...rules, needs: needed } : rules],
    ...Object.entries(schema.properties ?? {}).flatMap(([key, inner]) => settingsIn(inner, `${path}.${key}`)),
    ...(schema.items ? settingsIn(schema.items, `${path}[]`) : []),
  ];
}

function commandsIn(command, path) {
  const needs = [
    ...command.registeredArguments.flatMap(({ required }, index) => (required ? `argument ${index + 1}` : [])),
    ...command.options.flatMap(({ mandatory, long }) => (mandatory ? long : [])),
  ];
  const takes = ({ variadic, required, optional }) => [
    ...(required ? [] : ["nothing"]),
    ...(required || optional ? ["a value"] : []),
    ...(variadic ? ["several values"] : []),
  ];
  return [
    [path, needs.length > 0 ? { needs } : {}],
    ...command.registeredArguments.map(({ variadic }, index) => [
      `${path} argument ${index + 1}`,
      { types: takes({ variadic, required: true }) },
    ]),
    ...command.options.flatMap((option) =>
      [option.short ?? [], option.long]
        .flat()
        .map((flag) => [
          `${path} ${flag}`,
          { types: takes(option), ...(option.argChoices && { choices: option.argChoices }) },
        ]),
    ),
    ...command.commands.flatMap((inner) => commandsIn(inner, `${path} ${inner.name()}`)),
  ];
}

/** The command line's tree, hidden flags included, caught as it is about to parse. */
async function programOf(root, main) {
  const { prototype } = createRequire(join(root, "package.json"))("commander").Command;
  const { parseAsync } = prototype;
  const caught = [];
  prototype.parseAsync = function () {
    caught.push(this);
  };
  try {
    await main([], { version: "0" });
  } finally {
    prototype.parseAsync = parseAsync;
  }
  return caught[0];
}

/** By a phrase such as "transform sizing.sweeps": the rules that its values must keep. `root` is a built checkout. */
export async function vocabularyOf(root) {
  const load = (path) => import(pathToFileURL(join(root, "dist", path)));
  const api = await load("entry/index.js");
  const { prepare } = await load("core/flow/open.js");
  const { configSchema, stepSchemas } = await load("core/flow/config/schema.js");
  const { experimentSchema, armsSchema } = await load("core/experiment/definition/schema.js");
  const { registry, hooks } = await prepare({}, (await load("entry/host.js")).host);
  const named = (kind, names) => names.map((name) => [`${kind} ${name}`, {}]);
  return Object.fromEntries([
    ...registry.transforms.all.flatMap(({ name, options = {} }) =>
      settingsIn({ ...options, type: undefined }, `transform ${name}`),
    ),
    ...named("preset", registry.presets.names),
    ...named("move", registry.moves.names),
    ...named(
      "metric",
      registry.metrics.all.map(({ name, key = name }) => `${name}, reported as ${key}`),
    ),
    ...named(
      "format",
      registry.formats.all.map(({ name, stem = "design", extension }) => `${name}, written as ${stem}${extension}`),
    ),
    ...named("delay model", registry.delayModels.names),
    ...named("hook", Object.keys(hooks)),
    ...named(
      "token",
      Object.entries(api).flatMap(([name, value]) => (typeof value === "string" ? `${name}, which is "${value}"` : [])),
    ),
    ...Object.entries({
      config: configSchema,
      ...stepSchemas({}),
      experiment: experimentSchema,
      arms: armsSchema,
    }).flatMap(([name, schema]) => settingsIn(schema, `key ${name}`)),
    ...commandsIn(await programOf(root, (await load("core/cli/main.js")).main), "command tauten"),
  ]);
}

/** Gives a line for each name that is gone, and for each that no longer takes all that it took. */
export function brokenVocabulary(released, present) {
  return Object.entries(released).flatMap(([name, old]) => {
    const now = present[name];
    if (now === undefined) return `${name} is gone`;
    const lost = (key) => (now[key] ? (old[key] ?? ["other values"]).filter((one) => !now[key].includes(one)) : []);
    const isWidened = (type) => type === "integer" && now.types.includes("number");
    const refused = [
      ...lost("choices"),
      // Where there were choices, any type that holds them will do.
      ...(old.choices && !old.types
        ? old.choices.filter((one) => now.types?.includes(typeof one) === false)
        : lost("types").filter((type) => !isWidened(type))),
    ];
    const tighter = [
      ...LOWER_BOUNDS.filter(
        (key) => now[key] > (old[key] ?? (key === "minimum" ? old.exclusiveMinimum : undefined) ?? -Infinity),
      ),
      ...UPPER_BOUNDS.filter(
        (key) => now[key] < (old[key] ?? (key === "maximum" ? old.exclusiveMaximum : undefined) ?? Infinity),
      ),
    ];
    return [
      ...refused.map((value) => `${name} no longer takes ${value}`),
      ...tighter.map((key) => `${name} has a tighter ${key}`),
      ...(now.needs ?? []).filter((key) => !old.needs?.includes(key)).map((key) => `${name} now needs ${key}`),
    ];
  });
}
