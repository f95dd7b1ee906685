// What tests use from outside the process: files, programs, the real designs and the compiled command line.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const DEMO = join(ROOT, "fixtures", "demo");
export const CLI = join(ROOT, "dist", "entry", "tauten.js");

function need(context, isPresent, what) {
  if (isPresent) return;
  if (process.env.CI === "true") throw new Error(`This test needs ${what}.`);
  context.skip(`needs ${what}`);
}

export function needProgram(context, program) {
  need(
    context,
    process.env.PATH.split(delimiter).some((folder) => existsSync(join(folder, program))),
    `the program ${program}`,
  );
}

/** A path among the real designs. */
export function needData(context, path) {
  const data = process.env.TAUTEN_DATA;
  need(context, data !== undefined && existsSync(join(data, path)), `${path} under TAUTEN_DATA`);
  return resolve(data, path);
}

/** A folder with these files, which goes when the test ends. Its name has a space and an accent, as people's do. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "tauten é "));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export function run(program, args, cwd) {
  return spawnSync(program, args, { cwd, encoding: "utf8", maxBuffer: 1 << 30, stdio: ["ignore", "pipe", "pipe"] });
}

export function tauten(args, cwd) {
  return run(process.execPath, [CLI, ...args], cwd);
}

export function readText(...path) {
  return readFileSync(join(...path), "utf8");
}

export function readJson(...path) {
  return JSON.parse(readText(...path));
}

/** The files of a built design, with a design.yaml that lists them. */
export function filesOf(builder) {
  const design = { liberty: join(DEMO, "cells.lib"), lef: join(DEMO, "cells.lef"), def: "in.def", sdc: "in.sdc" };
  return { "in.def": builder.toDef(), "in.sdc": builder.toSdc(), "design.yaml": JSON.stringify(design) };
}
