import type { Cell, InstanceId, Timer } from "tauten";
import { type Exchange, groupExchanges, symmetryClasses } from "tauten/logic";

export interface Symmetries {
  /** Inputs that may take one another's signals in any order. Only those of two or more. */
  readonly classes: readonly (readonly number[])[];
  /** Whole classes that may trade places. */
  readonly groups: readonly Exchange[];
  /** Every swap of two inputs, and of two classes, with the input whose signal each input then takes. */
  readonly swaps: readonly { readonly exchange: Exchange; readonly sources: readonly number[] }[];
}

const NO_SYMMETRIES: Symmetries = { classes: [], groups: [], swaps: [] };
const known = new WeakMap<Cell, Symmetries>();

/** What can be swapped on an instance: nothing unless it is a free gate with a live signal on every arc. */
export function symmetriesOf({ design, local }: Timer, instance: InstanceId): Symmetries {
  const cell = design.cellOf(instance);
  const symmetries = known.get(cell) ?? findSymmetries(cell);
  known.set(cell, symmetries);
  if (symmetries.swaps.length === 0 || !design.canRemove(instance) || local.arcsOf(instance) !== cell.arcs)
    return NO_SYMMETRIES;
  for (let index = 0; index < cell.inputCount; index++)
    if (!local.carriesData(design.pinOf(instance, index))) return NO_SYMMETRIES;
  return symmetries;
}

/** For each of `inputCount` inputs, the input whose signal it has after the exchange. */
export function sourcesAfter(exchange: Exchange, inputCount: number): number[] {
  const sources = Array.from({ length: inputCount }, (_, input) => input);
  for (const [a, b] of exchange) [sources[a], sources[b]] = [sources[b], sources[a]];
  return sources;
}

/** Symmetry comes from the functions of all the outputs, never from the pins' names. */
function findSymmetries({ pins, inputCount, isCombinational, isSpecial }: Cell): Symmetries {
  if (!isCombinational || isSpecial) return NO_SYMMETRIES;
  const functions = pins.flatMap((pin) => pin.function ?? []);
  // A gate too wide for a truth table has no function to find them in.
  if (functions.length === 0) return NO_SYMMETRIES;
  const classes = symmetryClasses(functions, inputCount).filter((members) => members.length > 1);
  const groups = groupExchanges(functions, inputCount);
  const pairs = classes.flatMap((members) =>
    members.flatMap((a, i) => members.slice(i + 1).map((b): Exchange => [[a, b]])),
  );
  return {
    classes,
    groups,
    swaps: [...pairs, ...groups].map((exchange) => ({ exchange, sources: sourcesAfter(exchange, inputCount) })),
  };
}
