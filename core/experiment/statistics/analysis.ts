import type { Comparison, PairVerdict, Results, Verdict } from "../results.ts";
import { type MeanEstimator, meanEstimator } from "./interval.ts";
import { decidingMetrics } from "./measures.ts";
import { type PairedRuns, TIE } from "./paired-runs.ts";

const CONFIDENCE = 0.95;

export type Analysis = Pick<Results, "metrics" | "objective" | "confidence" | "ranking" | "verdicts" | "comparisons">;

/**
 * Compares every two arms, or each with `baseline`. The risk of a false verdict is divided among all the pairs and all
 * the metrics (Bonferroni), so that it holds for the experiment as a whole.
 */
export function analyse(runs: PairedRuns, baseline?: string): Analysis {
  const { arms, measures } = runs;
  const pairs =
    baseline === undefined
      ? arms.flatMap((a, index) => arms.slice(index + 1).map((b) => [a, b]))
      : arms.filter((b) => b !== baseline).map((b) => [baseline, b]);
  const estimateMean = meanEstimator((1 - CONFIDENCE) / (pairs.length * measures.metrics.length));
  const byPair = pairs.map(([a, b]) => measures.metrics.map((metric) => compare(runs, a, b, metric, estimateMean)));
  const verdicts = byPair.map((comparisons) => verdictOf(runs, comparisons));
  const losses = new Map(arms.map((arm) => [arm, 0]));
  for (const { a, b, verdict } of verdicts) {
    const loser = verdict === "better" ? a : b;
    if (verdict !== "unresolved") losses.set(loser, (losses.get(loser) ?? 0) + 1);
  }
  // Means rank the arms, but one that nothing beats leads: a later metric may have decided where the first could not.
  const byMeans = runs.rank();
  const leader = byMeans.find((arm) => losses.get(arm) === 0 && runs.failuresOf(arm) === 0) ?? byMeans[0];
  const ranking = [leader, ...byMeans.filter((arm) => arm !== leader)];
  return { ...measures, confidence: CONFIDENCE, ranking, verdicts, comparisons: byPair.flat() };
}

function compare(runs: PairedRuns, a: string, b: string, metric: string, estimateMean: MeanEstimator): Comparison {
  const byDesign = runs.pairsOf(a, b);
  const differences = byDesign
    .map((pairs) => pairs.map(([x, y]) => runs.logarithmOf(y, metric) - runs.logarithmOf(x, metric)))
    .map((samples) => samples.filter(Number.isFinite))
    .filter((samples) => samples.length > 0);
  const failedPairs = byDesign.flat().filter((pair) => pair.some(({ status }) => status === "failed")).length;
  const counts = { pairs: differences.flat().length, failedPairs };
  if (differences.length === 0)
    return { a, b, metric, ratio: null, low: null, high: null, verdict: "unresolved", ...counts, runsNeeded: null };

  const { mean, halfWidth, samplesNeeded } = estimateMean(differences);
  const isClear = Math.abs(mean) > halfWidth + TIE;
  // An arm's surviving runs may be its lucky ones, so no verdict favours an arm that has failed.
  const isResolved = isClear && runs.failuresOf(mean < 0 ? b : a) === 0;
  const verdict: Verdict = isResolved ? (mean < 0 ? "better" : "worse") : "unresolved";
  const [low, high] = halfWidth < Infinity ? [Math.exp(mean - halfWidth), Math.exp(mean + halfWidth)] : [null, null];
  const canSettle = !isClear && Math.abs(mean) > TIE && samplesNeeded < Infinity;
  const runsNeeded = canSettle ? 2 * differences.length * samplesNeeded : null;
  return { a, b, metric, ratio: Math.exp(mean), low, high, verdict, ...counts, ...(isResolved ? {} : { runsNeeded }) };
}

function verdictOf(runs: PairedRuns, comparisons: readonly Comparison[]): PairVerdict {
  const { a, b } = comparisons[0];
  const deciding = decidingMetrics(runs.measures, [...runs.runsOf(a), ...runs.runsOf(b)]).flatMap((metric) =>
    comparisons.filter((comparison) => comparison.metric === metric),
  );
  // A clear difference ends the search even if failures withhold its verdict: a later metric must not overrule it.
  const isClear = ({ low, high }: Comparison): boolean => (low ?? 0) > 1 + TIE || (high ?? Infinity) < 1 - TIE;
  const { metric, verdict } = deciding.find(isClear) ?? deciding.find(({ runsNeeded }) => runsNeeded) ?? deciding[0];
  return { a, b, verdict, metric };
}

/** The comparison of `b` against `a`, whichever way round it was made. */
export function comparisonOf(
  { comparisons }: Pick<Results, "comparisons">,
  a: string,
  b: string,
  metric: string,
): Comparison | undefined {
  const found = comparisons.find(
    (one) => one.metric === metric && ((one.a === a && one.b === b) || (one.a === b && one.b === a)),
  );
  if (found === undefined || found.a === a) return found;
  const invert = (value: number | null): number | null => value && 1 / value;
  const verdict = ({ better: "worse", worse: "better", unresolved: "unresolved" } as const)[found.verdict];
  return { ...found, a, b, ratio: invert(found.ratio), low: invert(found.high), high: invert(found.low), verdict };
}

/** The comparison that gives the verdict on `b` against `a`, if the two were compared. */
export function decisionOf(analysis: Analysis, a: string, b: string): Comparison | undefined {
  const pair = analysis.verdicts.find((one) => (one.a === a && one.b === b) || (one.a === b && one.b === a));
  return pair && comparisonOf(analysis, a, b, pair.metric);
}
