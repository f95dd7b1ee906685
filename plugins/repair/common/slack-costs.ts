import { type Services, Timer } from "tauten";
import { type CostModel, PriceTerms, ratesOf } from "tauten/optimize";

/**
 * Costs without multipliers: a nanosecond of negative slack costs 1, an average cell costs `cellShare` of the clock's
 * period, and no gain in either is worth going far over an electrical limit.
 */
export function slackCostModel(services: Services, cellShare: number): CostModel {
  const { design, clockPeriodNs } = services.get(Timer);
  const terms = services.get(PriceTerms);
  const periodNs = clockPeriodNs || 1;
  const rates = ratesOf(design, {
    cellNs: cellShare * periodNs,
    excessNs: 10 * periodNs,
    lateness: 1,
    slackFloorNs: 0,
  });
  return { rates, lambda: () => 0, slewPrice: () => 0, ofCell: (cell) => terms.ofCell(cell, rates) };
}
