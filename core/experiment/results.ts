/** The content of `results.json`. */
import type { Metrics, StepReport } from "../flow/run/run-report.ts";

export const RESULTS_FORMAT_VERSION = 1;

/** What came of one flow on one design with one seed. */
export interface RunResult {
  /** A run has failed if one of its steps did, or if it came to no end. Then it has no metrics either. */
  readonly status: "done" | "failed";
  readonly error?: string;
  readonly before: Metrics;
  readonly after: Metrics;
  readonly worstEndpoint?: string;
  readonly steps: readonly Omit<StepReport, "before">[];
  /** The time of its steps, those that it shares with other runs included. */
  readonly seconds: number;
}

export interface Run extends RunResult {
  readonly arm: string;
  readonly design: string;
  readonly seed: number;
}

export type Verdict = "better" | "worse" | "unresolved";

/** One metric of arm `b` against arm `a`. What cannot be told is null. */
export interface Comparison {
  readonly a: string;
  readonly b: string;
  readonly metric: string;
  /** The geometric mean of b over a, and its confidence interval. Less is better. */
  readonly ratio: number | null;
  readonly low: number | null;
  readonly high: number | null;
  readonly verdict: Verdict;
  /** How many pairs of runs it rests on, and in how many a run failed. */
  readonly pairs: number;
  readonly failedPairs: number;
  /** If unresolved: about how many runs of the two arms together would settle it. Null if none are likely to. */
  readonly runsNeeded?: number | null;
}

/** Arm `b` against arm `a`, by the first of the objective's metrics that is resolved. */
export interface PairVerdict {
  readonly a: string;
  readonly b: string;
  readonly verdict: Verdict;
  /** The metric that decided, or else the one that would. */
  readonly metric: string;
}

export interface SearchRound {
  /** The seeds that this round added, on every design. */
  readonly seeds: readonly number[];
  /** The arms that ran in it, best first. */
  readonly ranking: readonly string[];
}

export interface Results {
  readonly formatVersion: number;
  readonly description?: string;
  /** The verdict, in words. */
  readonly summary: string;
  /** Those that were compared, each with a config that runs it. */
  readonly arms: readonly { readonly name: string; readonly config: object }[];
  readonly designs: readonly { readonly name: string; readonly inputs: Readonly<Record<string, string>> }[];
  /** The seeds on which the comparisons rest. */
  readonly seeds: readonly number[];
  readonly metrics: readonly string[];
  /** The metrics that decide, in order. */
  readonly objective: readonly string[];
  /** The chance that all the intervals hold together. */
  readonly confidence: number;
  /** The arms, best first. Only the verdicts say which differences are real. */
  readonly ranking: readonly string[];
  readonly verdicts: readonly PairVerdict[];
  readonly comparisons: readonly Comparison[];
  readonly runs: readonly Run[];
  /** From `explore`: its rounds, and the arm that it wrote as a config. */
  readonly search?: { readonly candidates: number; readonly rounds: readonly SearchRound[]; readonly winner: string };
}
