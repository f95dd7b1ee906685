import type { InstanceId } from "tauten";
import { MIRROR_X, MIRROR_Y, type Spot } from "tauten/design";
import type { SiteIndex, SiteRow } from "tauten/physical";
import { X, Y } from "../common/hypergraph.ts";
import type { Movables } from "../common/movables.ts";

/** What a site can hold, besides a node. */
export const FREE = -1;
const BLOCKED = -2;

/** The most neighbours that are pushed to each side to make a gap. */
const MOST_PUSHED = 4;

/** The row in which an instance stands, if it is legal and one row high. */
export function rowOf(index: SiteIndex, instance: InstanceId): number | undefined {
  const { design } = index;
  if (!index.isLegal(instance) || design.cellOf(instance).widthUm === 0) return undefined;
  for (
    let row = index.firstRowFrom(design.yDbu(instance));
    index.rows[row]?.row.yDbu === design.yDbu(instance);
    row++
  ) {
    const sites = index.rows[row];
    const isOneRowHigh = design.heightDbu(design.cellOf(instance)) === sites.row.heightDbu;
    if (isOneRowHigh && sites.occupant(sites.siteAt(design.xDbu(instance))) === instance) return row;
  }
  return undefined;
}

/** A legal placement of nodes on sites, apart from the design, in which a few nodes can be moved and moved back cheaply. */
export class Rows {
  readonly sites: readonly SiteRow[];
  /** By row and site: a node, `FREE` or `BLOCKED`. */
  readonly owners: readonly Int32Array[];
  /** By node. A lifted node keeps its last row and site. */
  readonly row: Int32Array;
  readonly site: Int32Array;
  readonly isMirrored: Uint8Array;
  /** By node: whether any `commit` has covered it. */
  readonly hasMoved: Uint8Array;
  /** By `2 * node + axis`. A sign is −1 if the node is mirrored against how it stands in the design. */
  readonly centresUm: Float64Array;
  readonly signs: Int8Array;
  /** The nodes that have been lifted since the last `commit` or `undo`, each with its row, site and mirroring. */
  readonly lifted: Int32Array = new Int32Array(4 * 64);
  liftedCount = 0;
  private readonly isLifted: Uint8Array;
  private readonly widthsDbu: Int32Array;
  private readonly orientations: Uint8Array;
  private readonly umPerDbu: number;
  /** By density bin, as of the last `commit`. */
  private readonly spareSites: Float64Array;

  /** Every one of `movables` must have a `rowOf`. */
  constructor(
    private readonly index: SiteIndex,
    private readonly movables: Movables,
  ) {
    const { design, instances } = movables;
    index.sync();
    this.sites = index.rows;
    this.spareSites = index.bins.spareSites();
    this.umPerDbu = 1 / design.dbuPerUm;
    this.owners = index.rows.map(({ users }) => users.map((count) => (count === 0 ? FREE : BLOCKED)));
    [this.row, this.site, this.widthsDbu] = [0, 1, 2].map(() => new Int32Array(instances.length));
    [this.isMirrored, this.hasMoved, this.isLifted, this.orientations] = [0, 1, 2, 3].map(
      () => new Uint8Array(instances.length),
    );
    this.centresUm = new Float64Array(2 * instances.length);
    this.signs = new Int8Array(2 * instances.length).fill(1);
    movables.visit((instance, node) => {
      const row = rowOf(index, instance) as number;
      this.widthsDbu[node] = design.widthDbu(design.cellOf(instance));
      this.orientations[node] = design.orientationOf(instance);
      this.put(node, row, this.sites[row].siteAt(design.xDbu(instance)), design.orientationOf(instance) & MIRROR_X);
    });
  }

  /** In sites of the row. */
  widthOf(node: number, row: number): number {
    return this.sites[row].sitesFor(this.widthsDbu[node]);
  }

  heightUm(node: number): number {
    return this.movables.sizesUm[2 * node + Y];
  }

  accepts(row: number, node: number): boolean {
    const { site, heightDbu } = this.sites[this.row[node]].row;
    return this.sites[row].row.heightDbu === heightDbu && this.sites[row].row.site === site;
  }

  /** The first row at or above a height. */
  rowFrom(yUm: number): number {
    return this.index.firstRowFrom(yUm / this.umPerDbu);
  }

  siteAt(row: number, xUm: number): number {
    return this.sites[row].siteAt(xUm / this.umPerDbu);
  }

  ownerAt(row: number, site: number): number {
    return site >= 0 && site < this.owners[row].length ? this.owners[row][site] : BLOCKED;
  }

  spotOf(node: number): Spot {
    const sites = this.sites[this.row[node]];
    const orientation = (sites.row.orientation & MIRROR_Y) | this.isMirrored[node];
    return { xDbu: sites.xDbuOf(this.site[node]), yDbu: sites.row.yDbu, orientation };
  }

  /** Frees the node's sites. */
  lift(node: number): void {
    this.mark(node, FREE);
    if (this.isLifted[node] === 1) return;
    const at = 4 * this.liftedCount++;
    this.isLifted[node] = 1;
    this.lifted[at] = node;
    this.lifted[at + 1] = this.row[node];
    this.lifted[at + 2] = this.site[node];
    this.lifted[at + 3] = this.isMirrored[node];
  }

