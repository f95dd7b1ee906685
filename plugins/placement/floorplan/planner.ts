import { type Design, InputError, type InstanceId, NONE } from "tauten";
import {
  type Box,
  boxAroundRows,
  boxAt,
  FIXED,
  type Floorplan,
  MIRROR_X,
  MIRROR_Y,
  netsOf,
  type PortSpot,
  UNPLACED,
} from "tauten/design";
import { outlineAreaUm2 } from "../common/free-space.ts";
import { type Block, packBlocks } from "./macros.ts";
import type { Options } from "./options.ts";
import { commonSite, cutRows, grown, rowsIn, type Site } from "./outline.ts";
import { slotsAround } from "./ports.ts";

/** A core that cannot hold its macros, or a die its ports, grows by this factor until it can. */
const GROWTH = 1.03;
const NO_DIE: Box = boxAt(0, 0, 0, 0);

/** Works out the parts of a floorplan that a design lacks. Lengths are rounded up to whole sites and rows. */
export class Planner {
  /** The macros that have no position. */
  readonly macros: readonly InstanceId[];
  private readonly given: Floorplan;
  private readonly site: Site;

  constructor(
    private readonly design: Design,
    private readonly options: Options,
  ) {
    const dbuPerUm = design.floorplan?.dbuPerUm ?? design.process?.dbuPerUm ?? design.dbuPerUm;
    this.given = design.floorplan ?? { dbuPerUm, die: NO_DIE, rows: [], blockages: [], portSpots: [] };
    const [row] = this.given.rows;
    this.site = row
      ? { name: row.site, widthDbu: row.pitchDbu, heightDbu: row.heightDbu }
      : commonSite(design, dbuPerUm);
    this.macros = design
      .instances()
      .filter((instance) => design.cellOf(instance).isMacro && design.statusOf(instance) === UNPLACED);
  }

  /** The floorplan with a die and rows. Those that it was given stay. */
  outline(): Floorplan {
    const { given, site, options } = this;
    if (given.rows.length > 0) return given;
    let [marginXDbu, marginYDbu] = this.inSites(options.marginUm, options.marginUm);
    if (given.die.rightDbu > given.die.leftDbu)
      return { ...given, rows: rowsIn(grown(given.die, -marginXDbu, -marginYDbu), site) };
    const [widthDbu, heightDbu] = this.coreSizeDbu();
    for (;;) {
      const core = boxAt(marginXDbu, marginYDbu, widthDbu, heightDbu);
      const [rows, die] = [rowsIn(core, site), grown(core, marginXDbu, marginYDbu)];
      if (this.slotsOn(die).length >= this.design.ports.length) return { ...given, die, rows };
      const addedUm = ((GROWTH - 1) * die.rightDbu) / given.dbuPerUm;
      [marginXDbu, marginYDbu] = this.inSites(
        marginXDbu / given.dbuPerUm + addedUm,
        marginYDbu / given.dbuPerUm + addedUm,
      );
    }
  }

  slotsOn(die: Box): PortSpot[] {
    const { dbuPerUm } = this.given;
    return slotsAround(die, dbuPerUm, this.design.process, this.site.widthDbu / dbuPerUm);
  }

  /** Boxes for the macros with their halos, packed into the corners nearest their target centres. */
  packMacros(floorplan: Floorplan, targetsUm?: ReadonlyMap<InstanceId, number[]>, together = true): Box[] | undefined {
    const { design } = this;
    const core = boxAroundRows(floorplan.rows);
    const blocks = this.macros.map((macro): Block => {
      const [widthDbu, heightDbu] = this.blockSizeDbu(macro);
      const [xDbu, yDbu] = targetsUm?.get(macro)?.map((um) => um * floorplan.dbuPerUm) ?? [
        core.leftDbu,
        core.bottomDbu,
      ];
      return { widthDbu, heightDbu, xDbu: xDbu - widthDbu / 2, yDbu: yDbu - heightDbu / 2 };
    });
    const standing = design
      .instances()
      .filter((instance) => design.statusOf(instance) !== UNPLACED)
      .filter((instance) => design.cellOf(instance).isMacro || !design.canMove(instance))
      .map((instance) => {
        const [cell, { xDbu, yDbu, orientation }] = [design.cellOf(instance), design.spotOf(instance)];
        return boxAt(xDbu, yDbu, design.widthDbu(cell, orientation), design.heightDbu(cell, orientation));
      });
    return packBlocks(blocks, core, [...standing, ...floorplan.blockages], together);
  }

