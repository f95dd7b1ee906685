import { ExplorerSync } from "cosmiconfig/dist/ExplorerSync.js";

const SEARCH_PLACES = [
  "tauten.config.yaml",
  "tauten.config.yml",
  "tauten.config.json",
  ".tautenrc.yaml",
  ".tautenrc.yml",
  ".tautenrc.json",
];

/**
 * The config file in `folder` or, failing that, in a folder above it within the same npm project.
 *
 * It uses cosmiconfig's explorer directly, because the usual entry point first looks for settings of its own in
 * `.config/config.js`, and runs them. Looking around in a folder must run no code.
 */
export function findConfigFile(folder: string): string | undefined {
  // Files are parsed elsewhere, with their lines.
  const found = (): object => ({});
  const explorer = new ExplorerSync({
    moduleName: "tauten",
    searchPlaces: SEARCH_PLACES,
    loaders: { ".yaml": found, ".yml": found, ".json": found },
    searchStrategy: "project",
    ignoreEmptySearchPlaces: false,
    cache: false,
    transform: (result) => result,
    metaConfigFilePath: null,
    mergeImportArrays: false,
    mergeSearchPlaces: false,
  });
  return explorer.search(folder)?.filepath;
}
