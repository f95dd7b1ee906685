/** Section IV-D: turns the cone of one output into NAND2s, NOR2s and inverters, by De Morgan's rule from the output back. */
import type { Cell } from "tauten";
import type { AigLiteral } from "tauten/logic";
import type { MappedGate } from "tauten/optimize";
import type { Point } from "tauten/physical";
import type { PlacedGraph } from "./kernel.ts";

export interface CmosCells {
  readonly nand: Cell;
  readonly nor: Cell;
  readonly inverter: Cell;
}

/**
 * `complementOf` gives a source with the complement of another, or −1. With `isInverted`, the last gate is an inverter,
 * which changes the type of every gate before it.
 */
export function sweep(
  graph: PlacedGraph,
  output: AigLiteral,
  isInverted: boolean,
  { nand, nor, inverter }: CmosCells,
  complementOf: (source: number) => number,
): { gates: MappedGate[]; points: Point[] } {
  const { aig } = graph;
  const cone = aig.coneOf([output]);
  /** The polarity in which each node is made. The latest gate that it feeds decides. */
  const made = new Map([[output >> 1, output ^ Number(isInverted)]]);
  const needed = new Set([output]);
  // A NOR gives an AND from the complements of its fanins, and a NAND gives its complement from the fanins themselves.
  const faninsOf = (literal: AigLiteral): AigLiteral[] =>
    [aig.left(literal >> 1), aig.right(literal >> 1)].map((fanin) => fanin ^ (~literal & 1));
  for (const node of cone
    .filter((one) => aig.isAnd(one))
    .sort((a, b) => graph.timesNs[b] - graph.timesNs[a] || b - a)) {
    for (const fanin of faninsOf(made.get(node) as AigLiteral)) {
      needed.add(fanin);
      if (!made.has(fanin >> 1)) made.set(fanin >> 1, fanin);
    }
  }
  const gates: MappedGate[] = [];
  const points: Point[] = [];
  const signals = new Map(aig.inputs.map((node, source) => [2 * node, source]));
  const add = (literal: AigLiteral, cell: Cell, inputs: readonly AigLiteral[]): void => {
    signals.set(literal, aig.inputs.length + gates.length);
    gates.push({ cell, inputs: inputs.map((input) => signals.get(input) as number) });
    points.push(graph.points[literal >> 1]);
  };
  for (const node of cone) {
    const literal = aig.isAnd(node) ? (made.get(node) as AigLiteral) : 2 * node;
    if (aig.isAnd(node)) add(literal, literal & 1 ? nand : nor, faninsOf(literal));
    const complement = aig.isAnd(node) ? -1 : complementOf(signals.get(literal) as number);
    if (complement >= 0) signals.set(literal ^ 1, complement);
    else if (needed.has(literal ^ 1)) add(literal ^ 1, inverter, [literal]);
  }
  return { gates, points };
}
