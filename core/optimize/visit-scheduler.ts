import { withRoom } from "../base/arrays.ts";
import type { PinId } from "../design/ids.ts";
import { BackOff } from "./back-off.ts";

/** A driver's λ must change by this factor to call for an early visit. */
const NOTABLE_CHANGE = 2;
const LONGEST_SKIP = 8;

/** Decides which drivers a sweep visits. A driver with no accepted move is skipped for a while, unless its λ changes. */
export class VisitScheduler {
  private readonly backOff = new BackOff(1, LONGEST_SKIP);
  private lambdaAtVisit: Float64Array = new Float64Array(0);

  isDue(driver: PinId, lambda: number): boolean {
    this.lambdaAtVisit = withRoom(this.lambdaAtVisit, driver + 1);
    const last = this.lambdaAtVisit[driver];
    if (lambda < NOTABLE_CHANGE * last && last < NOTABLE_CHANGE * lambda && this.backOff.skips(driver)) return false;
    this.lambdaAtVisit[driver] = lambda;
    return true;
  }

  /** An active driver is visited again in the next sweep. */
  visited(driver: PinId, isActive: boolean): void {
    this.backOff.record(driver, isActive);
  }
}
