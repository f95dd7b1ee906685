import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import {
  copySources,
  INSTALL_TIMEOUT_MS,
  installation,
  installedProject,
  npmInstall,
  succeed,
  TSC,
} from "./support/installed.ts";
import { folderWith, needProgram, ROOT, readJson, readText, run } from "./support/outside.ts";

/** Generates a plugin, tests it and uses it in a flow. */
function writePlugin(folder) {
  succeed(folder, "npx", "tauten", "new", "plugin", "my-idea");
  expect(succeed(join(folder, "my-idea"), "npm", "test")).toMatch(/pass 2\n/);
  writeFileSync(
    join(folder, "tauten.config.yaml"),
    `${readText(folder, "tauten.config.yaml")}plugins: [./my-idea]\namend: [{ id: lagrangian, insertBefore: my-idea }]\n`,
  );
  succeed(folder, "npx", "tauten", "run");
  const { steps, after } = readJson(folder, "out", "report.json");
  expect(steps.find(({ use }) => use === "my-idea").outcome).toBe("kept");
  expect(after.worstSlackNs).toBeGreaterThanOrEqual(0);
}

test("the tarball works outside the checkout, has types and the schema, and exports nothing deeper", {
  timeout: INSTALL_TIMEOUT_MS,
}, async () => {
  const folder = await installedProject();
  succeed(folder, "npx", "tauten", "init");
  writePlugin(folder);
  expect(existsSync(join(folder, /\$schema=(.*)/.exec(readText(folder, "tauten.config.yaml"))[1]))).toBe(true);
  expect(run(process.execPath, ["-e", 'import("tauten/dist/core/index.js")'], folder).stderr).toContain(
    "ERR_PACKAGE_PATH_NOT_EXPORTED",
  );
  writeFileSync(
    join(folder, "my-idea", "wrong.js"),
    readText(folder, "my-idea", "index.js").replace("+ marginNs", "+ marginNs.length"),
  );
  const tsc = [
    TSC,
    "--noEmit",
    "--allowJs",
    "--strict",
    "--skipLibCheck",
    "--module",
    "nodenext",
    "index.js",
    "wrong.js",
  ];
  expect(run(process.execPath, tsc, join(folder, "my-idea")).stdout.trim()).toMatch(
    /^wrong.js.*'length' does not exist on type 'number'.$/,
  );
});

test("the manual is in the tarball, with all that it links to", { timeout: INSTALL_TIMEOUT_MS }, async () => {
  const root = join(await installation(), "node_modules", "tauten");
  const pages = readdirSync(root, { recursive: true }).filter((path) => /^(?!node_modules).*\.md$/.test(path));
  const targets = pages.flatMap((page) =>
    [
      ...readText(root, page)
        .replace(/```.*?```|`.*?`/gs, "")
        .matchAll(/\]\((?!\w+:)([^)#\s]+)/g),
    ].map(([, link]) => ({
      page,
      path: join(dirname(page), link),
    })),
  );
  expect(targets).toContainEqual({ page: "README.md", path: "docs/config.md" });
  expect(targets.map(({ path }) => path)).toContain("plugins/repair/sizing/README.md");
  expect(targets.filter(({ path }) => !existsSync(join(root, path)))).toEqual([]);
});

test("a git URL builds and runs", { timeout: INSTALL_TIMEOUT_MS }, (context) => {
  needProgram(context, "git");
  const [copy, folder] = [folderWith(), folderWith()];
  copySources(ROOT, copy);
  for (const args of [
    ["init"],
    ["add", "."],
    ["-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "-m", "test"],
  ])
    succeed(copy, "git", ...args);
  npmInstall(folder, `git+${pathToFileURL(copy)}`);
  succeed(folder, "npx", "tauten", "init");
  succeed(folder, "npx", "tauten", "run");
  expect(readJson(folder, "out", "report.json").after.worstSlackNs).toBeGreaterThanOrEqual(0);
});

test("the generated pages, the JSON Schema and the record of the public API are current", () => {
  succeed(ROOT, process.execPath, "scripts/generate.mjs", "--check");
});
