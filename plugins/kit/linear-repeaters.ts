/** The core's models of drivers and repeaters as linear gates, for searches that ignore slew. */

import { type Cell, Limits, type Services, Timer } from "tauten";
import { type LinearDriver, modelRepeaters, type RepeaterLibrary } from "tauten/timing";
import type { LinearGate } from "./linear-gate.ts";

export interface LinearRepeater extends LinearGate {
  readonly inverts: boolean;
  readonly inputFf: number;
  readonly areaUm2: number;
}

/** The fit is only linear, so limits are approached no closer than this. */
const LIMIT_MARGIN = 0.9;

/** Charges a driver with the delay that its slew, beyond the nominal, causes next. A search can then ignore slew. */
export function linearGateOf(driver: LinearDriver, library: RepeaterLibrary, maxSlewNs: number): LinearGate {
  const slewNs = (driver.riseSlewNs + driver.fallSlewNs) / 2;
  const slewNsPerFf = (driver.riseSlewNsPerFf + driver.fallSlewNsPerFf) / 2;
  const steepestNsPerFf = Math.max(driver.riseSlewNsPerFf, driver.fallSlewNsPerFf, 1e-30);
  return {
    intrinsicNs: driver.delayNs(0) + library.delayPerSlew * (slewNs - library.nominalSlewNs),
    nsPerFf: driver.nsPerFf + library.delayPerSlew * slewNsPerFf,
    maxLoadFf: LIMIT_MARGIN * Math.min(driver.maxLoadFf, (maxSlewNs - slewNs) / steepestNsPerFf),
  };
}

export function repeaterLibraryOf(services: Services): RepeaterLibrary {
  const { design, local } = services.get(Timer);
  return modelRepeaters(design.library.repeaters, local.model, services.get(Limits));
}

export function linearRepeatersOf(
  library: RepeaterLibrary,
  maxSlewNs: (cell: Cell) => number = () => Infinity,
): LinearRepeater[] {
  return library.repeaters.map(({ cell, driver, inverts, inputFf, areaUm2 }) => {
    const { intrinsicNs, nsPerFf, maxLoadFf } = linearGateOf(driver, library, maxSlewNs(cell));
    return { intrinsicNs, nsPerFf, maxLoadFf, inverts, inputFf, areaUm2 };
  });
}
