import { availableParallelism } from "node:os";
import { join } from "node:path";
import { stringify } from "../base/bundled/yaml.ts";
import { InputError } from "../base/errors.ts";
import { Budget } from "../experiment/budget.ts";
import { Store } from "../experiment/checkpoints/store.ts";
import { compare, configOfArm } from "../experiment/compare.ts";
import { type Experiment, isExperimentFile, namedEntry, readExperiment } from "../experiment/definition/experiment.ts";
import { prepareStudy, type Study } from "../experiment/definition/study.ts";
import type { Executor } from "../experiment/execution/job.ts";
import { ThreadExecutor } from "../experiment/execution/threads.ts";
import { explore } from "../experiment/explore.ts";
import { Lab } from "../experiment/lab.ts";
import type { Results } from "../experiment/results.ts";
import { counted } from "../experiment/statistics/summary.ts";
import { isConfigFile, Located } from "../flow/config/document.ts";
import { configFrom, inputsFrom } from "../flow/config/paths.ts";
import { sourcesOf } from "../flow/open.ts";
import { checkWritable, jsonText, writeFiles } from "../formats/write-files.ts";
import { comparisonsCsv, runsCsv } from "../report/csv.ts";
import { formatResults } from "../report/experiment-table.ts";
import { experimentPage } from "../report/html/experiment-page.ts";
import { type Environment, EXIT_DONE, EXIT_FAILED, note, print } from "./environment.ts";
import { type DesignFlags, ORIGIN, openOptionsOf } from "./flags.ts";
import { progressBar } from "./progress.ts";

interface ExperimentFlags extends Omit<DesignFlags, "design"> {
  readonly design?: readonly string[];
  readonly out: string;
  readonly seeds?: number;
  readonly seed?: number;
  readonly checkpoints?: string;
  readonly threads?: number;
  readonly queue?: string;
  readonly dryRun?: boolean;
  readonly runs?: number;
  readonly time?: number;
}

const RUNS_PER_DESIGN = 100;
const WINNER_FILE = "best.yaml";
const WRITERS: Readonly<Record<string, (results: Results, root: string) => string>> = {
  "results.json": jsonText,
  "results.csv": runsCsv,
  "comparisons.csv": comparisonsCsv,
  "report.html": experimentPage,
};

export async function runCompare(flows: string[], flags: ExperimentFlags, environment: Environment): Promise<number> {
  const study = await studyOf(flows, flags, false, environment);
  const { arms, subjects, seedCount } = study;
  const factors = [counted(arms.length, "arm"), counted(subjects.length, "design"), counted(seedCount, "seed")];
  note(`${factors.join(" × ")}: ${arms.length * subjects.length * seedCount} runs.`);
  if (!flags.dryRun)
    return finish(await inLab(study, flags, environment, (lab) => compare(study, lab)), flags, environment);
  print(arms.map(({ name }) => name).join("\n"));
  return EXIT_DONE;
}

export async function runExplore(flows: string[], flags: ExperimentFlags, environment: Environment): Promise<number> {
  const study = await studyOf(flows, flags, true, environment);
  const { runs = flags.time === undefined ? RUNS_PER_DESIGN * study.subjects.length : Infinity, time = Infinity } =
    flags;
  const [results, winner] = await inLab(study, flags, environment, (lab) =>
    explore(study, lab, new Budget(runs, time)),
  );
  const config = { ...configOfArm(winner), description: winner.name, design: study.subjects[0].design };
  return finish(results, flags, environment, [[WINNER_FILE, stringify(configFrom(flags.out, config))]]);
}

async function studyOf(
  flows: string[],
  flags: ExperimentFlags,
  isSearch: boolean,
  environment: Environment,
): Promise<Study> {
  const options = { ...openOptionsOf({ ...flags, design: undefined }), seed: flags.seed };
  const isFile = flows.length === 1 && isExperimentFile(flows[0]);
  if (isFile && flags.config !== undefined)
    throw new InputError("An experiment file takes no --config. Let its flows extend that config instead.");
  // As with `tauten run`, the folder's own config has no say in a flow that is a file.
  const config = flags.config ?? (flows.length > 0 && flows.every(isConfigFile) ? undefined : options.config);
  const { configs, overrides } = sourcesOf({ ...options, config }, ORIGIN);
  const entries = flows.map((flow) =>
    namedEntry(Located.of(flow, ORIGIN), isConfigFile(flow) && flags.config === undefined ? [] : configs),
  );
  const ownFlow = { name: "the flow", configs, overrides: [], written: Located.of({}, ORIGIN) };
  const written: Experiment = isFile
    ? readExperiment(flows[0])
    : {
        entries: flows.length > 0 ? entries : [ownFlow],
        designs: [],
        files: typeof config === "string" ? [config] : [],
      };
  const designs = flags.design?.map((file) => Located.of(file, ORIGIN)) ?? written.designs;
  const study = await prepareStudy(
    { ...written, designs, seeds: flags.seeds ?? written.seeds },
    { overrides, isSearch, onWarning: options.onWarning },
    await environment.host(),
  );
  checkWritable(flags.out, [...Object.keys(WRITERS), ...(isSearch ? [WINNER_FILE] : [])], study.files);
  return study;
}

/** Nothing is done about Ctrl-C: every finished run is already stored, and the same command resumes. */
async function inLab<Result>(
  study: Study,
  flags: ExperimentFlags,
  environment: Environment,
  work: (lab: Lab) => Promise<Result>,
): Promise<Result> {
  const store = new Store(flags.checkpoints ?? join(flags.out, "checkpoints"));
  const build = await environment.build();
  const plugins = new Map(study.arms.flatMap(({ setup }) => setup.pluginFiles).map((one) => [one.file, one]));
  const executor: Executor =
    flags.queue === undefined
      ? new ThreadExecutor(build, [...plugins.values()], flags.threads ?? availableParallelism())
      : await (await import("../experiment/execution/queue.ts")).QueueExecutor.open(flags.queue, note);
  const bar = await progressBar("{value} of {total} runs");
  const lab = new Lab(study.subjects, build.hash, executor, store, ({ runsFinished, runsAsked }, run) => {
    bar?.setTotal(runsAsked);
    bar?.update(runsFinished);
    if (bar === undefined && run !== undefined)
      note(`[${runsFinished}/${runsAsked}] ${run.arm} on ${run.design}, seed ${run.seed}: ${run.status}`);
  });
  bar?.start(1, 0);
  try {
    const result = await work(lab);
    bar?.stop();
    note(`Ran ${lab.tally.stagesRun} of ${counted(lab.tally.stagesAsked, "step")}; the rest were shared or stored.`);
    return result;
  } finally {
    bar?.stop();
    await executor.close();
  }
}

function finish(
  results: Results,
  { out }: ExperimentFlags,
  { root }: Environment,
  more: [string, string][] = [],
): number {
  const stored: Results = {
    ...results,
    arms: results.arms.map((arm) => ({ ...arm, config: configFrom(out, arm.config) })),
    designs: results.designs.map((design) => ({ ...design, inputs: inputsFrom(out, design.inputs) })),
  };
  const files = Object.entries(WRITERS).map(([name, write]): [string, string] => [name, write(stored, root)]);
  const paths = writeFiles(out, new Map([...files, ...more]));
  print(formatResults(results));
  note(`Wrote ${paths.join(", ")}.`);
  return results.runs.some(({ status }) => status === "failed") ? EXIT_FAILED : EXIT_DONE;
}
