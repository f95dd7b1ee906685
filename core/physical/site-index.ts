import { IdSet, withRoom } from "../base/arrays.ts";
import { InputError } from "../base/errors.ts";
import { inject } from "../base/services.ts";
import { type InstanceId, NONE } from "../design/ids.ts";
import { FIXED, MIRROR_Y, type Row, type Spot, TURNED, UNPLACED } from "../design/layout/floorplan.ts";
import type { Cell } from "../design/library/cell.ts";
import { Design } from "../design/token.ts";
import { DensityBins } from "./density-bins.ts";

const MAX_SITES = 1 << 28;
const [CELL, OBSTACLE, FILLER] = [0, 1, 2];

/** A row, with the occupant of each of its sites. */
export class SiteRow {
  /** How many instances and blockages cover each site. */
  readonly users: Int32Array;
  /** @internal The exclusive or of the occupants' ids, each plus one. With one occupant, that identifies it. */
  readonly signatures: Int32Array;

  constructor(readonly row: Row) {
    this.users = new Int32Array(row.siteCount);
    this.signatures = new Int32Array(row.siteCount);
  }

  /** The instance that has the site to itself, or `NONE`. */
  occupant(site: number): InstanceId {
    return this.users[site] === 1 ? ((this.signatures[site] - 1) as InstanceId) : NONE;
  }

  /** The site that contains a coordinate. It may lie outside the row. */
  siteAt(xDbu: number): number {
    return Math.floor((xDbu - this.row.xDbu) / this.row.pitchDbu);
  }

  xDbuOf(site: number): number {
    return this.row.xDbu + site * this.row.pitchDbu;
  }

  sitesFor(widthDbu: number): number {
    return Math.ceil(widthDbu / this.row.pitchDbu);
  }

  /** The runs of sites that nothing covers, from left to right. */
  freeRuns(): [start: number, end: number][] {
    const runs: [number, number][] = [];
    for (let site = 0; site < this.row.siteCount; site++) {
      const start = site;
      while (this.users[site] === 0) site++;
      if (site > start) runs.push([start, site]);
    }
    return runs;
  }
}

/** Which sites are taken, and by what. It follows the design's edits, and copes with overlaps. */
export class SiteIndex {
  /** Ascending in y, then in x. */
  rows: readonly SiteRow[] = [];
  /** @internal */
  bins = new DensityBins([]);
  private tallestRowDbu = 0;
  private siteNames: ReadonlySet<string> = new Set();
  /** The box that each instance was last marked in: left, bottom, right, top. */
  private marked: Int32Array = new Int32Array(0);
  /** By instance: how its box counts in the bins. */
  private roles: Uint8Array = new Uint8Array(0);
  private readonly stale = new IdSet<InstanceId>();

  constructor(@inject(Design) readonly design: Design) {
    this.readFloorplan();
    design.subscribe({
      instanceChanged: (instance) => this.stale.add(instance),
      connectionChanged: () => {},
      floorplanChanged: () => this.readFloorplan(),
    });
  }

  private readFloorplan(): void {
    const { design } = this;
    this.marked.fill(0);
    const { rows = [], blockages = [] } = design.floorplan ?? {};
    if (rows.reduce((sum, row) => sum + row.siteCount, 0) > MAX_SITES) {
      throw new InputError(`The floorplan has more sites than the limit of ${MAX_SITES}.`);
    }
    this.rows = rows.toSorted((a, b) => a.yDbu - b.yDbu || a.xDbu - b.xDbu).map((row) => new SiteRow(row));
    this.tallestRowDbu = rows.reduce((tallest, row) => Math.max(tallest, row.heightDbu), 0);
    this.bins = new DensityBins(rows);
    this.siteNames = new Set(rows.map((row) => row.site));
    for (const box of blockages) this.cover(box.leftDbu, box.bottomDbu, box.rightDbu, box.topDbu, NONE, 1);
    for (const instance of design.instances()) this.stale.add(instance);
  }

