import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const parent = dirname(dirname(fileURLToPath(import.meta.url)));

/** The package's folder: one above this file as source, and two above once it is compiled into `dist/`. */
export const root = existsSync(join(parent, "package.json")) ? parent : dirname(parent);

export const version: string = JSON.parse(readFileSync(join(root, "package.json"), "utf8")).version;
