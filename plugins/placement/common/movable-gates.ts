/** Which gates the timing-driven placers may move. */

import { type InstanceId, NONE, type Timer } from "tauten";
import { dataPinsOf } from "../../kit/pin-timing.ts";

/** A tree on more pins than this takes too long to rebuild for each place that a gate might take. */
const MAX_NET_PINS = 256;

/** Whether a gate may move, and its nets are ones whose delays we can foresee. */
export function isMovable(timer: Timer, gate: InstanceId): boolean {
  const { design } = timer;
  if (gate === NONE || !design.canMove(gate) || design.cellOf(gate).isMacro) return false;
  return dataPinsOf(timer, gate)
    .map((pin) => design.netOf(pin))
    .every((net) => net === NONE || (design.driverCountOf(net) === 1 && design.pinCountOf(net) <= MAX_NET_PINS));
}
