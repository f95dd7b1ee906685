import { token } from "../base/services.ts";

/** One pass of the Lagrangian loop over the drivers. */
export interface Sweep {
  /** From 0. */
  readonly index: number;
  /** How many the loop runs, unless it is interrupted. */
  readonly count: number;
}

export interface FinishedSweep extends Sweep {
  /** The candidates that it kept. */
  readonly kept: number;
  /** Whether it left the best design so far, which the loop will end on unless a later sweep does better. */
  readonly isBest: boolean;
}

/** How the loop reaches the plugins' hooks, which belong to the flow. */
export interface SweepHooks {
  beforeSweep(sweep: Sweep): Promise<void>;
  afterSweep(sweep: FinishedSweep): Promise<void>;
}
export const SweepHooks = token<SweepHooks>("SweepHooks");
