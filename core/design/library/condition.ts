import type { Cube, TruthTable } from "../../logic/truth-table.ts";

/** The values at which a cell's inputs are held: "0", "1" or "-" for each, in order. It may end early. */
export type Constants = string;

/** In `Condition.pins`, a variable that no pin shows, such as a hidden state. */
export const HIDDEN = -1;

/** A Boolean function of a few of a cell's pins, however many the cell has. */
export interface Condition {
  /** The index of the pin behind each variable of `table`, or `HIDDEN`. */
  readonly pins: readonly number[];
  readonly table: TruthTable;
}

/** What can switch a `timing` group off. */
export interface Guard {
  /** Its `when`. */
  readonly when: Condition | undefined;
  /** False while the cell is in a mode other than the group's. */
  readonly mode: Condition | undefined;
}

/** The constants as a cube over `pins`. */
export function cubeOf(constants: Constants, pins: Iterable<number>): Cube {
  let [care, value, bit] = [0, 0, 1];
  for (const pin of pins) {
    if (constants[pin] === "0" || constants[pin] === "1") care |= bit;
    if (constants[pin] === "1") value |= bit;
    bit <<= 1;
  }
  return { care, value };
}

/** The condition's value, if the constants decide it. */
export function valueGiven(condition: Condition | undefined, constants: Constants): boolean | undefined {
  return condition?.table.given(cubeOf(constants, condition.pins)).constant;
}

export function isOff(guard: Guard | undefined, constants: Constants): boolean {
  return valueGiven(guard?.when, constants) === false || valueGiven(guard?.mode, constants) === false;
}
