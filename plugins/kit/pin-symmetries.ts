/**
 * Which inputs of a cell may be swapped. That comes from the functions of all its outputs, never from the pins' names.
 */

import type { Cell } from "tauten";
import { type Exchange, groupExchanges, symmetryClasses, type TruthTable } from "tauten/logic";
import { range } from "./numbers.ts";

export interface Symmetries {
  /** Inputs that may take one another's signals in any order. Only those of two or more. */
  readonly classes: readonly (readonly number[])[];
  /** Whole classes that may trade places. */
  readonly groups: readonly Exchange[];
  /** Every swap of two inputs, and of two classes, with the input whose signal each input then takes. */
  readonly swaps: readonly { readonly exchange: Exchange; readonly sources: readonly number[] }[];
}

export const NO_SYMMETRIES: Symmetries = { classes: [], groups: [], swaps: [] };
const known = new WeakMap<Cell, Symmetries>();

/** Every input, in classes whose members may take one another's signals in any order. */
export function symmetricInputsOf({ pins, inputCount, isCombinational, isSpecial }: Cell): number[][] {
  const functions = functionsOf(pins);
  // A gate too wide for a truth table has no function to find them in.
  const isKnown = isCombinational && !isSpecial && functions.length > 0;
  return isKnown ? symmetryClasses(functions, inputCount) : range(inputCount).map((input) => [input]);
}

export function cellSymmetriesOf(cell: Cell): Symmetries {
  const symmetries = known.get(cell) ?? findSymmetries(cell);
  known.set(cell, symmetries);
  return symmetries;
}

/** For each of `inputCount` inputs, the input whose signal it has after the exchange. */
export function sourcesAfter(exchange: Exchange, inputCount: number): number[] {
  const sources = range(inputCount);
  for (const [a, b] of exchange) [sources[a], sources[b]] = [sources[b], sources[a]];
  return sources;
}

function functionsOf(pins: Cell["pins"]): TruthTable[] {
  return pins.flatMap((pin) => pin.function ?? []);
}

function findSymmetries(cell: Cell): Symmetries {
  const { pins, inputCount } = cell;
  const classes = symmetricInputsOf(cell).filter((members) => members.length > 1);
  if (classes.length === 0) return NO_SYMMETRIES;
  const groups = groupExchanges(functionsOf(pins), inputCount);
  const pairs = classes.flatMap((members) =>
    members.flatMap((a, i) => members.slice(i + 1).map((b): Exchange => [[a, b]])),
  );
  return {
    classes,
    groups,
    swaps: [...pairs, ...groups].map((exchange) => ({ exchange, sources: sourcesAfter(exchange, inputCount) })),
  };
}