  /** Applies the design's edits since the last call. Call it before reading `rows`. */
  sync(): void {
    const { design, stale } = this;
    this.marked = withRoom(this.marked, 4 * design.instanceIdLimit);
    this.roles = withRoom(this.roles, design.instanceIdLimit);
    while (stale.size > 0) {
      const instance = stale.pop();
      this.lift(instance);
      if (!design.hasInstance(instance) || design.statusOf(instance) === UNPLACED) continue;
      const { isCover, isMacro, isFiller } = design.cellOf(instance);
      if (isCover) continue;
      this.roles[instance] = isMacro ? OBSTACLE : isFiller ? FILLER : CELL;
      const { marked } = this;
      const at = 4 * instance;
      marked[at] = design.xDbu(instance);
      marked[at + 1] = design.yDbu(instance);
      marked[at + 2] = marked[at] + design.widthDbu(design.cellOf(instance), design.orientationOf(instance));
      marked[at + 3] = marked[at + 1] + design.heightDbu(design.cellOf(instance), design.orientationOf(instance));
      this.cover(marked[at], marked[at + 1], marked[at + 2], marked[at + 3], instance, 1);
    }
  }

  /** The peak placement density, over squares ten rows high. NaN for a design without rows of standard cells. */
  get peakDensity(): number {
    this.sync();
    return this.design.fabric === undefined ? this.bins.peak : Number.NaN;
  }

  /** @internal From now on, the legaliser fills no bin beyond the design's cap, or beyond what it now holds. */
  capDensity(): void {
    this.sync();
    this.bins.cap(this.design.maxDensity);
  }

  /** Frees an instance's sites until the next `sync`, so that a search can treat them as its own. */
  setAside(instance: InstanceId): void {
    this.lift(instance);
    this.stale.add(instance);
  }

