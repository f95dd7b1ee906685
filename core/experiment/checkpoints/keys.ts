import { hashOfData } from "../../base/hash.ts";
import type { Config } from "../../flow/config/config.ts";
import { stagesOf } from "../../flow/run/checkpoint.ts";
import { stepsAsWritten } from "../../flow/run/steps.ts";
import type { DesignFiles } from "../../formats/design-files.ts";
import type { CodeVersion } from "./code-version.ts";

const KEY_DIGITS = 32;
const CODE_DIGITS = 16;

/** The hash of a design's files and settings. Where the files lie makes no difference. */
export function keyOfDesign(design: DesignFiles, inputHashes: ReadonlyMap<string, string>): string {
  const settings = JSON.parse(JSON.stringify(design), (_, value) => inputHashes.get(value) ?? value);
  return hashOfData([settings, [...inputHashes.values()]]);
}

/**
 * For each number of stages done, from none to all, a key to the work so far. Only the code is not in it.
 * Stored checkpoints are found by these keys, so what is hashed must keep its shape.
 */
export function keysOfStages(
  designKey: string,
  config: Pick<Config, "seed" | "objective" | "report" | "flow">,
): string[] {
  const keys = [hashOfData([designKey, config.seed, config.objective, config.report])];
  for (const stage of stepsAsWritten(stagesOf(config.flow))) keys.push(hashOfData([keys.at(-1), stage]));
  return keys.map((key) => key.slice(0, KEY_DIGITS));
}

export function keyOfCode(code: CodeVersion | readonly string[]): string {
  return hashOfData(code).slice(0, CODE_DIGITS);
}
