import { type InstanceId, NONE, type PinId, type Timer } from "tauten";

/** The instances that own some drivers, each once. */
export function ownersOf({ design }: Timer, drivers: readonly PinId[]): InstanceId[] {
  return [...new Set(drivers.map((driver) => design.instanceOf(driver)))].filter((instance) => instance !== NONE);
}

/** The instance of a driver if that is its last output, so that a sweep over drivers meets each instance once. */
export function gateEndingAt({ design }: Timer, driver: PinId): InstanceId {
  const instance = design.instanceOf(driver);
  return instance !== NONE && design.indexOf(driver) === design.cellOf(instance).pins.length - 1 ? instance : NONE;
}
