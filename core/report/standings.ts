import type { Comparison, Results } from "../experiment/results.ts";
import { comparisonOf, decisionOf } from "../experiment/statistics/analysis.ts";

/** One arm against the reference. The reference's own has no comparisons. */
export interface Standing {
  readonly arm: string;
  /** In the order of the results' metrics. */
  readonly comparisons: readonly Comparison[];
  readonly decision: Comparison | undefined;
}

/** The arms, best first, against the baseline; or against the leader, if many arms were all compared with each other. */
export function standingsOf(results: Results): { reference: string; standings: Standing[] } {
  const { ranking, verdicts, metrics } = results;
  const reference = verdicts.length >= ranking.length ? ranking[0] : verdicts[0].a;
  const own = { ...results, comparisons: results.comparisons.filter(({ a, b }) => a === reference || b === reference) };
  const standings = ranking.map((arm) => ({
    arm,
    comparisons: metrics.flatMap((metric) => comparisonOf(own, reference, arm, metric) ?? []),
    decision: decisionOf(own, reference, arm),
  }));
  return { reference, standings };
}
