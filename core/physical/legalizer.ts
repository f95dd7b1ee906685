import { token } from "../base/services.ts";
import type { InstanceId } from "../design/ids.ts";
import type { Spot } from "../design/layout/floorplan.ts";
import type { Cell } from "../design/library/cell.ts";

/** A legal spot, and what it takes to have it. */
export interface LegalPosition extends Spot {
  /** How far it lies from where it was wanted. */
  readonly offsetUm: number;
  /** How far, in all, neighbours must move to clear it. */
  readonly pushedUm: number;
}

export interface Legalizer {
  /** Where `place` would put a `cell` whose corner is wanted at a point, in place of `replacing`. Edits nothing. */
  findLegalPosition(cell: Cell, xDbu: number, yDbu: number, replacing?: InstanceId): LegalPosition | undefined;
  /** Puts the instance legally at or near a point, nudging neighbours if that is the lesser evil. False if it fits nowhere. */
  place(instance: InstanceId, xDbu: number, yDbu: number): boolean;
  /** Makes the whole placement legal with little movement. Returns the instances for which it could not. */
  legalize(): InstanceId[];
}
export const Legalizer = token<Legalizer>("Legalizer");

/** The part of a legaliser that puts one cell in place. */
export type CellPlacer = Pick<Legalizer, "place">;
