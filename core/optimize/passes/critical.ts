import { Type } from "../../base/bundled/typebox.ts";
import type { Random } from "../../base/random.ts";
import type { PinId } from "../../design/ids.ts";
import type { Timer } from "../../timing/timer.ts";

export const epsilonOption = Type.Number({
  minimum: 0,
  default: 0.05,
  description: "How close to the worst slack a pin must be to count as critical, as a share of the period.",
});

/** The slack below which a pin is ε-critical. Nothing that meets its clock is. */
export function criticalSlackNs(timer: Timer, epsilon: number): number {
  return timer.worstSlackNs < 0 ? Math.min(timer.worstSlackNs + epsilon * timer.periodNs, 0) + 1e-12 : -Infinity;
}

/** The ε-critical drivers, in a topological order that `random` varies. It leaves `timer.local` exact. */
export function criticalDrivers(timer: Timer, epsilon: number, random?: Random): PinId[] {
  const thresholdNs = criticalSlackNs(timer, epsilon);
  timer.update();
  return timer
    .topologicalOrder(random)
    .filter((driver) => timer.local.carriesData(driver) && timer.local.slackNs(driver) < thresholdNs);
}
