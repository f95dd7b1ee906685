import type { ErrorObject } from "ajv";
import type { Static, TSchema } from "typebox";
import { Ajv } from "../../base/bundled/ajv.ts";
import { suggest } from "../../base/spelling.ts";
import type { StoredFormat } from "../../base/stored-format.ts";
import type { Located } from "./document.ts";

// Checking schemas against the meta-schema would double the start-up time, and compiling one finds most faults anyway.
const ajv = new Ajv({
  useDefaults: true,
  verbose: true,
  strict: false,
  validateSchema: false,
  meta: false,
  allErrors: true,
  code: { optimize: false },
});

const TYPE_NAMES: Readonly<Record<string, string>> = {
  object: "a map of keys and values",
  array: "a list",
  string: "text",
  integer: "a whole number",
  number: "a number",
  boolean: "true or false",
  null: "null",
};

/** Checks a value against a schema and fills in its defaults. `subject` is what messages call the value. */
export function validate<Schema extends TSchema>(
  schema: Schema,
  located: Located,
  subject: string,
): Located<Static<Schema>> {
  const check = ajv.compile(schema);
  if (check(located.value)) return located as Located<Static<Schema>>;
  const errors = check.errors ?? [];
  // A misspelt key also makes its right spelling go missing, and the first says more.
  const error =
    errors.find(({ keyword }) => keyword === "additionalProperties") ??
    errors.find(({ keyword }) => keyword === "anyOf") ??
    errors[0];
  const keys = error.instancePath
    .split("/")
    .slice(1)
    .map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));
  const culprit = keys.reduce((parent: Located, key) => parent.at(key), located);
  const name = keys.findLast((key) => !/^\d+$/.test(key));
  const owner = name === undefined ? subject : `"${name}"`;
  if (error.keyword !== "additionalProperties") throw culprit.error(`${capitalized(owner)} ${complaint(error)}`);
  const key: string = error.params.additionalProperty;
  const known = Object.keys(error.parentSchema?.properties ?? {});
  throw culprit
    .at(key)
    .error(`"${key}" has no meaning in ${owner}.${known.length === 0 ? " It takes none." : suggest(key, known)}`);
}

export function conforms(schema: TSchema, value: unknown): boolean {
  return ajv.validate(schema, value);
}

/** Like `validate`, but it fills in no default, which would override what an earlier config has set. */
export function validateLayer<Schema extends TSchema>(
  schema: Schema,
  located: Located,
  subject: string,
): Located<Static<Schema>> {
  validate(schema, located.withValue(structuredClone(located.value)), subject);
  return located as Located<Static<Schema>>;
}

/** A config or an experiment as the present version would hold it. One that names no version is of the first. */
export function upgraded(written: Located, format: StoredFormat): Located {
  const { value } = written;
  if (!(value instanceof Object) || Array.isArray(value)) return written;
  const version = written.at(format.key);
  // The schema has the better words for a version that is none.
  if (version.value !== undefined && !(Number.isInteger(version.value) && Number(version.value) >= 1)) return written;
  return written.withValue(format.upgrade({ ...value, [format.key]: version.value ?? 1 }, version.place));
}

function capitalized(text: string): string {
  return text[0].toUpperCase() + text.slice(1);
}

function complaint({ keyword, params, message, data, parentSchema }: ErrorObject): string {
  const shown = JSON.stringify(data)?.slice(0, 60);
  const choices: unknown[] | undefined =
    parentSchema?.enum ?? parentSchema?.anyOf?.map((option: { const?: unknown }) => option.const);
  if (choices?.every((choice) => choice !== undefined))
    return `cannot be ${shown}.${suggest(String(data), choices.map(String))}`;
  if (keyword === "type")
    return `must be ${[params.type]
      .flat()
      .map((type: string) => TYPE_NAMES[type])
      .join(" or ")}, not ${shown}.`;
  return keyword === "required" ? `needs "${params.missingProperty}".` : `${message}, but is ${shown}.`;
}
