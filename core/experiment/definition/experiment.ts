import { basename, extname } from "node:path";
import { isConfigFile, type Located, readDocument } from "../../flow/config/document.ts";
import { upgraded, validateLayer } from "../../flow/config/validate.ts";
import type { Sources } from "../../flow/open.ts";
import { type ArmsEntry, armsSchema, EXPERIMENT_FORMAT, experimentSchema } from "./schema.ts";

/** One of an experiment's flows, which may stand for many arms. */
export interface Entry extends Pick<Sources, "configs" | "flow" | "overrides"> {
  /** Undefined for a flow that is written in place, whose steps will name it. */
  readonly name: string | undefined;
  readonly written: Located<ArmsEntry>;
}

/** An experiment as it was asked for, by a file or on the command line. */
export interface Experiment {
  readonly description?: string;
  readonly entries: readonly Entry[];
  /** Paths or sections. Without any, the flows' own configs give the design. */
  readonly designs: readonly Located[];
  readonly seeds?: number;
  readonly baseline?: Located<string>;
  /** The files that define it, which nothing may overwrite. */
  readonly files: readonly string[];
}

/** A preset, a transform or a config file, on top of `configs`. */
export function namedEntry(
  flow: Located<string>,
  configs: readonly Located[],
  overrides: readonly Located[] = [],
): Entry {
  const common = { name: shortName(flow.value), overrides, written: flow.withValue({}) };
  return isConfigFile(flow.value)
    ? { ...common, configs: [...configs, flow.withValue({ extends: flow.value })] }
    : { ...common, configs, flow };
}

function shortName(flow: string): string {
  return isConfigFile(flow) ? basename(flow, extname(flow)) : flow;
}

/** Whether a file holds an experiment, rather than a config. */
export function isExperimentFile(file: string): boolean {
  if (!isConfigFile(file)) return false;
  const document = readDocument(file);
  return ["flows", "designs", "seeds"].some((key) => document.at(key).value !== undefined);
}

export function readExperiment(file: string): Experiment {
  const written = upgraded(readDocument(file), EXPERIMENT_FORMAT);
  const experiment = validateLayer(experimentSchema, written, "an experiment");
  const { description, seeds, baseline, flows, plugins, objective } = experiment.value;
  if (flows === undefined) throw experiment.error('An experiment needs "flows".');
  const [under, over] = [experiment.withValue({ plugins }), experiment.withValue({ objective })];
  return {
    description,
    entries: experiment
      .at("flows")
      .items<unknown>()
      .map((entry) =>
        typeof entry.value === "string"
          ? namedEntry(entry as Located<string>, [under], [over])
          : entryOf(entry, under, over),
      ),
    designs: experiment.at("designs").items<unknown>(),
    seeds,
    baseline: baseline === undefined ? undefined : experiment.at("baseline").withValue(baseline),
    files: [file],
  };
}

/** The experiment's objective lies over that of any preset, and under the entry's own. */
function entryOf(given: Located, under: Located, over: Located): Entry {
  const written = validateLayer(armsSchema, given, "an entry of flows");
  const { name, permute, ablate: _, vary: __, objective, ...config } = written.value;
  const overrides = [over, written.withValue({ objective })];
  if (config.extends !== undefined || config.flow !== undefined) {
    const configs = [under, written.withValue(config)];
    return { name: name ?? (config.extends && shortName(config.extends)), configs, overrides, written };
  }
  if (!Array.isArray(permute))
    throw written.error('An entry of flows needs "extends", "flow", or a list under "permute".');
  const configs = [under, written.withValue({ ...config, flow: permute })];
  return { name, configs, overrides, written: written.withValue({ ...written.value, permute: true }) };
}
