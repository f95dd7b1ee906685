/** Lists of the pins and nets at an instance. They read the netlist alone. */
import { type Design, type InstanceId, type NetId, NONE, type PinId } from "tauten";

/** Inputs first, in the cell's order. */
export function pinsOf(design: Design, instance: InstanceId): PinId[] {
  return pinsBetween(design, instance, 0, design.cellOf(instance).pins.length);
}

export function inputsOf(design: Design, instance: InstanceId): PinId[] {
  return pinsBetween(design, instance, 0, design.cellOf(instance).inputCount);
}

export function outputsOf(design: Design, instance: InstanceId): PinId[] {
  const { inputCount, pins } = design.cellOf(instance);
  return pinsBetween(design, instance, inputCount, pins.length);
}

/** `NONE` for an open input. */
export function inputNetsOf(design: Design, instance: InstanceId): NetId[] {
  return inputsOf(design, instance).map((pin) => design.netOf(pin));
}

/** The sinks on a driver's net. An open output has none. */
export function fanoutOf(design: Design, driver: PinId): PinId[] {
  return design.netOf(driver) === NONE ? [] : design.sinksOf(design.netOf(driver));
}

export function hasPort(design: Design, net: NetId): boolean {
  return design.pinsOn(net).some((pin) => design.isPort(pin));
}

function pinsBetween(design: Design, instance: InstanceId, from: number, to: number): PinId[] {
  const pins: PinId[] = [];
  for (let index = from; index < to; index++) pins.push(design.pinOf(instance, index));
  return pins;
}
