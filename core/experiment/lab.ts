import { getOrCreate } from "../base/arrays.ts";
import { hashOf } from "../base/hash.ts";
import { stepsAsWritten } from "../flow/run/steps.ts";
import { type PluginVersion, versionOfPlugin } from "./checkpoints/code-version.ts";
import { keyOfCode, keysOfStages } from "./checkpoints/keys.ts";
import type { Store } from "./checkpoints/store.ts";
import type { Arm } from "./definition/arms.ts";
import type { Subject } from "./definition/subjects.ts";
import type { Executor, Job } from "./execution/job.ts";
import type { Run, RunResult } from "./results.ts";

/** One run, as it is planned. */
interface Trial {
  readonly arm: Arm;
  readonly subject: Subject;
  readonly seed: number;
  readonly code: Job["code"];
  /** For each number of stages done, the name of that work in the store. */
  readonly names: readonly string[];
}

/** How much was asked for, and how much of it had to be done. */
export interface Tally {
  runsAsked: number;
  runsFinished: number;
  stagesAsked: number;
  stagesRun: number;
}

/**
 * Runs arms on designs, and does no work twice. Where flows part ways, the first run to pass leaves a checkpoint, and
 * the others wait for it and start from there. So there are no more jobs than runs, and no more designs are read.
 */
export class Lab {
  readonly tally: Tally = { runsAsked: 0, runsFinished: 0, stagesAsked: 0, stagesRun: 0 };
  private readonly results = new Map<string, Promise<RunResult>>();
  /** For each checkpoint that a run is to leave, that run. */
  private readonly makers = new Map<string, Promise<unknown>>();
  private readonly pluginVersions = new Map<string, PluginVersion>();

  constructor(
    private readonly subjects: readonly Subject[],
    private readonly buildHash: string,
    private readonly executor: Executor,
    private readonly store: Store,
    private readonly onProgress: (tally: Tally, finished?: Run) => void,
  ) {}

  /** Every arm on every design with every seed. Checkpoints are also left for `kin`, which may be run later. */
  run(arms: readonly Arm[], seeds: readonly number[], kin = arms): Promise<Run[]> {
    const trials = this.trialsOf(arms, seeds);
    const forks = forksOf(kin === arms ? trials : this.trialsOf(kin, seeds));
    this.tally.runsAsked += trials.length;
    this.onProgress(this.tally);
    return Promise.all(
      trials.map(async (trial) => {
        const { arm, subject, seed, names } = trial;
        const result = await getOrCreate(this.results, names[names.length - 1], () => this.schedule(trial, forks));
        const run = { arm: arm.name, design: subject.name, seed, ...result };
        this.tally.runsFinished++;
        this.tally.stagesAsked += names.length - 1;
        this.onProgress(this.tally, run);
        return run;
      }),
    );
  }

  private trialsOf(arms: readonly Arm[], seeds: readonly number[]): Trial[] {
    return arms.flatMap((arm) => {
      const { config, pluginFiles } = arm.setup;
      const plugins = pluginFiles.map((one) => getOrCreate(this.pluginVersions, one.file, () => versionOfPlugin(one)));
      const code = { tauten: this.buildHash, plugins };
      const codeKey = keyOfCode(code);
      return this.subjects.flatMap((subject) =>
        seeds.map((seed) => {
          const names = keysOfStages(subject.key, { ...config, seed }).map((key) => `${key}-${codeKey}`);
          return { arm, subject, seed, code, names };
        }),
      );
    });
  }

  private async schedule(trial: Trial, forks: ReadonlySet<string>): Promise<RunResult> {
    const { names } = trial;
    const stored = this.store.readRun(names[names.length - 1]);
    if (stored !== undefined) return stored;
    const start = names.findLastIndex((name) => this.makers.has(name) || this.store.hasCheckpoint(name));
    const saveAt = names.flatMap((name, stage) => (stage > Math.max(start, 0) && forks.has(name) ? stage : []));
    const result = Promise.resolve(this.makers.get(names[start])).then(() => this.execute(trial, saveAt));
    for (const stage of saveAt) this.makers.set(names[stage], result);
    return result;
  }

  private async execute({ arm, subject, seed, code, names }: Trial, saveAt: number[]): Promise<RunResult> {
    const { store } = this;
    const { objective, flow } = arm.setup.config;
    // The run that was waited for may have crashed, so this takes the last checkpoint that is really there.
    let start = names.length;
    let packed: Uint8Array | undefined;
    while (packed === undefined && --start > 0) packed = store.readCheckpoint(names[start]);
    const blobs = new Map(subject.blobs);
    if (packed !== undefined) blobs.set(hashOf(packed), packed);
    const config = JSON.parse(JSON.stringify({ design: subject.design, seed, objective, flow: stepsAsWritten(flow) }));

    const job = { code, config, inputs: subject.inputs, from: packed && hashOf(packed), saveAt };
    const { run, checkpoints } = await this.executor.execute(job, blobs);
    this.tally.stagesRun += names.length - 1 - start;
    // A failure may be the machine's fault, so nothing of a failed run is kept for the next attempt.
    if (run.status === "failed") return run;
    for (const stage of saveAt) {
      const bytes = checkpoints.get(stage);
      if (bytes !== undefined) store.writeCheckpoint(names[stage], bytes);
    }
    store.writeRun(names[names.length - 1], run);
    return run;
  }
}

/** The names of the work after which some flows part ways, or one ends and another goes on. */
function forksOf(trials: readonly Trial[]): Set<string> {
  const next = new Map<string, string | undefined>();
  const forks = new Set<string>();
  for (const { names } of trials) {
    for (const [stage, name] of names.entries()) {
      if (next.has(name) && next.get(name) !== names[stage + 1]) forks.add(name);
      next.set(name, names[stage + 1]);
    }
  }
  return forks;
}
