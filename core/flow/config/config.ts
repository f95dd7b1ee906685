import type { DesignFiles } from "../../formats/design-files.ts";
import { type Step, stepsAsWritten } from "../run/steps.ts";
import { CONFIG_FORMAT, type Effort } from "./schema.ts";

/** A config with all that it extends merged in, its paths absolute, its names checked and its defaults filled in. */
export interface Config {
  readonly plugins: readonly string[];
  readonly design: DesignFiles;
  readonly seed: number;
  readonly effort: Effort;
  readonly objective: {
    readonly minimize: readonly string[];
    readonly limits: Readonly<Record<string, number>>;
  };
  readonly report: readonly string[];
  readonly flow: readonly Step[];
  readonly outputs: readonly string[];
}

/** The config as a file would hold it. Run as it stands, it does the same. */
export function configAsWritten(config: Config): object {
  return JSON.parse(JSON.stringify({ version: CONFIG_FORMAT.version, ...config, flow: stepsAsWritten(config.flow) }));
}
