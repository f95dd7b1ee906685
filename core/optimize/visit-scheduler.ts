import { withRoom } from "../base/arrays.ts";
import type { PinId } from "../design/ids.ts";

/** A driver's flow must change by this factor to call for an early visit. */
const NOTABLE_CHANGE = 2;
const LONGEST_REST = 8;

/** Decides which drivers a sweep visits. One where nothing paid rests twice as long each time, unless its flow changes. */
export class VisitScheduler {
  private flowAtVisit: Float64Array = new Float64Array(0);
  private restLength: Uint8Array = new Uint8Array(0);
  private restLeft: Uint8Array = new Uint8Array(0);

  isDue(driver: PinId, flow: number): boolean {
    if (driver >= this.restLeft.length) {
      this.restLeft = withRoom(this.restLeft, driver + 1);
      this.restLength = withRoom(this.restLength, this.restLeft.length);
      this.flowAtVisit = withRoom(this.flowAtVisit, this.restLeft.length);
    }
    const isSteady =
      flow < NOTABLE_CHANGE * this.flowAtVisit[driver] && this.flowAtVisit[driver] < NOTABLE_CHANGE * flow;
    if (isSteady && this.restLeft[driver]-- > 0) return false;
    this.flowAtVisit[driver] = flow;
    return true;
  }

  visited(driver: PinId, isActive: boolean): void {
    this.restLength[driver] = isActive ? 0 : Math.min(2 * this.restLength[driver] + 1, LONGEST_REST);
    this.restLeft[driver] = this.restLength[driver];
  }
}
