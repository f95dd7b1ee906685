/** The package's main entry: the plugin API, and the library API that does what the command line does. */
import type { OpenOptions, Project } from "../core/index.ts";

export * from "../core/api/deprecated.ts";
export * from "../core/index.ts";

/** Resolves a config, loads its plugins and reads its design. Bad input throws an `InputError`. */
export async function openProject(options: OpenOptions): Promise<Project> {
  // The built-in plugins import this module, so they can only be loaded once it stands.
  const [{ openWith, prepare }, { host }] = await Promise.all([import("../core/flow/open.ts"), import("./host.ts")]);
  return openWith(await prepare(options, host));
}