  /** The index of the first row at or above `yDbu`. */
  firstRowFrom(yDbu: number): number {
    let low = 0;
    for (let high = this.rows.length; low < high; ) {
      const middle = (low + high) >> 1;
      if (this.rows[middle].row.yDbu < yDbu) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Whether the cell can have its lower left corner in the row. */
  accepts({ row }: SiteRow, cell: Cell): boolean {
    if (cell.site !== row.site && this.siteNames.has(cell.site)) return false;
    return this.design.heightDbu(cell) % row.heightDbu === 0;
  }

  /** Whether rows cover the box from `bottomDbu` to `topDbu`, with exactly `users` on each of its sites. */
  isCovered(leftDbu: number, bottomDbu: number, rightDbu: number, topDbu: number, users: number): boolean {
    let reachedDbu = bottomDbu;
    for (let index = this.firstRowFrom(bottomDbu); index < this.rows.length && reachedDbu < topDbu; index++) {
      const sites = this.rows[index];
      if (sites.row.yDbu > reachedDbu) return false;
      const first = sites.siteAt(leftDbu);
      const last = sites.siteAt(rightDbu - 1);
      if (sites.row.yDbu < reachedDbu || first < 0 || last >= sites.row.siteCount) continue;
      for (let site = first; site <= last; site++) if (sites.users[site] !== users) return false;
      reachedDbu += sites.row.heightDbu;
    }
    return reachedDbu >= topDbu;
  }

  /** @internal The first site of the free place for a cell that is nearest `xDbu` in a row, or −1 if none is within reach. */
  nearestGap(sites: SiteRow, cell: Cell, xDbu: number, reachDbu: number): number {
    const { pitchDbu, siteCount, yDbu, heightDbu } = sites.row;
    const widthDbu = this.design.widthDbu(cell);
    const topDbu = yDbu + this.design.heightDbu(cell);
    const width = Math.max(sites.sitesFor(widthDbu), 1);
    const wanted = (xDbu - sites.row.xDbu) / pitchDbu;
    let nearest = -1;
    let reach = reachDbu / pitchDbu;
    let freeRun = 0;
    for (
      let site = Math.max(Math.ceil(wanted - reach), 0);
      site < siteCount && site - width + 1 < wanted + reach;
      site++
    ) {
      freeRun = sites.users[site] === 0 ? freeRun + 1 : 0;
      const firstSite = site - width + 1;
      if (freeRun < width || Math.abs(firstSite - wanted) >= reach) continue;
      const leftDbu = sites.xDbuOf(firstSite);
      if (!this.isCovered(leftDbu, yDbu + heightDbu, leftDbu + widthDbu, topDbu, 0)) continue;
      reach = Math.abs(firstSite - wanted);
      nearest = firstSite;
    }
    return nearest;
  }

  /**
   * The position nearest a point, and within reach of it, at which a cell is legal with no neighbour pushed. It does
   * not `sync`, so the sites of instances that are set aside count as free.
   */
  nearestFreeSpot(cell: Cell, xDbu: number, yDbu: number, reachDbu: number): Spot | undefined {
    let nearest: Spot | undefined;
    let leastDbu = reachDbu;
    visitRowsOutward(this, yDbu, (sites, distanceDbu) => {
      if (distanceDbu >= leastDbu) return false;
      const { row } = sites;
      const orientation = row.orientation & MIRROR_Y;
      const isEvenHeight = (this.design.heightDbu(cell) / row.heightDbu) % 2 === 0;
      if (!this.accepts(sites, cell) || (isEvenHeight && orientation !== 0)) return true;
      const site = this.nearestGap(sites, cell, xDbu, leastDbu - distanceDbu);
      if (site < 0) return true;
      nearest = { xDbu: sites.xDbuOf(site), yDbu: row.yDbu, orientation };
      leastDbu = distanceDbu + Math.abs(nearest.xDbu - xDbu);
      return true;
    });
    return nearest;
  }

  /**
   * Whether the instance is on a row's sites, in the row's orientation, with no overlap. Macros and fixed cells need
   * only be placed.
   */
  isLegal(instance: InstanceId): boolean {
    this.sync();
    const { design, marked } = this;
    const cell = design.cellOf(instance);
    const orientation = design.orientationOf(instance);
    if (design.statusOf(instance) === UNPLACED) return false;
    if (design.statusOf(instance) === FIXED || cell.isMacro) return true;
    const at = 4 * instance;
    for (let index = this.firstRowFrom(marked[at + 1]); this.rows[index]?.row.yDbu === marked[at + 1]; index++) {
      const sites = this.rows[index];
      const site = sites.siteAt(marked[at]);
      if (site < 0 || site >= sites.row.siteCount || sites.xDbuOf(site) !== marked[at] || !this.accepts(sites, cell))
        continue;
      // A cell two rows high has the same rail at both ends, so either way up may suit it.
      const isEvenHeight = (design.heightDbu(cell) / sites.row.heightDbu) % 2 === 0;
      if ((orientation ^ sites.row.orientation) & (isEvenHeight ? TURNED : TURNED | MIRROR_Y)) continue;
      if (this.isCovered(marked[at], marked[at + 1], marked[at + 2], marked[at + 3], 1)) return true;
    }
    return false;
  }

  illegalInstances(): InstanceId[] {
    return this.design.instances().filter((instance) => !this.isLegal(instance));
  }

  private lift(instance: InstanceId): void {
    const { marked } = this;
    const at = 4 * instance;
    if (!(marked[at + 2] > marked[at])) return;
    this.cover(marked[at], marked[at + 1], marked[at + 2], marked[at + 3], instance, -1);
    marked[at + 2] = marked[at];
  }

  private cover(
    leftDbu: number,
    bottomDbu: number,
    rightDbu: number,
    topDbu: number,
    user: InstanceId,
    change: number,
  ): void {
    if (rightDbu <= leftDbu) return;
    const role = user === NONE ? OBSTACLE : this.roles[user];
    for (let index = this.firstRowFrom(bottomDbu - this.tallestRowDbu + 1); index < this.rows.length; index++) {
      const sites = this.rows[index];
      if (sites.row.yDbu >= topDbu) break;
      if (sites.row.yDbu + sites.row.heightDbu <= bottomDbu) continue;
      const last = Math.min(sites.siteAt(rightDbu - 1), sites.row.siteCount - 1);
      for (let site = Math.max(sites.siteAt(leftDbu), 0); site <= last; site++) {
        if (role !== FILLER) this.bins.count(sites.row, site, change, role === OBSTACLE);
        sites.users[site] += change;
        sites.signatures[site] ^= user + 1;
      }
    }
  }
}

/** Visits rows outward from `yDbu`, for as long as `visit`, given a row and its distance, returns true. */
export function visitRowsOutward(
  index: SiteIndex,
  yDbu: number,
  visit: (sites: SiteRow, distanceDbu: number) => boolean,
): void {
  const { rows } = index;
  let up = index.firstRowFrom(yDbu);
  let down = up - 1;
  while (up < rows.length || down >= 0) {
    const upDbu = up < rows.length ? rows[up].row.yDbu - yDbu : Infinity;
    const downDbu = down >= 0 ? yDbu - rows[down].row.yDbu : Infinity;
    if (!visit(upDbu <= downDbu ? rows[up++] : rows[down--], Math.min(upDbu, downDbu))) return;
  }
}
