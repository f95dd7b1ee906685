import type { TruthTable } from "./truth-table.ts";

/** Pairs of inputs that trade signals all at once. */
export type Exchange = readonly (readonly [number, number])[];

/** Whether every one of `functions` stays the same when the inputs of each pair trade places. */
function isSymmetry(functions: readonly TruthTable[], inputCount: number, exchange: Exchange): boolean {
  const order = Array.from({ length: inputCount }, (_, input) => input);
  for (const [a, b] of exchange) [order[a], order[b]] = [order[b], order[a]];
  return functions.every((table) => table.permuted(order).equals(table));
}

/** Partitions the inputs into classes whose members may take one another's signals in any order. */
export function symmetryClasses(functions: readonly TruthTable[], inputCount: number): number[][] {
  const classes: number[][] = [];
  for (let input = 0; input < inputCount; input++) {
    const home = classes.find(([member]) => isSymmetry(functions, inputCount, [[member, input]]));
    if (home === undefined) classes.push([input]);
    else home.push(input);
  }
  return classes;
}

/** Swaps of one whole class with another, such as the two pairs of an AOI22, which pairwise symmetry misses. */
export function groupExchanges(functions: readonly TruthTable[], inputCount: number): Exchange[] {
  const groups = symmetryClasses(functions, inputCount).filter((members) => members.length > 1);
  return groups
    .flatMap((group, index) =>
      groups
        .slice(index + 1)
        .filter((other) => other.length === group.length)
        .map((other): Exchange => group.map((input, position) => [input, other[position]])),
    )
    .filter((exchange) => isSymmetry(functions, inputCount, exchange));
}
