import type { Row } from "../design/layout/floorplan.ts";

/** A bin is a square of this many rows: about a hundred cells, and a few of a global router's tiles. */
const BIN_ROWS = 10;
/** Without a stated cap, bins may fill to this, or halfway from the design's utilisation to full if that is more. */
const USUAL_CAP = 0.9;

/** The placement density of each bin, in sites. Sites under macros and blockages do not count as capacity. */
export class DensityBins {
  private readonly room: Int32Array;
  private readonly used: Int32Array;
  private allowed: Float64Array | undefined;
  private readonly sizeDbu: number;
  private readonly columns: number;
  private readonly leftDbu: number;
  private readonly bottomDbu: number;
  private readonly wholeRoom: number;

  constructor(rows: readonly Row[]) {
    const least = (value: (row: Row) => number): number =>
      rows.reduce((low, row) => Math.min(low, value(row)), rows.length > 0 ? Infinity : 0);
    this.leftDbu = least((row) => row.xDbu);
    this.bottomDbu = least((row) => row.yDbu);
    const widthDbu = -least((row) => -row.xDbu - row.siteCount * row.pitchDbu) - this.leftDbu;
    const heightDbu = -least((row) => -row.yDbu) - this.bottomDbu;
    // Rows that lie far apart get larger bins rather than a vast grid.
    this.sizeDbu = Math.max(BIN_ROWS * least((row) => row.heightDbu), widthDbu / 2048, heightDbu / 2048, 1);
    this.columns = Math.floor(widthDbu / this.sizeDbu) + 1;
    this.room = new Int32Array(this.columns * (Math.floor(heightDbu / this.sizeDbu) + 1));
    this.used = new Int32Array(this.room.length);
    for (const row of rows) for (let site = 0; site < row.siteCount; site++) this.room[this.binOf(row, site)]++;
    this.wholeRoom = this.room.reduce((most, room) => Math.max(most, room), 0);
  }

  /** @internal */
  count(row: Row, site: number, change: number, isObstacle: boolean): void {
    if (isObstacle) this.room[this.binOf(row, site)] -= change;
    else this.used[this.binOf(row, site)] += change;
  }

  /** @internal The density of the fullest bin, leaving out slivers at edges. NaN without rows. */
  get peak(): number {
    const densities = Array.from(this.used, (used, bin) =>
      2 * this.room[bin] > this.wholeRoom ? used / this.room[bin] : 0,
    );
    return this.wholeRoom > 0 ? densities.reduce((a, b) => Math.max(a, b)) : Number.NaN;
  }

  /** @internal Sets the cap. A bin that is above it already may stay as full as it is. */
  cap(maxDensity: number | undefined): void {
    const sum = (values: Int32Array): number => values.reduce((a, b) => a + b, 0);
    const density = maxDensity ?? Math.max(USUAL_CAP, (1 + sum(this.used) / sum(this.room)) / 2);
    this.allowed = Float64Array.from(this.room, (room, bin) => Math.max(density * room, this.used[bin]));
  }

  /** @internal The capacity under the density cap, divided by the sites in use. */
  get headroom(): number {
    const used = this.used.reduce((a, b) => a + b, 0);
    return this.allowed === undefined || used === 0 ? Infinity : this.allowed.reduce((a, b) => a + b, 0) / used;
  }

  /** @internal Whether the bins stay within the cap if all the free sites of a stretch are taken. */
  admits(row: Row, users: ArrayLike<number>, fromSite: number, toSite: number): boolean {
    const { allowed, used } = this;
    if (allowed === undefined) return true;
    for (let site = fromSite, lastBin = -1, added = 0; site < toSite; site++) {
      if (users[site] !== 0) continue;
      const bin = this.binOf(row, site);
      added = bin === lastBin ? added + 1 : 1;
      lastBin = bin;
      if (used[bin] + added > allowed[bin]) return false;
    }
    return true;
  }

  /** By bin: how many more sites the cap allows. It is a copy, for a placer that keeps its own account. */
  spareSites(): Float64Array {
    return Float64Array.from(this.used, (used, bin) => Math.floor(this.allowed?.[bin] ?? Infinity) - used);
  }

  binOf({ xDbu, yDbu, pitchDbu }: Row, site: number): number {
    const column = Math.floor((xDbu + site * pitchDbu - this.leftDbu) / this.sizeDbu);
    return Math.floor((yDbu - this.bottomDbu) / this.sizeDbu) * this.columns + column;
  }
}
