/** cosmiconfig ships this class without its type. See `search.ts` for why it is used directly. */
declare module "cosmiconfig/dist/ExplorerSync.js" {
  import type { OptionsSync, PublicExplorerSync } from "cosmiconfig";

  export const ExplorerSync: new (
    options: Partial<OptionsSync> & { moduleName: string; metaConfigFilePath: null },
  ) => PublicExplorerSync;
}
