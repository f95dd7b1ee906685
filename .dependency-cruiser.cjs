/** Each folder of core/ may import only those before it. */
const LAYERS = [
  "base",
  "solvers",
  "logic",
  "design",
  "physical",
  "timing",
  "formats",
  "flow",
  "experiment",
  "report",
  "testing",
  "cli",
];

const rule = (name, from, to) => ({ name, severity: "error", from, to });

module.exports = {
  forbidden: [
    ...LAYERS.map((layer, index) =>
      rule(
        `${layer}-imports-only-lower-layers`,
        { path: `^core/${layer}/` },
        { path: "^core/", pathNot: `^core/(${LAYERS.slice(0, index + 1).join("|")})/` },
      ),
    ),
    rule("core-imports-no-plugin", { path: "^core/" }, { path: "^(plugins|entry)/" }),
    rule(
      "plugins-import-tauten-and-their-common",
      { path: "^plugins/([^/]+)/([^/]+)/" },
      { pathNot: "^(core/index\\.ts$|plugins/$1/($2|common)/)" },
    ),
    // A worker has a design's files only by their hashes, so readers must get them from `loadDesign`.
    rule(
      "readers-leave-the-disk-alone",
      { path: "^core/formats/", pathNot: "^core/formats/(input|write-files)\\.ts$" },
      { path: "^(node:)?fs" },
    ),
    rule("no-cycles", {}, { circular: true, viaOnly: { dependencyTypesNot: ["type-only"] } }),
    rule("no-unresolved", {}, { couldNotResolve: true }),
  ],
  options: {
    doNotFollow: { path: "node_modules" },
    tsConfig: { fileName: "tsconfig.json" },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "require", "node", "default"] },
  },
};
