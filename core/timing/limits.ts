import { token } from "../base/services.ts";
import type { PinId } from "../design/ids.ts";
import type { CellPin } from "../design/library/cell.ts";

export interface LimitViolation {
  /** Slew is in ns, capacitance in fF. */
  readonly kind: "slew" | "capacitance" | "fanout";
  readonly pin: PinId;
  readonly value: number;
  readonly limit: number;
}

/**
 * The max slew, max capacitance and max fanout limits of the library and the constraints together. Each can be asked
 * for the pin of another size, or for that of a cell yet to be added, with `NONE` as the pin.
 */
export interface Limits {
  maxSlewNs(pin: PinId, cellPin?: CellPin): number;
  maxLoadFf(driver: PinId, cellPin?: CellPin): number;
  maxFanout(driver: PinId, cellPin?: CellPin): number;

  /** A sink's fanout load, which counts against its driver's max fanout. */
  fanoutLoad(sink: PinId): number;
  fanoutOf(driver: PinId): number;

  /** How far a driver's net is over its limits, as last timed: the sum of its worst excess of each kind, as fractions. */
  excessOf(driver: PinId): number;

  /** The `excessOf` a driver if it were `cellPin` and gave `slewNs`. */
  excessAs(driver: PinId, cellPin: CellPin | undefined, slewNs: number): number;

  /** Every violation on the nets that carry data. No step edits a clock net, so only reports check those. */
  violations(): LimitViolation[];
}
export const Limits = token<Limits>("Limits");
