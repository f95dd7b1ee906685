import { type InstanceId, NONE, type PinId, type Timer, Type } from "tauten";

export const epsilonOption = Type.Number({
  minimum: 0,
  default: 0.05,
  description: "How close to the worst slack a pin must be to count as critical, as a share of the period.",
});

export function passesOption(fallback: number) {
  return Type.Integer({ minimum: 1, default: fallback, description: "The most passes over the design." });
}

/** The slack below which a pin is ε-critical. Nothing that meets its clock is. */
export function criticalSlackNs(timer: Timer, epsilon: number): number {
  return timer.worstSlackNs < 0 ? Math.min(timer.worstSlackNs + epsilon * timer.periodNs, 0) + 1e-12 : -Infinity;
}

/** The ε-critical drivers, in topological order. It leaves `timer.local` exact. */
export function criticalDrivers(timer: Timer, epsilon: number): PinId[] {
  const thresholdNs = criticalSlackNs(timer, epsilon);
  timer.update();
  return timer
    .topologicalOrder()
    .filter((driver) => timer.local.carriesData(driver) && timer.local.slackNs(driver) < thresholdNs);
}

/** The instances that own some drivers, each once. */
export function ownersOf({ design }: Timer, drivers: readonly PinId[]): InstanceId[] {
  return [...new Set(drivers.map((driver) => design.instanceOf(driver)))].filter((instance) => instance !== NONE);
}

/** The instance of a driver if that is its last output, so that a sweep over drivers meets each instance once. */
export function gateEndingAt({ design }: Timer, driver: PinId): InstanceId {
  const instance = design.instanceOf(driver);
  return instance !== NONE && design.indexOf(driver) === design.cellOf(instance).pins.length - 1 ? instance : NONE;
}
