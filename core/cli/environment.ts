import type { Build } from "../experiment/execution/threads.ts";
import type { Host } from "../flow/open.ts";
import type { CatalogEntry } from "../report/catalog.ts";
import { printable, withoutPasswords } from "../report/format.ts";

/** What the executable gives the commands. Anything slow to load is behind a function. */
export interface Environment {
  readonly version: string;
  /** The folder in which the package is installed. */
  readonly root: string;
  host(): Promise<Host>;
  build(): Promise<Build>;
  /** The built-in transforms and presets, as recorded when the package was built. */
  catalog(): CatalogEntry[];
}

export const EXIT_DONE = 0;
export const EXIT_FAILED = 1;
export const EXIT_BAD_INPUT = 2;

/** Results go to standard output. */
export function print(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

/** Everything else goes to standard error. */
export function note(text: string): void {
  process.stderr.write(`${printable(withoutPasswords(text))}\n`);
}
