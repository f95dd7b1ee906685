/** What the moves share that name their new gates outright, with no mapper. */
import type { MoveGenerator, PinId, Services } from "tauten";
import type { MappedGate } from "tauten/optimize";
import { type GateFamily, Gates } from "./gates.ts";
import { PricedWindows } from "./priced-windows.ts";
import type { Replacement } from "./replace.ts";

/** A move that proposes each of a rule's replacements at a driver. */
export function moveOf(rule: (root: PinId, windows: PricedWindows, gates: Gates) => Replacement[]) {
  return (services: Services): MoveGenerator => {
    const gates = new Gates(services);
    const windows = new PricedWindows(services, gates);
    return windows.moveOf((root) => rule(root, windows, gates));
  };
}

/** A family's gate on some signals, the most urgent first. Its inputs must all be symmetric. */
export function symmetricGate({ cell, classes }: GateFamily, signals: readonly number[]): MappedGate {
  return { cell, inputs: signals.map((_, input) => signals[classes[0].indexOf(input)]) };
}
