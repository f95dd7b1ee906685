import type { Timer } from "tauten";
import { type CostModel, ratesOf } from "tauten/optimize";

/**
 * Terms without multipliers: a nanosecond of negative slack costs 1, an average cell costs `cellShare` of the clock's
 * period, and no gain in either is worth going far over an electrical limit.
 */
export function slackCostModel({ design, clockPeriodNs }: Timer, cellShare: number): CostModel {
  const periodNs = clockPeriodNs || 1;
  const rates = ratesOf(design, {
    cellNs: cellShare * periodNs,
    excessNs: 10 * periodNs,
    lateness: 1,
    slackFloorNs: 0,
  });
  return { rates, lambda: () => 0, slewPrice: () => 0 };
}
