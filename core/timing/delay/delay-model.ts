import { clamp } from "../../base/arrays.ts";
import { token } from "../../base/services.ts";
import type { Bound } from "../../design/ids.ts";
import type { Arc } from "../../design/library/cell.ts";
import type { LibraryTraits } from "../../design/library/library.ts";
import type { Table } from "../../design/library/table.ts";
import { RampResponse } from "./ramp-response.ts";

/** A wire whose resistance is below about this share of its driver's is treated as a lumped capacitance. */
const LUMPED_RESISTANCE_RATIO = 1e-3;

/**
 * The delay calculator, which turns loads and slews into delays. Its methods run in the timer's innermost loop, and
 * must be pure. A `transition` is `2 * inputEdge + outputEdge`, and is always one that the arc has.
 */
export interface DelayModel {
  /** The slew at a gate's output, given its whole load. */
  gateSlewNs(arc: Arc, transition: number, inputSlewNs: number, loadFf: number, bound: Bound): number;
  /** A gate's delay, given its effective capacitance. */
  gateDelayNs(arc: Arc, transition: number, inputSlewNs: number, loadFf: number, bound: Bound): number;
  /**
   * The factor on the driver's slew, from the arc that sets it, when it drives a wire with the resistance `nsPerFf`.
   */
  slewStretch(
    arc: Arc,
    transition: number,
    inputSlewNs: number,
    loadFf: number,
    slewNs: number,
    nsPerFf: number,
  ): number;
  /** The effective capacitance (Ceff) when `farFf` of `loadFf` lies behind a resistance, with time constant `tauNs`. */
  effectiveLoadFf(loadFf: number, farFf: number, tauNs: number, driverSlewNs: number): number;
  wireDelayNs(elmoreNs: number, driverSlewNs: number): number;
  sinkSlewNs(elmoreNs: number, driverSlewNs: number): number;
}
export const DelayModel = token<DelayModel>("DelayModel");

/** Liberty's tables, with closed forms for what resistive wire does to a ramp. */
export class NldmDelayModel implements DelayModel {
  /** The time that a ramp takes to reach half swing, for each unit of slew. */
  private readonly halfSwingPerSlew: number;
  /** The slew of a single pole's step response, for each unit of its time constant. */
  private readonly slewPerElmore: number;
  private readonly slewDerate: number;
  private readonly response: RampResponse;

  constructor({ slewLow, slewHigh, slewDerate }: LibraryTraits) {
    this.slewDerate = slewDerate;
    this.response = new RampResponse(slewLow, slewHigh);
    this.halfSwingPerSlew = slewDerate / (slewHigh - slewLow) / 2;
    this.slewPerElmore = Math.log((1 - slewLow) / (1 - slewHigh)) / slewDerate;
  }

  gateSlewNs(arc: Arc, transition: number, inputSlewNs: number, loadFf: number, bound: Bound): number {
    return Math.max((arc.slewNs[transition] as Table).at(inputSlewNs, loadFf, bound), 0);
  }

  gateDelayNs(arc: Arc, transition: number, inputSlewNs: number, loadFf: number, bound: Bound): number {
    return (arc.delayNs[transition] as Table).at(inputSlewNs, loadFf, bound);
  }

  slewStretch(
    arc: Arc,
    transition: number,
    inputSlewNs: number,
    loadFf: number,
    slewNs: number,
    nsPerFf: number,
  ): number {
    const table = arc.delayNs[transition] as Table;
    // The driver's resistance is the slope of its delay times ln 2, which is OpenSTA's convention.
    const driverNsPerFf = Math.LN2 * table.slopeAt(inputSlewNs, loadFf);
    // On a wire with almost no resistance, sign-off timers use the table's slew unchanged.
    const weight = clamp(nsPerFf / (LUMPED_RESISTANCE_RATIO * driverNsPerFf) - 0.5, 0, 1) || 0;
    return 1 + weight * (this.response.stretch((driverNsPerFf * loadFf) / (slewNs * this.slewDerate)) - 1);
  }

  /** Resistive shielding: only the charge that the far capacitance has taken by half swing counts. */
  effectiveLoadFf(loadFf: number, farFf: number, tauNs: number, driverSlewNs: number): number {
    if (tauNs === 0) return loadFf;
    const x = Math.max((driverSlewNs * this.halfSwingPerSlew) / tauNs, 1e-6);
    return loadFf - (farFf * (x > 20 ? 1 : 1 - Math.exp(-x))) / x;
  }

  /** A slow ramp is delayed by the whole Elmore time, and a step by ln 2 of it. */
  wireDelayNs(elmoreNs: number, driverSlewNs: number): number {
    if (elmoreNs === 0) return 0;
    const step = this.slewPerElmore * elmoreNs;
    const slowness = (driverSlewNs * driverSlewNs) / (driverSlewNs * driverSlewNs + step * step);
    return elmoreNs * (Math.LN2 + (1 - Math.LN2) * slowness);
  }

  sinkSlewNs(elmoreNs: number, driverSlewNs: number): number {
    if (elmoreNs === 0) return driverSlewNs;
    const step = this.slewPerElmore * elmoreNs;
    return Math.sqrt(driverSlewNs * driverSlewNs + step * step);
  }
}
