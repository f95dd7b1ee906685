import { withRoom } from "../base/arrays.ts";
import type { PinId } from "../design/ids.ts";

/** Exponential back-off for each driver: after every failure in a row, it is skipped for about twice as many visits. */
export class BackOff {
  private lengths: Uint8Array = new Uint8Array(0);
  private left: Uint8Array = new Uint8Array(0);

  constructor(
    private readonly firstSkip: number,
    private readonly longestSkip: number,
  ) {}

  /** Counts a visit, and says whether to skip it. */
  skips(driver: PinId): boolean {
    if (driver >= this.left.length || this.left[driver] === 0) return false;
    this.left[driver]--;
    return true;
  }

  record(driver: PinId, isSuccess: boolean): void {
    this.lengths = withRoom(this.lengths, driver + 1);
    this.left = withRoom(this.left, driver + 1);
    const doubled = Math.max(2 * this.lengths[driver] + 1, this.firstSkip);
    this.left[driver] = this.lengths[driver] = isSuccess ? 0 : Math.min(doubled, this.longestSkip);
  }
}
