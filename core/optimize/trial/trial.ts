import { token } from "../../base/services.ts";
import type { InstanceId, PinId } from "../../design/ids.ts";
import type { Judge } from "../judge.ts";
import type { Rates } from "../price/rates.ts";
import type { Candidate, CandidateEdit } from "./candidate.ts";

export interface TrialOptions {
  /** Lets plugins veto a candidate that would be kept. Leave it out within an edit that the judge will see anyway. */
  readonly judge?: Judge;
  /** Prices at these rates and without multipliers, so that timing counts only by slack. */
  readonly slackRates?: Rates;
}

export interface TrialOutcome {
  /** How many candidates were applied and priced. */
  readonly tried: number;
  readonly isKept: boolean;
  /** What the one that was kept took off the price, or 0. */
  readonly gainNs: number;
}

/** The one way to try a change: apply it, retime around it, price it, and keep or undo it. */
export interface Trial {
  /**
   * Keeps at most one of some alternatives. If all have estimates, the best few are tried in turn until one pays.
   * Otherwise all are tried, and the one that gains most is kept. Local timing and prices are up to date afterwards.
   */
  keepBest(candidates: readonly Candidate[], options?: TrialOptions): TrialOutcome;
  /** What a candidate would take off the price, or −∞ if it does not fit. The design is left as it was. */
  gainOf(candidate: Candidate, options?: TrialOptions): number;
  /**
   * Only makes an edit, for a search with its own test of what to keep. Returns the gates that it made or changed, each
   * after those that feed it. Undefined if one fits nowhere, and the caller must then roll back.
   */
  apply(edit: CandidateEdit): InstanceId[] | undefined;
  /** Retimes and reprices those of some drivers that still exist. Returns them, each after those that feed it. */
  settle(drivers: Iterable<PinId>): PinId[];
}
export const Trial = token<Trial>("Trial");
