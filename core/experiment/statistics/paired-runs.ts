import { getOrCreate } from "../../base/arrays.ts";
import type { Run } from "../results.ts";
import { meanOf } from "./interval.ts";
import { decidingMetrics, logarithmOver, type Measures } from "./measures.ts";

/** Logarithms closer than this are the same, as costs are to the objective. */
export const TIE = 1e-9;

function groupBy(runs: readonly Run[], key: "arm" | "design"): Map<string, Run[]> {
  const groups = new Map<string, Run[]>();
  for (const run of runs) getOrCreate(groups, run[key], () => []).push(run);
  return groups;
}

/** Runs, by arm, design and seed. */
export class PairedRuns {
  readonly arms: readonly string[];
  private readonly byArm: ReadonlyMap<string, readonly Run[]>;
  private readonly byDesign: ReadonlyMap<string, readonly Run[]>;
  private readonly logarithms = new Map<string, (run: Run) => number>();

  constructor(
    readonly runs: readonly Run[],
    readonly measures: Measures,
  ) {
    this.byArm = groupBy(runs, "arm");
    this.byDesign = groupBy(runs, "design");
    this.arms = [...this.byArm.keys()];
  }

  runsOf(arm: string): readonly Run[] {
    return this.byArm.get(arm) ?? [];
  }

  failuresOf(arm: string): number {
    return this.runsOf(arm).filter(({ status }) => status === "failed").length;
  }

  /** For each design, the runs of two arms that have the same seed. */
  pairsOf(a: string, b: string): [Run, Run][][] {
    const partners = new Map(this.runsOf(b).map((run) => [`${run.seed} ${run.design}`, run]));
    return [...groupBy(this.runsOf(a), "design").values()].map((runs) =>
      runs.flatMap((run): [Run, Run][] => {
        const partner = partners.get(`${run.seed} ${run.design}`);
        return partner === undefined ? [] : [[run, partner]];
      }),
    );
  }

  /** NaN if the run lacks the metric. */
  logarithmOf(run: Run, metric: string): number {
    const create = () => logarithmOver(this.byDesign.get(run.design) ?? [], metric);
    return getOrCreate(this.logarithms, `${metric} ${run.design}`, create)(run);
  }

  /** The arms by their means, whether or not they truly differ. Failures count first, and then the objective's order. */
  rank(): string[] {
    const metrics = decidingMetrics(this.measures, this.runs);
    const meanOn = (arm: string, metric: string): number =>
      meanOf(this.runsOf(arm).flatMap((run) => [this.logarithmOf(run, metric)].filter(Number.isFinite)));
    return this.arms
      .map((arm) => ({ arm, costs: [this.failuresOf(arm), ...metrics.map((metric) => meanOn(arm, metric))] }))
      .sort((a, b) => a.costs.map((cost, i) => cost - b.costs[i]).find((gap) => Math.abs(gap) > TIE) ?? 0)
      .map(({ arm }) => arm);
  }
}
