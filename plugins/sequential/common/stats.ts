import type { Design } from "tauten";
import type { RetimingPlan } from "tauten/retiming";

const MAX_NAMES = 8;

export function registerCountOf(design: Design): number {
  return design.total((cell) => Number(cell.storage !== undefined));
}

/** For a step's statistics: the period that has no initial state, and why, if there is one. */
export function preventionOf(plan: RetimingPlan | undefined): { stopped?: string; preventedPeriod?: number } {
  if (plan?.prevented === undefined) return {};
  const { period, registers } = plan.prevented;
  const more = registers.length > MAX_NAMES ? ` and ${registers.length - MAX_NAMES} more` : "";
  const names = `${registers.slice(0, MAX_NAMES).join(", ")}${more}`;
  return {
    stopped: `a period of ${Number(period.toPrecision(4))} has no initial state, given the values of ${names}`,
    preventedPeriod: period,
  };
}
