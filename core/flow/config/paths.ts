/**
 * The paths in a config that Tauten writes. They are relative to its folder, so that a project can move. Its `$origin`
 * says where they led, so that the config can also be copied out of the project.
 */
import { existsSync } from "node:fs";
import { isAbsolute, parse, relative, resolve, sep } from "node:path";
import type { Located } from "./document.ts";
import { isPath } from "./load-plugin.ts";
import type { ConfigFile } from "./schema.ts";

/** The keys of `design` that hold a list of paths, and those that hold one. */
export const LIST_FILES: readonly string[] = ["liberty", "genlib", "lef", "verilog", "sdc"];
export const SINGLE_FILES: readonly string[] = [
  ...["def", "blif", "bench", "netlist", "bookshelf", "hgr", "fix", "spef", "saif", "vcd"],
  ...["arch", "net", "place", "delayTable"],
];

function withPaths(config: ConfigFile, change: (path: string) => string): ConfigFile {
  const { plugins, design } = config;
  const changeKey = ([key, value]: [string, unknown]): [string, unknown] => {
    if (!LIST_FILES.includes(key) && !SINGLE_FILES.includes(key)) return [key, value];
    return [key, Array.isArray(value) ? value.map(change) : change(value as string)];
  };
  return {
    ...config,
    ...(plugins && { plugins: plugins.map((name) => (isPath(name) ? change(name) : name)) }),
    ...(design && {
      design: typeof design === "string" ? change(design) : Object.fromEntries(Object.entries(design).map(changeKey)),
    }),
  };
}

function relativePathsOf(config: ConfigFile): string[] {
  const paths: string[] = [];
  withPaths(config, (path) => {
    if (!isAbsolute(path)) paths.push(path);
    return path;
  });
  return paths;
}

/** The part of a relative path that leads upwards, such as `../..`, or else `.`. */
function ascentOf(path: string): string {
  return /^\.\.(\/\.\.)*(?=\/)/.exec(path)?.[0] ?? ".";
}

/** A file that shares only the root with the folder, as a process kit may, does not move with it, and stays absolute. */
function pathFrom(folder: string, file: string): string {
  if (!isAbsolute(file)) return file;
  const path = relative(folder, file).replaceAll(sep, "/");
  const common = resolve(folder, ascentOf(path));
  if (isAbsolute(path) || common === parse(common).root) return file;
  return path.startsWith("../") ? path : `./${path}`;
}

/** The hashes of files, by their paths from `folder`. */
export function inputsFrom(folder: string, inputs: Readonly<Record<string, string>>): Record<string, string> {
  return Object.fromEntries(Object.entries(inputs).map(([file, hash]) => [pathFrom(folder, resolve(file)), hash]));
}

/** A config with absolute paths, as a file in `folder` should hold it. */
export function configFrom(folder: string, config: object): ConfigFile {
  const moved = withPaths(config, (file) => pathFrom(folder, file));
  const [nearest] = relativePathsOf(moved)
    .map(ascentOf)
    .sort((a, b) => a.length - b.length);
  return nearest === undefined
    ? moved
    : { ...moved, $origin: { relative: nearest, absolute: resolve(folder, nearest) } };
}

/** The config, with the path of each file that is not beside it any more replaced by the one that it was written for. */
export function withOriginFollowed(layer: Located<ConfigFile>): Located<ConfigFile> {
  const { $origin, ...config } = layer.value;
  if ($origin === undefined) return layer;
  const isHere = (path: string): boolean => existsSync(resolve(layer.folder, path));
  // A config that has left its project may find a stray file of the same name. So one missing file disowns them all.
  const hasProject = relativePathsOf(config).every((path) => ascentOf(path) !== $origin.relative || isHere(path));
  const follow = (path: string): string => {
    if (isAbsolute(path) || (hasProject && isHere(path))) return path;
    const former = resolve(
      $origin.absolute,
      relative(resolve(layer.folder, $origin.relative), resolve(layer.folder, path)),
    );
    return existsSync(former) ? former : path;
  };
  return layer.withValue(withPaths(config, follow));
}
