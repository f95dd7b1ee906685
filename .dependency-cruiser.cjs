/** Each folder of core/ may import only those before it. */
const LAYERS = [
  "base",
  "solvers",
  "logic",
  "design",
  "proof",
  "physical",
  "timing",
  "power",
  "retiming",
  "optimize",
  "formats",
  "flow",
  "experiment",
  "report",
  "testing",
  "cli",
];

const API = "^core/(index\\.ts$|api/)";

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
      "plugins-import-the-api-the-kit-and-their-common",
      { path: "^plugins/(?!kit/)([^/]+)/([^/]+)/" },
      { pathNot: [API, "^plugins/kit/", "^plugins/$1/($2|common)/"] },
    ),
    rule("the-kit-imports-only-the-api", { path: "^plugins/kit/" }, { pathNot: [API, "^plugins/kit/"] }),
    rule("only-the-entry-has-deprecated-names", { pathNot: "^entry/" }, { path: "^core/api/deprecated" }),
    // A worker has a design's files only by their hashes, so readers must get them from `loadDesign`.
    rule(
      "readers-leave-the-disk-alone",
      { path: "^core/formats/", pathNot: "^core/formats/(input|write-files)\\.ts$" },
      { path: "^(node:)?fs" },
    ),
    rule("no-cycles", {}, { circular: true }),
    rule("no-unresolved", {}, { couldNotResolve: true }),
  ],
  options: {
    doNotFollow: { path: "node_modules" },
    tsConfig: { fileName: "tsconfig.json" },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ["exports"], conditionNames: ["import", "require", "node", "default"] },
  },
};
