import { token } from "../base/services.ts";
import type { InstanceId } from "../design/ids.ts";
import type { Spot } from "../design/layout/floorplan.ts";
import type { Cell } from "../design/library/cell.ts";

/** A legal position, and the displacement that it costs. */
export interface LegalPosition extends Spot {
  /** Its distance from the target. */
  readonly offsetUm: number;
  /** The total displacement of the neighbours that must move to clear it. */
  readonly pushedUm: number;
}

export interface Legalizer {
  /** Where `place` would put a `cell` whose corner is wanted at a point, in place of `replacing`. Edits nothing. */
  findLegalPosition(cell: Cell, xDbu: number, yDbu: number, replacing?: InstanceId): LegalPosition | undefined;
  /** Puts the instance legally at or near a point, pushing neighbours if that costs less. False if it fits nowhere. */
  place(instance: InstanceId, xDbu: number, yDbu: number): boolean;
  /** Makes the whole placement legal with little movement. Returns the instances for which it could not. */
  legalize(): InstanceId[];
}
export const Legalizer = token<Legalizer>("Legalizer");

/** The part of a legaliser that puts one cell in place. */
export type CellPlacer = Pick<Legalizer, "place">;
