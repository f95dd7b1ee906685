import type { Registry } from "../../flow/plugins/registry.ts";
import type { Run } from "../results.ts";

const ALWAYS_COMPARED = ["period", "tns", "area", "power", "wirelength", "cut"];
/** Lateness below this share of the input's period counts as that much, since a ratio of two near-zeros means nothing. */
const LEAST_LATENESS = 0.01;
/** Slacks, of which only the negative part is a cost. */
const SLACKS = ["tnsNs", "worstHoldSlackNs"];

/** What an experiment compares, by the metrics' keys in reports. */
export interface Measures {
  readonly metrics: readonly string[];
  /** The metrics that decide, in order. */
  readonly objective: readonly string[];
}

/** Worst slack has no ratio, and the achieved period stands in for it. Metrics that no run has are left out. */
export function measuresOf(minimize: readonly string[], registry: Registry, runs: readonly Run[]): Measures {
  const builtIn = (name: string): string => registry.metrics.meant(name, true);
  const keysOf = (names: readonly string[]): string[] => {
    const metrics = names.map((name) =>
      registry.metrics.get(name === builtIn("worstSlack") ? builtIn("period") : name),
    );
    return [...new Set(metrics.map(({ name, key }) => key ?? name))].filter((key) =>
      runs.some((run) => key in run.after),
    );
  };
  const objective = keysOf(minimize);
  return {
    metrics: [...keysOf([...ALWAYS_COMPARED.map(builtIn), ...minimize]), "seconds"],
    objective: objective.length > 0 ? objective : ["seconds"],
  };
}

/** A metric as a cost, of which less is better. NaN if the run lacks it. */
function amountOf(run: Run, metric: string): number {
  if (metric === "seconds") return run.steps.length > 0 ? run.seconds : Number.NaN;
  const value = run.after[metric] ?? Number.NaN;
  return SLACKS.includes(metric) ? Math.max(-value, LEAST_LATENESS * (run.before.periodNs ?? 0)) : value;
}

/** The logarithm of a metric, for any of one design's runs. Zero counts as half of the least that is not zero. */
export function logarithmOver(runs: readonly Run[], metric: string): (run: Run) => number {
  const positive = runs.map((run) => amountOf(run, metric)).filter((amount) => amount > 0);
  const least = positive.length === 0 ? 1 : positive.reduce((a, b) => Math.min(a, b)) / 2;
  return (run) => Math.log(Math.max(amountOf(run, metric), least));
}

/** As in a flow's objective, the period stops counting once the clock is met. */
export function decidingMetrics({ objective }: Measures, runs: readonly Run[]): readonly string[] {
  const isMet = runs.every(({ after }) => after.worstSlackNs >= 0);
  return isMet && objective.length > 1 ? objective.filter((metric) => metric !== "periodNs") : objective;
}
