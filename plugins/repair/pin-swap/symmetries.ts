import type { InstanceId, Timer } from "tauten";
import { cellSymmetriesOf, NO_SYMMETRIES, type Symmetries } from "../../kit/pin-symmetries.ts";
import { hasOnlyDataInputs } from "../../kit/pin-timing.ts";

/** What can be swapped on an instance: nothing unless it is a free gate with a live signal on every arc. */
export function symmetriesOf(timer: Timer, instance: InstanceId): Symmetries {
  const { design, local } = timer;
  const cell = design.cellOf(instance);
  const symmetries = cellSymmetriesOf(cell);
  if (symmetries.swaps.length === 0 || !design.canRemove(instance)) return NO_SYMMETRIES;
  return local.arcsOf(instance) === cell.arcs && hasOnlyDataInputs(timer, instance) ? symmetries : NO_SYMMETRIES;
}
