import { type Design, InputError, Type } from "tauten";
import { maxOf } from "../../kit/numbers.ts";
import { NOISE } from "./fm.ts";
import type { Hypergraph } from "./hypergraph.ts";

/** The least and the most weight that a block may hold. */
export interface Window {
  readonly least: number;
  readonly most: number;
}

export function imbalanceOption(fraction: number) {
  return Type.Number({
    minimum: 0,
    exclusiveMaximum: 0.5,
    default: fraction,
    description: "How far a side's share of the weight may be from a half: 0.02 allows 48–52%.",
  });
}

/** Each block is within 2 × `imbalance` of an equal share, relatively, or as near to it as whole weights can come. */
export function windowOf({ totalWeight, weights }: Hypergraph, blockCount: number, imbalance: number): Window {
  const share = totalWeight / blockCount;
  const [least, most] = [share * (1 - 2 * imbalance), share * (1 + 2 * imbalance)];
  if (!weights.every(Number.isInteger)) return { least, most };
  return {
    least: Math.min(Math.ceil(least - NOISE), Math.floor(share)),
    most: Math.max(Math.floor(most + NOISE), Math.ceil(share)),
  };
}

/** Throws unless every block is within the window. */
export function requireBalance(
  graph: Hypergraph,
  blocks: ArrayLike<number>,
  blockCount: number,
  { least, most }: Window,
): void {
  const stray = graph
    .blockWeights(blocks, blockCount)
    .find((weight) => weight < least - NOISE || weight > most + NOISE);
  if (stray === undefined) return;
  const percent = (weight: number): string => `${Number(((100 * weight) / graph.totalWeight).toPrecision(3))}%`;
  const heaviest = maxOf(graph.weights);
  throw new InputError(
    `No partition was found in which each block holds ${percent(least)} to ${percent(most)} of the weight: the nearest has a block of ${percent(stray)}, and the heaviest vertex alone is ${percent(heaviest)}. Raise imbalance, or fix fewer vertices.`,
  );
}

/** For methods that cannot honour fixed vertices. */
export function refuseFixed(design: Design, transform: string): void {
  if (design.fixedBlocks.size > 0)
    throw new InputError(`The transform "${transform}" cannot keep vertices fixed. Use partition, or leave out fix.`);
}
