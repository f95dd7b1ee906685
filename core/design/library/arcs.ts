import { type Cube, TruthTable } from "../../logic/truth-table.ts";
import { FALL, RISE } from "../ids.ts";
import type { Arc, ArcKind, ArcVariant, Cell } from "./cell.ts";
import { Table } from "./table.ts";

/** Transition masks, with bit `2 * inputEdge + outputEdge` set for each. */
export const POSITIVE_UNATE = 0b1001;
export const NEGATIVE_UNATE = 0b0110;
export const FROM_RISE = 0b0011;
export const FROM_FALL = 0b1100;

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

/** What is left of a cell's arcs while the inputs in `constants` are held at their values. */
export function arcsGiven(cell: Cell, constants: Cube): Arc[] {
  return cell.arcs.flatMap((arc) => {
    const isInCube = arc.from < Math.min(cell.inputCount, TruthTable.MAX_VARIABLES);
    if (isInCube && (constants.care >> arc.from) & 1) return [];
    let possible = POSITIVE_UNATE | NEGATIVE_UNATE;
    const output = cell.pins[arc.to];
    if (output.offWhen?.given(constants).constant === true) return [];
    if (cell.isCombinational && output.function !== undefined && arc.from < cell.inputCount) {
      const { follows, opposes } = output.function.given(constants).responseTo(arc.from);
      possible = (follows ? POSITIVE_UNATE : 0) | (opposes ? NEGATIVE_UNATE : 0);
    }
    const holds = (variant: ArcVariant): boolean | undefined => variant.when?.given(constants).constant;
    // A variant without a `when` is the default, and is dropped if another's condition is known to be true.
    const isDecided = arc.variants.some((variant) => holds(variant) === true);
    const variants = arc.variants
      .filter((variant) => (variant.when === undefined ? !isDecided : holds(variant) !== false))
      .map((variant) => ({ ...variant, transitions: variant.transitions & possible }))
      .filter((variant) => variant.transitions !== 0);
    return variants.length === 0 ? [] : [makeArc(arc.index, arc.from, arc.to, arc.kind, variants)];
  });
}
