/** Conditions that a transform adds to the judge's, since a shorter period can hide harm elsewhere. */
import type { Limits, Timer } from "tauten";
import type { Judge } from "tauten/optimize";

/** Whether the design is still within some limit. */
export type Guard = () => boolean;

/** Total negative slack is no worse than `floorNs`, which by default is what it is now. */
export function tnsGuard(timer: Timer, floorNs = timer.tnsNs): Guard {
  return () => timer.tnsNs >= floorNs;
}

/** There are no more slew, capacitance and fanout violations than now. */
export function violationGuard(limits: Limits): Guard {
  const count = limits.violations().length;
  return () => limits.violations().length <= count;
}

/**
 * The most that a metric may become: the flow's limit on it, and no more than a share `increase` above its present
 * value. One that is already over the limit may stay as it is.
 */
export function capOf(judge: Judge, metric: string, present: number, increase = Infinity): number {
  const ceiling = Math.max(judge.ceilingOf(metric), present);
  return increase === Infinity ? ceiling : Math.min((1 + increase) * present, ceiling);
}
