import type { Design, Rates, Tariff, Timer } from "tauten";

/** The mean area of a design's gates and registers. */
function cellAreaUm2(design: Design): number {
  const counts = (isCounted: boolean): number => Number(isCounted);
  return (
    design.total((cell) => cell.areaUm2 * counts(cell.arcs.length > 0 && !cell.isMacro)) /
      design.total((cell) => counts(cell.arcs.length > 0 && !cell.isMacro)) || 1
  );
}

/**
 * Terms without multipliers: a nanosecond of slack below `slackFloorNs` costs 1, an average cell's area costs
 * `cellPriceNs`, and no gain in either is worth going far over an electrical limit.
 */
export function slackTariff({ design, clockPeriodNs }: Timer, slackFloorNs: number, cellPriceNs: number): Tariff {
  const areaUm2 = cellAreaUm2(design);
  const rates: Rates = {
    areaNsPerUm2: cellPriceNs / areaUm2,
    wireNsPerUm: (0.1 * cellPriceNs) / Math.sqrt(areaUm2),
    excessNs: 10 * (clockPeriodNs || 1),
    lateness: 1,
    slackFloorNs,
  };
  return { rates, flow: () => 0, slewPrice: () => 0 };
}
