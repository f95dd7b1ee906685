import type { Cell } from "tauten";
import { getOrCreate } from "tauten/base";
import type { TruthTable } from "tauten/logic";
import { range } from "../../kit/numbers.ts";
import { MAX_LEAVES, VARIABLES } from "./cuts.ts";

/** A way for a gate to compute a cut's function. */
export interface Match<Gate> {
  readonly gate: Gate;
  /** By input of the gate: twice the position of its leaf in the cut, plus one if it takes the complement. */
  readonly leaves: Uint8Array;
}

export interface Matchable {
  readonly cell: Cell;
  /** Groups of inputs whose order is not worth a match each, because they are alike or the caller sorts them. */
  readonly classes: readonly (readonly number[])[];
}

export function functionOf(cell: Cell): TruthTable {
  return cell.pins[cell.inputCount].function as TruthTable;
}

function* permutations(items: readonly number[]): Generator<number[]> {
  if (items.length === 0) yield [];
  for (const first of items)
    for (const rest of permutations(items.filter((item) => item !== first))) yield [first, ...rest];
}

const NO_MATCHES: readonly never[] = [];

/** Finds gates by a cut's truth table. It holds each under every permutation and negation of its inputs. */
export class Matches<Gate extends Matchable> {
  private readonly byTruth = new Map<number, Match<Gate>[]>();

  constructor(gates: readonly Gate[]) {
    for (const gate of gates) if (gate.cell.inputCount <= MAX_LEAVES) this.add(gate);
  }

  /** For the complement of the output, ask with that of the table. */
  of(truth: number): readonly Match<Gate>[] {
    return this.byTruth.get(truth) ?? NO_MATCHES;
  }

  private add(gate: Gate): void {
    const { cell, classes } = gate;
    const table = functionOf(cell);
    const minterms = range(1 << cell.inputCount).filter((row) => table.at(row));
    for (const order of permutations(range(cell.inputCount))) {
      if (classes.some((pins) => pins.some((pin, at) => at > 0 && order[pin] < order[pins[at - 1]]))) continue;
      for (let negated = 0; negated < 1 << cell.inputCount; negated++) {
        let truth = 0;
        for (const minterm of minterms)
          truth |= order.reduce(
            (rows, leaf, pin) => rows & (VARIABLES[leaf] ^ -((~(minterm ^ negated) >> pin) & 1)),
            -1,
          );
        const leaves = Uint8Array.from(order, (leaf, pin) => 2 * leaf + ((negated >> pin) & 1));
        getOrCreate(this.byTruth, truth, () => []).push({ gate, leaves });
      }
    }
  }
}
