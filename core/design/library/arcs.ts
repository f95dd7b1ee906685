import { type Cube, TruthTable } from "../../logic/truth-table.ts";
import { FALL, RISE } from "../ids.ts";
import type { Arc, ArcKind, ArcVariant, Cell, Check } from "./cell.ts";
import { type Constants, cubeOf, isOff, valueGiven } from "./condition.ts";
import { Table } from "./table.ts";

/** Transition masks, with bit `2 * inputEdge + outputEdge` set for each. */
export const POSITIVE_UNATE = 0b1001;
export const NEGATIVE_UNATE = 0b0110;
export const FROM_RISE = 0b0011;
export const FROM_FALL = 0b1100;
export const TO_RISE = 0b0101;
export const TO_FALL = 0b1010;

export function makeArc(index: number, from: number, to: number, kind: ArcKind, variants: readonly ArcVariant[]): Arc {
  const stack = (tablesOf: (variant: ArcVariant) => ArcVariant["delayNs"]): (Table | undefined)[] =>
    [0, 1, 2, 3].map((transition) =>
      Table.stack(
        variants.flatMap(
          (variant) => ((variant.transitions >> transition) & 1 && tablesOf(variant)[transition & 1]) || [],
        ),
      ),
    );
  return {
    index,
    from,
    to,
    kind,
    variants,
    delayNs: stack((variant) => variant.delayNs),
    slewNs: stack((variant) => variant.slewNs),
  };
}

/** The edge at a register's clock pin on which its launch arc starts. */
export function launchingEdgeOf(arc: Arc | undefined): number {
  return (arc?.delayNs[0] ?? arc?.delayNs[1]) === undefined ? FALL : RISE;
}

/** Whether the pin's signal passes through an open latch, and so may borrow time. */
export function isLatchData({ storage, arcs }: Cell, pin: number): boolean {
  return storage?.kind === "latch" && arcs.some(({ kind, from }) => kind === "latch" && from === pin);
}

/** The transitions for which a variant has tables. */
export function timedTransitions({ transitions, delayNs }: ArcVariant): number {
  return transitions & ((delayNs[RISE] ? TO_RISE : 0) | (delayNs[FALL] ? TO_FALL : 0));
}

/** The constants as a cube over the variables of the cell's functions. */
export function inputCube(cell: Cell, constants: Constants): Cube {
  return cubeOf(constants, Array(Math.min(cell.inputCount, TruthTable.MAX_VARIABLES)).keys());
}

/** What is left of a cell's arcs while some of its inputs are held at constants. */
export function arcsGiven(cell: Cell, constants: Constants): Arc[] {
  const cube = inputCube(cell, constants);
  return cell.arcs.flatMap((arc) => {
    if (constants[arc.from] === "0" || constants[arc.from] === "1") return [];
    let possible = POSITIVE_UNATE | NEGATIVE_UNATE;
    const output = cell.pins[arc.to];
    if (output.offWhen?.given(cube).constant === true) return [];
    if (cell.isCombinational && output.function !== undefined && arc.from < cell.inputCount) {
      const { follows, opposes } = output.function.given(cube).responseTo(arc.from);
      possible = (follows ? POSITIVE_UNATE : 0) | (opposes ? NEGATIVE_UNATE : 0);
    }
    // A variant without a `when` is the default. It is dropped for the output edges of those known to hold.
    let decided = 0;
    for (const { guard, delayNs } of arc.variants) {
      if (valueGiven(guard?.when, constants)) decided |= (delayNs[RISE] ? TO_RISE : 0) | (delayNs[FALL] ? TO_FALL : 0);
    }
    const variants = arc.variants
      .filter((variant) => !isOff(variant.guard, constants))
      .map((variant) => ({
        ...variant,
        transitions: variant.transitions & possible & (variant.guard?.when === undefined ? ~decided : ~0),
      }))
      .filter((variant) => timedTransitions(variant) !== 0);
    return variants.length === 0 ? [] : [makeArc(arc.index, arc.from, arc.to, arc.kind, variants)];
  });
}

/** What is left of a cell's checks while some of its inputs are held at constants. */
export function checksGiven({ checks }: Cell, constants: Constants): Check[] {
  const decided = checks.filter(({ guard }) => valueGiven(guard?.when, constants));
  return checks.flatMap((check) => {
    if (isOff(check.guard, constants)) return [];
    if (check.guard?.when !== undefined) return check;
    const { kind, pin, clockPin, clockEdge } = check;
    const rivals = decided.filter(
      (other) =>
        other.kind === kind && other.pin === pin && other.clockPin === clockPin && other.clockEdge === clockEdge,
    );
    const marginNs = check.marginNs.map((table, edge) =>
      rivals.some((other) => other.marginNs[edge] !== undefined) ? undefined : table,
    );
    return marginNs.some((table) => table !== undefined) ? { ...check, marginNs } : [];
  });
}
