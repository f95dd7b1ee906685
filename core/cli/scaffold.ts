import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join, relative } from "node:path";
import { InputError } from "../base/errors.ts";
import { writeFiles } from "../formats/write-files.ts";
import { type Environment, print } from "./environment.ts";

const PACKAGE_PREFIX = "tauten-plugin-";

function filesIn(folder: string): [string, Buffer][] {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).sort();
  return names
    .filter((name) => statSync(join(folder, name)).isFile())
    .map((name) => [name, readFileSync(join(folder, name))]);
}

/** A template's files, with each `__KEY__` filled in. They end in `.template`, so that no tool takes them for code. */
function fromTemplate(
  environment: Environment,
  template: string,
  values: Readonly<Record<string, string>>,
): [string, string][] {
  return filesIn(join(environment.root, "templates", template)).map(([name, content]) => [
    name.replace(/\.template$/, ""),
    content.toString().replace(/__([A-Z]+)__/g, (_, key) => values[key]),
  ]);
}

function portablePath(from: string, to: string): string {
  return relative(from, to).replaceAll("\\", "/");
}

function writeNew(folder: string, files: readonly [string, Uint8Array | string][]): void {
  const taken = files.map(([name]) => join(folder, name)).find((path) => existsSync(path));
  if (taken !== undefined)
    throw new InputError(`"${taken}" exists already, so nothing was written. Move it away, or use another folder.`);
  writeFiles(folder, new Map(files));
}

export function init(environment: Environment): void {
  const schema = portablePath(".", join(environment.root, "configs", "schema.json"));
  const demo = filesIn(join(environment.root, "fixtures", "demo")).map(([name, content]): [string, Buffer] => [
    join("demo", name),
    content,
  ]);
  writeNew(".", [...fromTemplate(environment, "init", { SCHEMA: schema }), ...demo]);
  print("Wrote tauten.config.yaml and demo/. Next: tauten run");
}

export function newPlugin(given: string, environment: Environment): void {
  const name = given.startsWith(PACKAGE_PREFIX) ? given.slice(PACKAGE_PREFIX.length) : given;
  if (!/^[a-z][a-z0-9]*(-[a-z0-9]+)*$/.test(name)) {
    throw new InputError(
      `"${given}" cannot name a plugin. Use lower-case letters, digits and hyphens, as in my-transform.`,
    );
  }
  if (environment.catalog().some((entry) => entry.name === name))
    throw new InputError(`The name "${name}" is taken by a built-in. Choose another.`);
  const tauten = portablePath(given, environment.root);
  const values = {
    NAME: name,
    PACKAGE: PACKAGE_PREFIX + name,
    VERSION: environment.version,
    TAUTEN: JSON.stringify(`file:${tauten}`),
  };
  writeNew(given, fromTemplate(environment, "plugin", values));
  // The link that `npm install` would make, so that the tests run at once, and offline.
  mkdirSync(join(given, "node_modules"), { recursive: true });
  symlinkSync(environment.root, join(given, "node_modules", "tauten"), "junction");
  print(
    `Wrote ${given}/. Next: cd ${given} && npm test\nTo use it in a flow, add "./${given}" to plugins, and "${name}" to the steps.`,
  );
}
