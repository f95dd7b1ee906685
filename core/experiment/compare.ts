import { configAsWritten } from "../flow/config/config.ts";
import type { Arm } from "./definition/arms.ts";
import type { Study } from "./definition/study.ts";
import type { Lab } from "./lab.ts";
import { RESULTS_FORMAT_VERSION, type Results, type Run } from "./results.ts";
import { analyse } from "./statistics/analysis.ts";
import { measuresOf } from "./statistics/measures.ts";
import { PairedRuns } from "./statistics/paired-runs.ts";
import { summarize } from "./statistics/summary.ts";

export function seedsFrom(first: number, count: number): number[] {
  return Array.from({ length: count }, (_, offset) => first + offset);
}

/** The first arm's objective decides for all. */
export function pairRuns({ arms }: Study, runs: readonly Run[]): PairedRuns {
  const { config, registry } = arms[0].setup;
  return new PairedRuns(runs, measuresOf(config.objective.minimize, registry, runs));
}

/** A config that runs the arm on any design. */
export function configOfArm({ setup }: Arm): object {
  const { design: _, seed: __, outputs: ___, ...config } = configAsWritten(setup.config) as Record<string, unknown>;
  return config;
}

/** Runs some of a study's arms with some seeds, and compares them. By default, all of both. */
export async function compare(
  study: Study,
  lab: Pick<Lab, "run">,
  arms = study.arms,
  seeds = seedsFrom(study.firstSeed, study.seedCount),
): Promise<Results> {
  const runs = await lab.run(arms, seeds);
  const analysis = analyse(pairRuns(study, runs), study.baseline);
  return {
    formatVersion: RESULTS_FORMAT_VERSION,
    description: study.description,
    summary: summarize(analysis, runs),
    arms: arms.map((arm) => ({ name: arm.name, config: configOfArm(arm) })),
    designs: study.subjects.map(({ name, inputs }) => ({ name, inputs })),
    seeds,
    ...analysis,
    runs,
  };
}
