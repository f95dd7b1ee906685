import { accessSync, constants, existsSync, mkdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { InputError, messageOf } from "../base/errors.ts";

function identityOf(path: string): string | undefined {
  const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
  return stats && `${stats.dev} ${stats.ino}`;
}

/** Throws unless files of these names can be written into `folder` without replacing an input. It creates nothing. */
export function checkWritable(folder: string, names: readonly string[], inputs: Iterable<string>): void {
  let existing = resolve(folder);
  while (!existsSync(existing)) existing = dirname(existing);
  if (!statSync(existing).isDirectory())
    throw new InputError(`Cannot write into "${folder}": "${existing}" is a file, not a folder.`);
  try {
    accessSync(existing, constants.W_OK);
  } catch (error) {
    throw new InputError(`Cannot write into "${folder}": ${messageOf(error)}`);
  }
  // Files are compared, not paths, so that a link or another spelling cannot slip past.
  const inputIdentities = new Set([...inputs].map(identityOf));
  for (const path of names.map((name) => join(folder, name)).filter((other) => existsSync(other))) {
    if (statSync(path).isDirectory()) throw new InputError(`Cannot write "${path}": it is a folder.`);
    if (inputIdentities.has(identityOf(path)))
      throw new InputError(
        `"${path}" is one of the inputs, and would be overwritten. Choose another folder with --out.`,
      );
  }
}

/** Writes all the files under temporary names first, so that each appears whole, and none does if any cannot be written. */
export function writeFiles(folder: string, files: ReadonlyMap<string, Uint8Array | string>): string[] {
  const paths = [...files.keys()].map((name) => join(folder, name));
  const temporary = (path: string): string => `${path}.${process.pid}.partial`;
  try {
    for (const [index, content] of [...files.values()].entries()) {
      mkdirSync(dirname(paths[index]), { recursive: true });
      writeFileSync(temporary(paths[index]), content);
    }
    for (const path of paths) renameSync(temporary(path), path);
  } catch (error) {
    for (const path of paths.map(temporary).filter((other) => existsSync(other))) rmSync(path);
    throw new Error(`Cannot write into "${folder}": ${messageOf(error)}`);
  }
  return paths;
}

export function jsonText(value: unknown): string {
  return `${JSON.stringify(value, undefined, 2)}\n`;
}
