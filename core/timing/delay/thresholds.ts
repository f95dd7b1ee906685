/** What differs where the cells on a net come from libraries that measure edges differently. */
import type { Design } from "../../design/design.ts";
import { type PinId, RISE } from "../../design/ids.ts";
import type { Thresholds } from "../../design/library/cell.ts";

/** Ports take the first library's. */
function thresholdsAt(design: Design, pin: PinId): Thresholds {
  const own = design.isPort(pin) ? undefined : design.cellOf(design.instanceOf(pin)).thresholds;
  return own ?? (design.library.traits.thresholds as Thresholds);
}

/** The time for an edge to go from its driver's output threshold to a sink's input threshold, for each unit of slew. */
export function thresholdDelayPerSlew(design: Design, driver: PinId, sink: PinId, edge: number): number {
  const [from, to] = [thresholdsAt(design, driver), thresholdsAt(design, sink)];
  if (from === to) return 0;
  const { slewPerSwing } = design.library.traits.thresholds as Thresholds;
  return ((edge === RISE ? 1 : -1) * (to.input[edge] - from.output[edge])) / slewPerSwing[edge];
}

/** `set_clock_transition` gives the slew that indexes a register's tables, in whichever library they are. */
export function idealSlewScale(design: Design, pin: PinId, edge: number): number {
  const { slewPerSwing } = design.library.traits.thresholds as Thresholds;
  return slewPerSwing[edge] / thresholdsAt(design, pin).slewPerSwing[edge];
}
