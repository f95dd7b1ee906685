/** What the timer and the prices say of single pins. All of it reads `timer.local`, and updates nothing. */

import { FALL, type InstanceId, type PinId, RISE, type Timer } from "tauten";
import type { Prices } from "tauten/optimize";
import type { LocalTiming } from "tauten/timing";
import { inputsOf, pinsOf } from "./pins.ts";

/** The later of the rising and the falling arrival. */
export function latestArrivalNs(timing: Pick<LocalTiming, "arrivalNs">, pin: PinId): number {
  return Math.max(timing.arrivalNs(pin, RISE), timing.arrivalNs(pin, FALL));
}

export function meanLoadFf(local: LocalTiming, driver: PinId): number {
  return (local.loadFf(driver, RISE) + local.loadFf(driver, FALL)) / 2;
}

/** The pin's Lagrange multiplier, for both edges together. */
export function totalLambda(prices: Prices, pin: PinId): number {
  return prices.lambda(pin, RISE) + prices.lambda(pin, FALL);
}

/** An instance's pins, without those of clocks and constants. */
export function dataPinsOf({ design, local }: Timer, instance: InstanceId): PinId[] {
  return pinsOf(design, instance).filter((pin) => local.carriesData(pin));
}

/** Whether no input is open, a constant or a clock. */
export function hasOnlyDataInputs({ design, local }: Timer, instance: InstanceId): boolean {
  for (let index = 0; index < design.cellOf(instance).inputCount; index++)
    if (!local.carriesData(design.pinOf(instance, index))) return false;
  return true;
}

/** The drivers of the inputs of a driver's gate. */
export function faninsOf({ design, local }: Timer, driver: PinId): PinId[] {
  return inputsOf(design, design.instanceOf(driver)).map((pin) => local.driverOf(pin));
}

/** Sorts drivers so that each comes after those that feed it. */
export function byLevel({ local }: Timer, drivers: Iterable<PinId>): PinId[] {
  return [...drivers].sort((a, b) => local.levelOf(a) - local.levelOf(b));
}
