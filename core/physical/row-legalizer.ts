import { clamp } from "../base/arrays.ts";
import { inject } from "../base/services.ts";
import type { Design } from "../design/design.ts";
import { type InstanceId, NONE } from "../design/ids.ts";
import { MIRROR_X, MIRROR_Y, type Spot, UNPLACED } from "../design/layout/floorplan.ts";
import type { Cell } from "../design/library/cell.ts";
import { legalizeByAbacus } from "./abacus.ts";
import type { Legalizer, LegalPosition } from "./legalizer.ts";
import { type SiteRow, visitRowsOutward } from "./site-index.ts";
import { SiteIndex } from "./token.ts";

/** The cost of pushing a neighbour, relative to that of displacing the cell itself, whose position timing chose. */
const PUSH_WEIGHT = 0.5;
const MAX_PUSHED_PER_SIDE = 12;
/** With more than this share of the cells illegal, there is no legal placement to preserve. */
const GLOBAL_SHARE = 0.2;

interface Plan {
  readonly sites: SiteRow;
  readonly firstSite: number;
  /** The boundary between the cells that go left and those that go right. */
  readonly split: number;
  /** The sites that are all taken afterwards, by the cell and those that it pushes. */
  readonly fromSite: number;
  readonly toSite: number;
  readonly offsetDbu: number;
  readonly pushedDbu: number;
}

function costOf(plan: Plan | undefined): number {
  return plan === undefined ? Infinity : plan.offsetDbu + PUSH_WEIGHT * plan.pushedDbu;
}

/** Inserts single cells into the nearest gap, widening it by pushing along the row; legalises whole designs by Abacus. */
export class RowLegalizer implements Legalizer {
  private readonly design: Design;

  constructor(@inject(SiteIndex) private readonly index: SiteIndex) {
    this.design = index.design;
  }

  findLegalPosition(cell: Cell, xDbu: number, yDbu: number, replacing: InstanceId = NONE): LegalPosition | undefined {
    const plan = this.plan(cell, xDbu, yDbu, replacing);
    if (plan === undefined) return undefined;
    const { dbuPerUm } = this.design;
    const spot = this.spotIn(plan.sites, plan.firstSite, replacing);
    return {
      xDbu: spot.xDbu,
      yDbu: spot.yDbu,
      orientation: spot.orientation,
      offsetUm: plan.offsetDbu / dbuPerUm,
      pushedUm: plan.pushedDbu / dbuPerUm,
    };
  }

  place(instance: InstanceId, xDbu: number, yDbu: number): boolean {
    return this.carryOut(instance, this.plan(this.design.cellOf(instance), xDbu, yDbu, instance));
  }

  private carryOut(instance: InstanceId, plan: Plan | undefined): boolean {
    const { design } = this;
    const cell = design.cellOf(instance);
    if (plan === undefined) return false;
    const { sites, firstSite, split } = plan;
    design.move(instance, this.spotIn(sites, firstSite, instance));
    // The index is not synchronised in between, so both pushes see the row as the plan saw it.
    if (plan.pushedDbu > 0) {
      this.push(sites, split - 1, -1, split - firstSite);
      this.push(sites, split, 1, firstSite + sites.sitesFor(design.widthDbu(cell)) - split);
    }
    return true;
  }

  legalize(): InstanceId[] {
    const { design, index } = this;
    const illegal = index
      .illegalInstances()
      .filter((instance) => design.canMove(instance) && !design.cellOf(instance).isMacro);
    const movable = design
      .instances()
      .filter((instance) => design.canMove(instance) && !design.cellOf(instance).isMacro);
    const isGlobal = illegal.length > GLOBAL_SHARE * movable.length;
    const placed = (isGlobal ? movable : illegal).filter((instance) => design.statusOf(instance) !== UNPLACED);
    const wanted = new Map(placed.map((instance) => [instance, design.spotOf(instance)]));
    for (const [instance, spot] of wanted) design.move(instance, spot, UNPLACED);
    const placeAll = (instances: InstanceId[]): void => {
      for (const instance of instances.sort((a, b) => design.cellOf(b).areaUm2 - design.cellOf(a).areaUm2)) {
        const spot = wanted.get(instance) as Spot;
        if (!this.carryOut(instance, this.search(design.cellOf(instance), spot.xDbu, spot.yDbu, instance, false)))
          design.move(instance, spot);
      }
    };
    const rowHeights = new Set(index.rows.map(({ row }) => row.heightDbu));
    const lowestRowDbu = Math.min(...rowHeights);
    const goesByAbacus = (instance: InstanceId): boolean =>
      isGlobal && design.heightDbu(design.cellOf(instance)) === lowestRowDbu;
    placeAll(placed.filter((instance) => !goesByAbacus(instance)));
    placeAll(legalizeByAbacus(index, placed.filter(goesByAbacus)));
    return index.illegalInstances();
  }

  private spotIn(sites: SiteRow, site: number, instance: InstanceId): Spot {
    const mirror = instance === NONE ? 0 : this.design.orientationOf(instance) & MIRROR_X;
    return { xDbu: sites.xDbuOf(site), yDbu: sites.row.yDbu, orientation: (sites.row.orientation & MIRROR_Y) | mirror };
  }

  /** The default density cap, unlike one that the user sets, is exceeded if no row has a position within it. */
  private plan(cell: Cell, xDbu: number, yDbu: number, replacing: InstanceId): Plan | undefined {
    const plan = this.search(cell, xDbu, yDbu, replacing, true);
    return plan ?? (this.design.maxDensity === undefined ? this.search(cell, xDbu, yDbu, replacing, false) : undefined);
  }

