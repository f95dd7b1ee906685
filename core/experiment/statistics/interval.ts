/**
 * The mean of paired differences on some designs, of which some may be far noisier than others. Two Student intervals
 * hold whatever the variances are. One pools all the differences, and so has many degrees of freedom. The other takes
 * the spread within each design, which disagreement between designs does not widen, and the degrees of freedom of one
 * design. Each gets half of the risk, and the narrower counts. Welch's rule would be too bold this far into the tails.
 */
import jStat from "jstat";

export interface Estimate {
  readonly mean: number;
  /** Infinite if there is only one difference. */
  readonly halfWidth: number;
  /** About how many differences from each design would keep zero out of the interval. Infinite if too many. */
  readonly samplesNeeded: number;
}

/** Samples are asked for until a true difference of the size seen would be found four times in five. */
const POWER_SIGMAS = 0.84;
const MOST_SAMPLES = 10_000;
/** What is assumed of a lone difference of logarithms, for want of anything to measure. */
const TYPICAL_VARIANCE = 0.01 ** 2;

export function meanOf(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

function varianceOf(values: readonly number[]): number {
  const mean = meanOf(values);
  return values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (values.length - 1);
}

/** `differences` has a list for each design, none of them empty. */
export type MeanEstimator = (differences: readonly (readonly number[])[]) => Estimate;

/** `risk` is the chance that an interval misses. Student's quantiles are slow to find, so the estimates share them. */
export function meanEstimator(risk: number): MeanEstimator {
  const quantiles: number[] = [];
  const quantileOf = (degrees: number): number => (quantiles[degrees] ??= jStat.studentt.inv(1 - risk / 4, degrees));
  return (differences) => estimateMean(differences, quantileOf);
}

function estimateMean(differences: readonly (readonly number[])[], quantileOf: (degrees: number) => number): Estimate {
  const all = differences.flat();
  const mean = meanOf(all);
  const counts = differences.map((samples) => samples.length);
  const fewest = Math.min(...counts);
  const pooled = all.length > 1 ? varianceOf(all) : TYPICAL_VARIANCE;
  const within =
    fewest > 1 ? (meanOf(differences.map((one) => one.length * varianceOf(one))) * counts.length) / all.length : pooled;

  function halfWidthOf(total: number, perDesign: number, extraSigmas: number): number {
    const student = (variance: number, degrees: number): number =>
      degrees < 1 ? Infinity : Math.sqrt(variance / total) * (quantileOf(degrees) + extraSigmas);
    return Math.min(student(pooled, total - 1), student(within, perDesign - 1));
  }

  let needed = Math.max(...counts) + 1;
  while (needed <= MOST_SAMPLES && halfWidthOf(needed * counts.length, needed, POWER_SIGMAS) >= Math.abs(mean))
    needed = Math.max(needed + 1, Math.round(1.15 * needed));
  return {
    mean,
    halfWidth: halfWidthOf(all.length, fewest, 0),
    samplesNeeded: needed > MOST_SAMPLES ? Infinity : needed,
  };
}