  /** Puts a lifted node on free sites. */
  put(node: number, row: number, site: number, isMirrored: number = this.isMirrored[node]): void {
    const sites = this.sites[row];
    this.row[node] = row;
    this.site[node] = site;
    this.isMirrored[node] = isMirrored;
    this.centresUm[2 * node + X] = sites.xDbuOf(site) * this.umPerDbu + this.movables.sizesUm[2 * node + X] / 2;
    this.centresUm[2 * node + Y] = sites.row.yDbu * this.umPerDbu + this.movables.sizesUm[2 * node + Y] / 2;
    this.signs[2 * node + X] = (isMirrored ^ this.orientations[node]) & MIRROR_X ? -1 : 1;
    this.signs[2 * node + Y] = (sites.row.orientation ^ this.orientations[node]) & MIRROR_Y ? -1 : 1;
    this.mark(node, node);
  }

  /** Puts a lifted node as near a site as it can, pushing neighbours aside. False, with no change, if there is no room. */
  insert(node: number, row: number, wanted: number): boolean {
    const width = this.widthOf(node, row);
    let split = Math.min(Math.max(wanted + (width >> 1), 0), this.owners[row].length);
    const straddler = this.ownerAt(row, split);
    if (straddler >= 0) {
      const across = this.widthOf(straddler, row);
      split = this.site[straddler] + (2 * (split - this.site[straddler]) > across ? across : 0);
    }
    // It takes the gap that is there if that will do, and otherwise pushes as few neighbours as it must.
    for (let pushed = 0; pushed <= MOST_PUSHED; pushed++) {
      const left = this.roomFrom(row, split - 1, -1, width, pushed);
      const right = this.roomFrom(row, split, 1, width, pushed);
      if (left + right < width) continue;
      const site = Math.min(Math.max(wanted, split - left), split + right - width);
      this.push(row, split - 1, -1, split - site);
      this.push(row, split, 1, site + width - split);
      this.put(node, row, site);
      return true;
    }
    return false;
  }

  /** Whether the moves since the last `commit` keep within the cap on density. */
  keepsDensity(): boolean {
    const leastSpare = this.bookMoves(1);
    this.bookMoves(-1);
    return leastSpare >= 0;
  }

  commit(): void {
    this.bookMoves(1);
    for (let at = 0; at < 4 * this.liftedCount; at += 4) this.hasMoved[this.lifted[at]] = 1;
    this.forget();
  }

  undo(): void {
    const { lifted } = this;
    const end = 4 * this.liftedCount;
    for (let at = 0; at < end; at += 4) {
      const node = lifted[at];
      if (this.owners[this.row[node]][this.site[node]] === node) this.mark(node, FREE);
    }
    for (let at = 0; at < end; at += 4) this.put(lifted[at], lifted[at + 1], lifted[at + 2], lifted[at + 3]);
    this.forget();
  }

  private forget(): void {
    for (let at = 0; at < 4 * this.liftedCount; at += 4) this.isLifted[this.lifted[at]] = 0;
    this.liftedCount = 0;
  }

  /** Enters the lifted nodes' moves in `spareSites`, or takes them out. Returns the least that is spare where they went. */
  private bookMoves(sign: number): number {
    const { lifted } = this;
    const end = 4 * this.liftedCount;
    for (let at = 0; at < end; at += 4) this.addSpare(lifted[at], lifted[at + 1], lifted[at + 2], sign);
    let least = Infinity;
    for (let at = 0; at < end; at += 4)
      least = Math.min(least, this.addSpare(lifted[at], this.row[lifted[at]], this.site[lifted[at]], -sign));
    return least;
  }

  private addSpare(node: number, row: number, fromSite: number, change: number): number {
    let least = Infinity;
    for (let site = fromSite, end = fromSite + this.widthOf(node, row); site < end; site++) {
      const bin = this.index.bins.binOf(this.sites[row].row, site);
      this.spareSites[bin] += change;
      least = Math.min(least, this.spareSites[bin]);
    }
    return least;
  }

  /** Counts free sites, up to `most`, in the direction of `step` and past no more than `pushed` nodes. */
  private roomFrom(row: number, from: number, step: number, most: number, pushed: number): number {
    let room = 0;
    for (let site = from, passed = 0; room < most; ) {
      const owner = this.ownerAt(row, site);
      if (owner === BLOCKED || (owner !== FREE && ++passed > pushed)) break;
      if (owner === FREE) room++;
      site += owner === FREE ? step : step * this.widthOf(owner, row);
    }
    return room;
  }

  /** Clears `count` sites in the direction of `step`. It recurses once for each node that it moves. */
  private push(row: number, from: number, step: number, count: number): void {
    for (let site = from, needed = count; needed > 0; site += step, needed--) {
      const owner = this.owners[row][site];
      if (owner === FREE) continue;
      this.push(row, site + step * this.widthOf(owner, row), step, needed);
      this.lift(owner);
      this.put(owner, row, this.site[owner] + step * needed);
      return;
    }
  }

  private mark(node: number, owner: number): void {
    const owners = this.owners[this.row[node]];
    const end = this.site[node] + this.widthOf(node, this.row[node]);
    for (let site = this.site[node]; site < end; site++) owners[site] = owner;
  }
}