  private search(cell: Cell, xDbu: number, yDbu: number, replacing: InstanceId, isCapped: boolean): Plan | undefined {
    const { design, index } = this;
    index.sync();
    if (replacing !== NONE) index.setAside(replacing);
    let best: Plan | undefined;
    const consider = (plan: Plan | undefined): void => {
      if (plan === undefined || costOf(plan) >= costOf(best)) return;
      const { sites, fromSite, toSite } = plan;
      if (!isCapped || index.bins.admits(sites.row, sites.users, fromSite, toSite)) best = plan;
    };
    visitRowsOutward(index, yDbu, (sites, distanceDbu) => {
      if (distanceDbu >= costOf(best)) return false;
      if (!index.accepts(sites, cell)) return true;
      const rowsHigh = design.heightDbu(cell) / sites.row.heightDbu;
      if (rowsHigh % 2 === 0 && sites.row.orientation & MIRROR_Y) return true;
      const pushed = rowsHigh === 1 ? this.byPushing(sites, cell, xDbu, distanceDbu) : undefined;
      consider(pushed);
      consider(this.inFreeGap(sites, cell, xDbu, distanceDbu, costOf(best)));
      return true;
    });
    return best;
  }

  /** The nearest position in the row that needs no pushing, if it costs less than `bound`. */
  private inFreeGap(sites: SiteRow, cell: Cell, xDbu: number, distanceDbu: number, bound: number): Plan | undefined {
    const firstSite = this.index.nearestGap(sites, cell, xDbu, bound - distanceDbu);
    if (firstSite < 0) return undefined;
    const offsetDbu = distanceDbu + Math.abs(sites.xDbuOf(firstSite) - xDbu);
    const toSite = firstSite + sites.sitesFor(this.design.widthDbu(cell));
    return { sites, firstSite, split: firstSite, fromSite: firstSite, toSite, offsetDbu, pushedDbu: 0 };
  }

  /** Opens a gap at the wanted place, taking each free site from the side on which fewer cells must move for it. */
  private byPushing(sites: SiteRow, cell: Cell, xDbu: number, distanceDbu: number): Plan | undefined {
    const { design } = this;
    const { pitchDbu, siteCount } = sites.row;
    const width = sites.sitesFor(design.widthDbu(cell));
    if (width > siteCount) return undefined;
    const wanted = clamp(Math.round((xDbu - sites.row.xDbu) / pitchDbu), 0, siteCount - width);
    let split = wanted + (width >> 1);
    const straddler = sites.occupant(split);
    if (straddler !== NONE) {
      const start = sites.siteAt(design.xDbu(straddler));
      const end = sites.siteAt(design.xDbu(straddler) + design.widthDbu(design.cellOf(straddler)) - 1) + 1;
      split = clamp(split - start <= end - split ? start : end, 0, siteCount);
    }
    let [left, right, leftCells, rightCells] = [split - 1, split, 0, 0];
    let [firstSite, pushedSites] = [split, 0];
    for (let gathered = 0; gathered < width; gathered++) {
      for (; leftCells < Infinity && sites.users[left] !== 0; leftCells++) {
        const passed = leftCells < MAX_PUSHED_PER_SIDE ? this.pushableWidth(sites, left) : 0;
        if (passed === 0) leftCells = Infinity;
        left -= passed;
      }
      for (; rightCells < Infinity && sites.users[right] !== 0; rightCells++) {
        const passed = rightCells < MAX_PUSHED_PER_SIDE ? this.pushableWidth(sites, right) : 0;
        if (passed === 0) rightCells = Infinity;
        right += passed;
      }
      const goesLeft = PUSH_WEIGHT * (leftCells - rightCells) < (firstSite > wanted ? 1 : -1);
      pushedSites += goesLeft ? leftCells : rightCells;
      if (pushedSites === Infinity) return undefined;
      if (goesLeft) [left, firstSite] = [left - 1, firstSite - 1];
      else right++;
    }
    const offsetDbu = distanceDbu + Math.abs(sites.xDbuOf(firstSite) - xDbu);
    return { sites, firstSite, split, fromSite: left + 1, toSite: right, offsetDbu, pushedDbu: pushedSites * pitchDbu };
  }

  /** The width in sites of the instance on `site`, or 0 if it cannot be pushed along the row. */
  private pushableWidth(sites: SiteRow, site: number): number {
    const { design } = this;
    const instance = sites.occupant(site);
    if (instance === NONE || !design.canMove(instance) || design.yDbu(instance) !== sites.row.yDbu) return 0;
    const cell = design.cellOf(instance);
    if (cell.isMacro || design.heightDbu(cell) !== sites.row.heightDbu) return 0;
    const first = sites.siteAt(design.xDbu(instance));
    const width = sites.sitesFor(design.widthDbu(cell));
    return sites.xDbuOf(first) === design.xDbu(instance) && (site === first || site === first + width - 1) ? width : 0;
  }

  /** Clears `count` sites from `start` on, by pushing their instances in the direction of `step`. */
  private push(sites: SiteRow, start: number, step: number, count: number): void {
    for (let site = start, needed = count; needed > 0; ) {
      const instance = sites.occupant(site);
      if (instance === NONE) {
        needed--;
        site += step;
        continue;
      }
      site += step * this.pushableWidth(sites, site);
      const { xDbu, yDbu, orientation } = this.design.spotOf(instance);
      this.design.move(instance, { xDbu: xDbu + step * needed * sites.row.pitchDbu, yDbu, orientation });
    }
  }
}
