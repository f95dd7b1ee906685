import { cpSync, existsSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { randomDesign } from "tauten/testing";
import { expect, test } from "vitest";
import { filesOf, folderWith, ROOT, readJson, readText, tauten } from "../../support/outside.ts";

const pluginNamed = (name, more = "") =>
  `{ name: "${name}", apiVersion: 1, transforms: [{ name: "${name}", summary: "", run: () => ({ tried: 0, kept: 0 }) }], ${more} }`;
const listing = (plugins, files) =>
  tauten(["list", "--json"], folderWith({ ...files, "tauten.config.json": JSON.stringify({ plugins }) }));

test("plugins load by path or by package, as TypeScript, ESM or CommonJS", () => {
  const files = {
    "a.ts": `import { definePlugin, type Plugin } from "tauten"; const plugin: Plugin = definePlugin(${pluginNamed("from-ts")}); export default plugin;`,
    "b.mjs": `import { definePlugin } from "tauten"; export default definePlugin(${pluginNamed("from-esm")});`,
    "c.cjs": `const { definePlugin } = require("tauten"); module.exports = definePlugin(${pluginNamed("from-cjs")});`,
    "d.js": `exports.__esModule = true; exports.default = ${pluginNamed("from-compiled")};`,
    "node_modules/@scope/pack/package.json": '{ "type": "module", "exports": { "import": "./main.js" } }',
    "node_modules/@scope/pack/main.js": `export default ${pluginNamed("from-package")};`,
    "folder/package.json": '{ "main": "main.js" }',
    "folder/main.js": `module.exports = ${pluginNamed("from-folder")};`,
  };
  const { stdout, stderr } = listing(["./a.ts", "b.mjs", "./c.cjs", "./d.js", "@scope/pack", "./folder"], files);
  expect(stderr).toBe("");
  expect(
    JSON.parse(stdout)
      .map(({ name }) => name)
      .filter((name) => name.startsWith("from-")),
  ).toHaveLength(6);
});

test.each([
  ["./pp.cjs", "", /The plugin ".\/pp.cjs" was not found.* Did you mean "p.cjs"/],
  ["tauten-plugin-absent", "", /The plugin "tauten-plugin-absent" was not found. Run "npm install/],
  ["./p.cjs", "module.exports = () => {};", /".\/p.cjs" is not a plugin/],
  ["./p.cjs", "throw new Error('boom');", /The plugin ".\/p.cjs" failed to load: boom/],
  [
    "./p.cjs",
    `module.exports = ${pluginNamed("p", "apiVersion: 9")};`,
    /".\/p.cjs" .* written for version 9 of the plugin API/,
  ],
  [
    "./p.cjs",
    'module.exports = { name: "p", apiVersion: 1, transforms: [{ name: "t" }] };',
    /its transform "t" has no run or useClass function/,
  ],
])("an error names the plugin and the cause: %s %s", (specifier, code, message) => {
  const { status, stderr } = listing([specifier], { "p.cjs": code });
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
  expect(stderr).toContain("tauten.config.json:1: ");
});

test("a plugin that brings its own copies of tauten and tsyringe works", () => {
  const code = `import { definePlugin, Legalizer, Timer } from "tauten";
    import { inject, injectable } from "tsyringe";
    class Nudge {
      constructor(timer, legalizer) { Object.assign(this, { timer, legalizer }); }
      run({ timer }) { return { tried: 1, kept: 0, isShared: this.timer === timer && "place" in this.legalizer, copy: import.meta.resolve("tauten") }; }
    }
    inject(Legalizer)(Nudge, undefined, 1);
    inject(Timer)(Nudge, undefined, 0);
    injectable()(Nudge);
    export default definePlugin({ name: "own", transforms: [{ name: "nudge", summary: "", useClass: Nudge }] });`;
  const folder = folderWith({
    ...filesOf(randomDesign({ gateCount: 9 })),
    "own/index.mjs": code,
    "tauten.config.yaml": "plugins: [./own/index.mjs]\nflow: [nudge]",
  });
  const modules = join(folder, "own", "node_modules");
  for (const part of ["package.json", "dist"])
    cpSync(join(ROOT, part), join(modules, "tauten", part), { recursive: true });
  cpSync(join(ROOT, "node_modules", "tsyringe"), join(modules, "tsyringe"), { recursive: true });
  symlinkSync(join(ROOT, "node_modules"), join(folder, "node_modules"));
  expect(tauten(["run", "--design", "design.yaml"], folder).status).toBe(0);
  expect(readJson(folder, "out", "report.json").steps[0].stats).toMatchObject({
    isShared: true,
    copy: expect.stringContaining("own/node_modules/tauten"),
  });
});

test("looking for a config runs no code", () => {
  const trap = 'require("fs").writeFileSync("sprung", ""); module.exports = {};';
  const names = [
    "tauten.config.js",
    "tauten.config.cjs",
    ".tautenrc.js",
    ".config/config.js",
    ".config/config.cjs",
    ".config/tautenrc.cjs",
  ];
  const folder = folderWith({
    ...Object.fromEntries(names.map((name) => [name, trap])),
    ".config/config.json": '{ "cosmiconfig": { "searchPlaces": ["tauten.config.cjs"] } }',
  });
  for (const args of [["list"], ["run", "--dry-run"]]) expect(tauten(args, folder).status).toBe(0);
  expect(existsSync(join(folder, "sprung"))).toBe(false);
});

test("init does not overwrite a config", () => {
  const folder = folderWith({ "tauten.config.yaml": "seed: 9" });
  expect([tauten(["init"], folder).status, readdirSync(folder), readText(folder, "tauten.config.yaml")]).toEqual([
    2,
    ["tauten.config.yaml"],
    "seed: 9",
  ]);
});
