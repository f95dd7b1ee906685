// Gives all test files of one run a common folder, for what is too slow to make twice.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export default function setup(project) {
  const folder = mkdtempSync(join(tmpdir(), "tauten é "));
  project.provide("scratch", folder);
  return () => rmSync(folder, { recursive: true, force: true });
}
