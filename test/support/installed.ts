// The package as a user gets it: packed from dist/, and installed outside the checkout, once for all test files.
import { cpSync, existsSync, mkdirSync, readdirSync, renameSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, inject } from "vitest";
import { folderWith, ROOT, readJson, readText, run } from "./outside.ts";

export const INSTALL_TIMEOUT_MS = 400_000;
export const TSC = join(ROOT, "node_modules/typescript/bin/tsc");

export function succeed(folder, program, ...args) {
  const { status, stdout, stderr } = run(program, args, folder);
  expect(status, `${program} ${args.join(" ")}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

export function npmInstall(folder, specifier) {
  writeFileSync(join(folder, "package.json"), "{}");
  succeed(folder, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", specifier);
}

/** Copies a checkout's sources as they stand, with nothing built. */
export function copySources(root, copy) {
  for (const name of readdirSync(root))
    if (!["node_modules", "dist", "out", ".git", "test"].includes(name))
      cpSync(join(root, name), join(copy, name), { recursive: true });
}

function packAndInstall(folder) {
  const root = process.env.TAUTEN_CHECKOUT ?? ROOT;
  const copy = join(folder, "checkout");
  copySources(root, copy);
  cpSync(join(root, "dist"), join(copy, "dist"), { recursive: true });
  // This spares a second build, which installing from git tests.
  writeFileSync(join(copy, "package.json"), JSON.stringify({ ...readJson(root, "package.json"), scripts: {} }));
  npmInstall(folder, join(copy, succeed(copy, "npm", "pack", "--silent").trim()));
}

/** Of several processes that try to make a folder, only one succeeds. */
function claim(folder) {
  try {
    mkdirSync(folder);
    return true;
  } catch (error) {
    if (error.code === "EEXIST") return false;
    throw error;
  }
}

/** The folder of the installation. The first test file to ask makes it, and the others wait. */
export async function installation() {
  const folder = join(inject("scratch"), "installed");
  const outcome = join(folder, "outcome");
  if (claim(folder)) {
    let failure = "";
    try {
      packAndInstall(folder);
    } catch (error) {
      failure = String(error);
    }
    writeFileSync(`${outcome}.new`, failure);
    renameSync(`${outcome}.new`, outcome);
  }
  while (!existsSync(outcome)) await sleep(100);
  expect(readText(outcome)).toBe("");
  return folder;
}

/** A stranger's project with the package installed, which goes when the test ends. */
export async function installedProject(files = {}) {
  const folder = folderWith({ "package.json": "{}", ...files });
  symlinkSync(join(await installation(), "node_modules"), join(folder, "node_modules"));
  return folder;
}
