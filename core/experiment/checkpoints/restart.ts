import { InputError } from "../../base/errors.ts";
import { suggest } from "../../base/spelling.ts";
import { Loaded } from "../../flow/built-in/core-plugin.ts";
import type { Config } from "../../flow/config/config.ts";
import type { Project, Setup } from "../../flow/project.ts";
import { type Checkpointing, stagesOf } from "../../flow/run/checkpoint.ts";
import { labelOf } from "../../flow/run/steps.ts";
import { versionOfPlugin } from "./code-version.ts";
import { defaultsOf, earlierForms, type Settings, settingsOf } from "./defaults.ts";
import { packCheckpoint, settingsIn, unpackCheckpoint } from "./format.ts";
import { keyOfCode, keyOfDesign, keysOfStages } from "./keys.ts";
import { Store } from "./store.ts";

interface Restart {
  readonly folder: string;
  readonly fromStep: string | undefined;
  readonly buildHash: string;
  readonly setup: Pick<Setup, "pluginFiles" | "registry">;
  readonly tell: (message: string) => void;
}

/**
 * Lets a single run save a checkpoint after every stage, and start from one. With `fromStep`, that is the one before
 * that step, even if other code made it: the step's own code may be what has changed. Otherwise it is the last that
 * this code has made.
 */
export function checkpointingOf(project: Project, restart: Restart): Checkpointing {
  const { fromStep, setup, tell } = restart;
  const defaults = defaultsOf(setup.registry);
  const store = new Store(restart.folder);
  const { config } = project;
  const labels = stagesOf(config.flow).map(labelOf);
  const keysOf = (form: Config): string[] =>
    keysOfStages(keyOfDesign(form.design, project.get(Loaded).inputHashes), form);
  const keys = keysOf(config);
  let codeKey = keyOfCode({ tauten: restart.buildHash, plugins: setup.pluginFiles.map(versionOfPlugin) });
  const nameAt = (stage: number): string => `${keys[stage]}-${codeKey}`;
  const isSaved = (stage: number): boolean => store.hasCheckpoint(nameAt(stage));
  const onStage: Checkpointing["onStage"] = (stage, take) =>
    store.writeCheckpoint(nameAt(stage), packCheckpoint(take(), settingsOf(defaults)));

  const start = fromStep === undefined ? keys.findLastIndex((_, stage) => isSaved(stage)) : stageOf(fromStep, labels);
  if (start <= 0) return { onStage };
  const done = { ...config, flow: stagesOf(config.flow).slice(0, start) };
  const keysUnder = (known: Settings): string[] =>
    [done, ...earlierForms(done, defaults, known)].map((form) => keysOf(form)[start]);
  const name = isSaved(start) ? nameAt(start) : newestCheckpoint(store, keysUnder);
  const packed = name === undefined ? undefined : store.readCheckpoint(name);
  if (name === undefined || packed === undefined) {
    throw new InputError(
      `There is no sound checkpoint before "${fromStep}" for this design, seed and objective, and these earlier steps. Run once without --from.`,
    );
  }
  tell(`Starting from the checkpoint after step ${start}, ${labels[start - 1]}.`);
  if (name !== nameAt(start)) {
    tell("warning: Other code made that checkpoint, so a straight run may give another result.");
    // What follows from it must never pass for this code's own work.
    codeKey = keyOfCode([name, codeKey]);
  }
  return { from: unpackCheckpoint(packed, store.fileOf(name)), onStage };
}

/** The newest sound checkpoint of some work, whatever code made it. `keysUnder` gives that work's keys for such code. */
function newestCheckpoint(store: Store, keysUnder: (known: Settings) => string[]): string | undefined {
  const keysByCode = new Map<string, string[]>();
  return store.checkpointNames().find((name) => {
    const [workKey, codeKey] = name.split("-");
    if (!keysByCode.has(codeKey)) {
      const packed = store.readCheckpoint(name);
      if (packed === undefined) return false;
      keysByCode.set(codeKey, keysUnder(settingsIn(packed, store.fileOf(name))));
    }
    return keysByCode.get(codeKey)?.includes(workKey) && store.hasCheckpoint(name);
  });
}

/** How many stages come before a step, given by its label or by its number from 1. */
function stageOf(step: string, labels: readonly string[]): number {
  const stages = labels.flatMap((label, stage) => (label === step || String(stage + 1) === step ? stage : []));
  if (stages.length === 1) return stages[0];
  if (stages.length === 0)
    throw new InputError(`The flow has no step "${step}" at its top level.${suggest(step, new Set(labels))}`);
  const numbers = stages.map((stage) => stage + 1).join(" and ");
  throw new InputError(`Steps ${numbers} answer to "${step}". Give --from one of those numbers.`);
}
