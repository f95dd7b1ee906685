import { isDeepStrictEqual } from "node:util";

/** DEF's orientations, in the order of the numbers that stand for them. */
export const ORIENTATIONS = ["N", "FN", "FS", "S", "W", "FW", "FE", "E"] as const;

/** The bits of an orientation. A cell is first turned a quarter to the left, then mirrored. */
export const MIRROR_X = 1;
export const MIRROR_Y = 2;
export const TURNED = 4;

export const UNPLACED = 0;
export const PLACED = 1;
export const FIXED = 2;
export type PlacementStatus = typeof UNPLACED | typeof PLACED | typeof FIXED;

/** An instance's location: the lower left corner of its outline, in database units. */
export interface Spot {
  readonly xDbu: number;
  readonly yDbu: number;
  readonly orientation: number;
}

export interface Box {
  readonly leftDbu: number;
  readonly bottomDbu: number;
  readonly rightDbu: number;
  readonly topDbu: number;
}

/** A horizontal run of sites. */
export interface Row extends Spot {
  readonly site: string;
  readonly siteCount: number;
  readonly pitchDbu: number;
  readonly heightDbu: number;
}

/** A port's location. */
export interface PortSpot {
  readonly xDbu: number;
  readonly yDbu: number;
  /** The routing layer on which a DEF is to draw the port, unless it already does. */
  readonly layer?: string;
}

export interface Floorplan {
  readonly dbuPerUm: number;
  readonly die: Box;
  readonly rows: readonly Row[];
  /** The placement blockages. */
  readonly blockages: readonly Box[];
  /** In the order of `Design.ports`. A port without a position has null, or nothing. */
  readonly portSpots: readonly (PortSpot | null)[];
}

export interface Size {
  readonly widthUm: number;
  readonly heightUm: number;
}

/** A layer whose tracks lie at `offsetUm` plus multiples of `pitchUm`. */
export interface RoutingLayer extends WireRc {
  readonly isVertical: boolean;
  readonly widthUm: number;
  readonly pitchUm: number;
  readonly offsetUm: number;
}

/** The sites and the routing layers from which a floorplan is built. */
export interface Process {
  readonly dbuPerUm: number;
  readonly sites: ReadonlyMap<string, Size>;
  /** From the bottom up. */
  readonly routingLayers: ReadonlyMap<string, RoutingLayer>;
}

/** The resistance and capacitance of signal wire. */
export interface WireRc {
  readonly ohmPerUm: number;
  readonly ffPerUm: number;
}

/** Why `floorplan` cannot replace `old`, if it cannot. */
export function floorplanFault(floorplan: Floorplan, old: Floorplan | undefined): string | undefined {
  const { dbuPerUm, die, rows, blockages, portSpots } = floorplan;
  const numbers = [{ dbuPerUm }, die, ...rows, ...blockages, ...portSpots].flatMap((part) => Object.values(part ?? {}));
  if (numbers.some((value) => typeof value === "number" && !Number.isInteger(value)))
    return "A floorplan must be in whole database units.";
  if (old === undefined) return undefined;
  const keepsPorts = old.portSpots.every((spot, index) => spot === null || isDeepStrictEqual(spot, portSpots[index]));
  if (keepsPorts && dbuPerUm === old.dbuPerUm && isDeepStrictEqual(blockages, old.blockages)) return undefined;
  return "A new floorplan must keep the units, the blockages and the placed ports of the old one.";
}

export function boxAt(leftDbu: number, bottomDbu: number, widthDbu: number, heightDbu: number): Box {
  return { leftDbu, bottomDbu, rightDbu: leftDbu + widthDbu, topDbu: bottomDbu + heightDbu };
}

export function boxAroundBoth(a: Box, b: Box): Box {
  return {
    leftDbu: Math.min(a.leftDbu, b.leftDbu),
    bottomDbu: Math.min(a.bottomDbu, b.bottomDbu),
    rightDbu: Math.max(a.rightDbu, b.rightDbu),
    topDbu: Math.max(a.topDbu, b.topDbu),
  };
}

/** There must be at least one row. */
export function boxAroundRows(rows: readonly Row[]): Box {
  return rows
    .map((row) => boxAt(row.xDbu, row.yDbu, row.siteCount * row.pitchDbu, row.heightDbu))
    .reduce(boxAroundBoth);
}