  /** The tightest packing that we find. Throws if there is none. */
  requirePacking(floorplan: Floorplan): Box[] {
    const boxes = this.packMacros(floorplan);
    if (boxes !== undefined) return boxes;
    throw new InputError(
      `The design does not fit: the core has no room for its ${this.macros.length} macros. Give it a larger core, or a smaller haloUm.`,
    );
  }

  /** Puts each macro in its box, and returns the mirroring that gives it the least wire. */
  orientMacros(boxes: readonly Box[]): number[] {
    const { design } = this;
    return this.macros.map((macro, index) => {
      const nets = netsOf(design, macro);
      const lengthsUm = [0, MIRROR_X, MIRROR_Y, MIRROR_X | MIRROR_Y].map((orientation) => {
        design.move(macro, { ...this.cornerIn(boxes[index]), orientation });
        return nets.reduce((sum, net) => sum + (net === NONE ? 0 : design.hpwlUm(net)), 0);
      });
      return lengthsUm.indexOf(Math.min(...lengthsUm));
    });
  }

  /** Fixes the macros in their boxes, and takes those out of the rows. */
  fixMacros(floorplan: Floorplan, boxes: readonly Box[], orientations: readonly number[]): void {
    for (const [index, macro] of this.macros.entries())
      this.design.move(macro, { ...this.cornerIn(boxes[index]), orientation: orientations[index] }, FIXED);
    this.design.setFloorplan({ ...floorplan, rows: boxes.reduce(cutRows, floorplan.rows) });
  }

  private cornerIn(box: Box): { xDbu: number; yDbu: number } {
    const [xDbu, yDbu] = this.inSites(this.options.haloUm, this.options.haloUm);
    return { xDbu: box.leftDbu + xDbu, yDbu: box.bottomDbu + yDbu };
  }

  private coreSizeDbu(): number[] {
    const { design, given, site, options } = this;
    if (options.coreUm !== undefined) return this.inSites(options.coreUm[0], options.coreUm[1]);
    const cells = design.instances().filter((instance) => !design.cellOf(instance).isMacro);
    const blocks = this.macros.map((macro) => this.blockSizeDbu(macro));
    const sizes = [
      ...blocks,
      ...[...new Set(cells.map((cell) => design.cellOf(cell)))].map((cell) =>
        this.inSites(cell.widthUm, cell.heightUm),
      ),
    ];
    const [leastWidthDbu, leastHeightDbu] = [site.widthDbu, site.heightDbu].map((leastDbu, axis) =>
      sizes.reduce((most, size) => Math.max(most, size[axis]), leastDbu),
    );
    const cellsDbu2 = (outlineAreaUm2(design, cells) * given.dbuPerUm ** 2) / options.utilization;
    const firstDbu2 = blocks.reduce((sum, [widthDbu, heightDbu]) => sum + widthDbu * heightDbu, cellsDbu2);
    for (let areaDbu2 = firstDbu2; ; areaDbu2 *= GROWTH) {
      const wantedDbu = Math.min(Math.sqrt(areaDbu2 * options.aspectRatio), areaDbu2 / leastWidthDbu);
      const heightDbu = Math.max(Math.round(wantedDbu / site.heightDbu) * site.heightDbu, leastHeightDbu);
      const widthDbu = Math.max(Math.ceil(areaDbu2 / heightDbu / site.widthDbu) * site.widthDbu, leastWidthDbu);
      if (this.packMacros({ ...given, rows: rowsIn(boxAt(0, 0, widthDbu, heightDbu), site) }))
        return [widthDbu, heightDbu];
    }
  }

  private blockSizeDbu(macro: InstanceId): number[] {
    const { widthUm, heightUm } = this.design.cellOf(macro);
    const haloDbu = this.inSites(this.options.haloUm, this.options.haloUm);
    return this.inSites(widthUm, heightUm).map((sizeDbu, axis) => sizeDbu + 2 * haloDbu[axis]);
  }

  private inSites(widthUm: number, heightUm: number): number[] {
    const roundUp = (um: number, unitDbu: number): number =>
      Math.ceil(Math.round(um * this.given.dbuPerUm) / unitDbu) * unitDbu;
    return [roundUp(widthUm, this.site.widthDbu), roundUp(heightUm, this.site.heightDbu)];
  }
}
