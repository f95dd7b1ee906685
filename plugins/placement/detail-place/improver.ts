import type { Random } from "tauten/base";
import { MIRROR_X } from "tauten/design";
import { type Hypergraph, X, Y } from "../common/hypergraph.ts";
import { FREE, type Rows } from "./rows.ts";
import { WireCosts } from "./wire-costs.ts";

/** Gains below this are rounding. */
const LEAST_GAIN = 1e-6;
/** Neighbours further apart than this many sites are not reordered. */
const MOST_GAP = 12;
/** An edge that weighs more than this is timing-critical. */
const CRITICAL_WEIGHT = 4;
const ORDERS = [
  [0, 2, 1],
  [1, 0, 2],
  [1, 2, 0],
  [2, 0, 1],
  [2, 1, 0],
];

/** Moves, swaps, reorders and flips nodes in their rows wherever that lowers the weighted length of a hypergraph. */
export class Improver {
  /** The fall in cost so far, and the changes that were priced and that were made. */
  gain = 0;
  tried = 0;
  kept = 0;
  private readonly costs: WireCosts;
  private readonly best = { change: 0, row: 0, site: 0, partner: FREE };
  private readonly trio = new Int32Array(3);
  private readonly gaps = new Int32Array(3);

  constructor(
    private readonly rows: Rows,
    graph: Hypergraph,
    private readonly random: Random,
  ) {
    this.costs = new WireCosts(graph, rows);
  }

  visit(node: number): void {
    this.relocate(node);
    this.flip(node);
    this.reorder(node);
  }

  isTimingCritical(node: number): boolean {
    return this.costs.heaviestWeightAt(node) > CRITICAL_WEIGHT;
  }

  /** Takes the node towards its best position: into a gap there, or in exchange for a node there. */
  relocate(node: number): void {
    const { rows, costs, random, best } = this;
    const xUm = rows.centresUm[2 * node + X];
    const yUm = rows.centresUm[2 * node + Y];
    const wantedXUm = costs.bestCentreUm(node, X, random.fraction());
    const wantedYUm = costs.bestCentreUm(node, Y, random.fraction());
    best.change = -LEAST_GAIN;
    this.tryAround(node, wantedXUm, wantedYUm);
    const share = random.fraction();
    if (best.change === -LEAST_GAIN)
      this.tryAround(node, xUm + share * (wantedXUm - xUm), yUm + share * (wantedYUm - yUm));
    if (best.change < -LEAST_GAIN && this.send(node, best.row, best.site, best.partner)) this.keep();
  }

  flip(node: number): void {
    const { rows } = this;
    rows.lift(node);
    rows.put(node, rows.row[node], rows.site[node], rows.isMirrored[node] ^ MIRROR_X);
    this.tried++;
    if (this.costs.change() < -LEAST_GAIN) this.keep();
    else rows.undo();
  }

  /** Gives the node and the next two in its row their best order, with the gaps between them as they are. */
  reorder(node: number): void {
    const { rows, trio, gaps } = this;
    const row = rows.row[node];
    trio[0] = node;
    for (let i = 0; i < 2; i++) {
      const end = rows.site[trio[i]] + rows.widthOf(trio[i], row);
      for (gaps[i] = 0; gaps[i] < MOST_GAP && rows.ownerAt(row, end + gaps[i]) === FREE; ) gaps[i]++;
      trio[i + 1] = rows.ownerAt(row, end + gaps[i]);
      if (trio[i + 1] < 0) return;
    }
    let bestOrder: number[] | undefined;
    let least = -LEAST_GAIN;
    for (const order of ORDERS) {
      this.arrange(order);
      const change = this.weigh(least);
      if (change >= least) continue;
      bestOrder = order;
      least = change;
    }
    if (bestOrder === undefined) return;
    this.arrange(bestOrder);
    this.keep();
  }

  private arrange(order: readonly number[]): void {
    const { rows, trio, gaps } = this;
    const row = rows.row[trio[0]];
    let site = rows.site[trio[0]];
    for (let i = 0; i < 3; i++) rows.lift(trio[i]);
    for (let i = 0; i < 3; i++) {
      rows.put(trio[order[i]], row, site);
      site += rows.widthOf(trio[order[i]], row) + gaps[i];
    }
  }

  /** Tries the rows whose middles lie within one and a half rows of a point. */
  private tryAround(node: number, xUm: number, yUm: number): void {
    const { rows } = this;
    const heightUm = rows.heightUm(node);
    for (let row = rows.rowFrom(yUm - 2 * heightUm), end = rows.rowFrom(yUm + heightUm); row < end; row++) {
      if (!rows.accepts(row, node)) continue;
      const width = rows.widthOf(node, row);
      const middle = rows.siteAt(row, xUm);
      if (middle < -width || middle > rows.owners[row].length + width) continue;
      const site = middle - (width >> 1);
      this.consider(node, row, site, FREE);
      for (let other = middle - width, last = FREE; other <= middle + width; other += width) {
        const partner = rows.ownerAt(row, other);
        if (partner >= 0 && partner !== node && partner !== last) this.consider(node, row, site, partner);
        last = partner;
      }
    }
  }

  private consider(node: number, row: number, site: number, partner: number): void {
    const { best } = this;
    if (!this.send(node, row, site, partner)) return;
    const change = this.weigh(best.change);
    if (change >= best.change) return;
    best.change = change;
    best.row = row;
    best.site = site;
    best.partner = partner;
  }

  /** Puts the node near a site, or exchanges it with a partner. False, with no change, if there is no room. */
  private send(node: number, row: number, site: number, partner: number): boolean {
    const { rows } = this;
    const homeRow = rows.row[node];
    const homeSite = rows.site[node];
    rows.lift(node);
    let fits: boolean;
    if (partner === FREE) fits = rows.insert(node, row, site);
    else {
      const excess = (rows.widthOf(node, row) - rows.widthOf(partner, row)) >> 1;
      rows.lift(partner);
      fits = rows.insert(node, row, rows.site[partner] - excess) && rows.insert(partner, homeRow, homeSite + excess);
    }
    if (!fits) rows.undo();
    return fits;
  }

  /** Prices the rows' moves, and takes them back. Only moves that beat `bar` are worth checking for density. */
  private weigh(bar: number): number {
    const change = this.costs.change();
    const isTooDense = change < bar && !this.rows.keepsDensity();
    this.rows.undo();
    this.tried++;
    return isTooDense ? Infinity : change;
  }

  private keep(): void {
    this.gain -= this.costs.commit();
    this.kept++;
  }
}
