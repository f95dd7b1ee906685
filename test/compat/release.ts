// A user's project as the release left it, with today's package installed in it.
import { cpSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inject } from "vitest";
import { installation } from "../support/installed.ts";
import { ROOT, readText, run } from "../support/outside.ts";

export function releasedProject(version, name) {
  const folder = join(inject("scratch"), `${name} ${version}`);
  const stored = join(folder, "stored");
  async function install() {
    cpSync(join(ROOT, "test", "compat", version), folder, { recursive: true });
    symlinkSync(join(await installation(), "node_modules"), join(folder, "node_modules"));
    for (const file of readdirSync(stored, { recursive: true }).filter((path) => /\.(json|yaml)$/.test(path)))
      writeFileSync(join(stored, file), readText(stored, file).replaceAll("/project/", `${stored}/`));
  }
  const cli = join(folder, "node_modules", ".bin", "tauten");
  /** Runs a command line among the stored files. */
  const tauten = (line) => run(process.execPath, [cli, ...line.split(" ")], stored);
  return { folder, stored, tauten, install };
}
