/** DEF's orientations, in the order of the numbers that stand for them. */
export const ORIENTATIONS = ["N", "FN", "FS", "S", "W", "FW", "FE", "E"] as const;

/** The bits of an orientation. A cell is turned first (x and y trade places), then mirrored. */
export const MIRROR_X = 1;
export const MIRROR_Y = 2;
export const TURNED = 4;

export const UNPLACED = 0;
export const PLACED = 1;
export const FIXED = 2;
export type PlacementStatus = typeof UNPLACED | typeof PLACED | typeof FIXED;

/** Where an instance stands: the lower left corner of its outline, in database units. */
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

export interface Floorplan {
  readonly dbuPerUm: number;
  readonly die: Box;
  readonly rows: readonly Row[];
  /** Where no cell may be placed. */
  readonly blockages: readonly Box[];
}

/** The resistance and capacitance of signal wire. */
export interface WireRc {
  readonly ohmPerUm: number;
  readonly ffPerUm: number;
}
