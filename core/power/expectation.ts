/** Expected values of functions of an instance's pins, which are taken to be independent. */
import type { Cell } from "../design/library/cell.ts";
import { type Condition, HIDDEN } from "../design/library/condition.ts";
import { TruthTable } from "../logic/truth-table.ts";

/** A number for each minterm of some of a cell's pins. */
export interface StateValues {
  readonly pins: readonly number[];
  readonly values: Float64Array;
}

/** A function of a cell's inputs, and perhaps of its state, as a condition. */
export function conditionOf(cell: Cell, table: TruthTable): Condition {
  const pins = Array.from({ length: table.variableCount }, (_, index) => (index < cell.inputCount ? index : HIDDEN));
  return { pins, table };
}

/** 1 where the condition holds, so that its expected value is its probability. */
export function indicatorOf({ pins, table }: Condition): StateValues {
  return { pins, values: new Float64Array(1 << pins.length).map((_, minterm) => Number(table.at(minterm))) };
}

/** The Boolean difference: 1 where a change of `pin` changes the function. Undefined if that is nowhere. */
export function differenceOf({ pins, table }: Condition, pin: number): StateValues | undefined {
  const variable = pins.indexOf(pin);
  if (variable < 0) return undefined;
  const bit = 1 << variable;
  const values = new Float64Array(1 << (pins.length - 1)).map((_, others) => {
    const minterm = (others & (bit - 1)) | ((others & -bit) << 1);
    return Number(table.at(minterm) !== table.at(minterm | bit));
  });
  return values.includes(1) ? { pins: pins.toSpliced(variable, 1), values } : undefined;
}

/** The weighted sum of some conditions, as one table for each set of pins among them. */
export function sumOf(terms: Iterable<readonly [Condition, number]>): StateValues[] {
  const sums = new Map<string, StateValues>();
  for (const [{ pins, table }, weight] of terms) {
    const sum = sums.get(pins.join()) ?? { pins, values: new Float64Array(1 << pins.length) };
    sums.set(pins.join(), sum);
    for (let minterm = 0; minterm < sum.values.length; minterm++) if (table.at(minterm)) sum.values[minterm] += weight;
  }
  return [...sums.values()];
}

const folded = new Float64Array(1 << TruthTable.MAX_VARIABLES);

/** `duty[firstPin + index]` is the probability that a pin is high. That of a hidden variable is one half. */
export function expectedValue({ pins, values }: StateValues, duty: Float32Array, firstPin: number): number {
  let from = values;
  for (let variable = pins.length - 1; variable >= 0; variable--) {
    const high = pins[variable] === HIDDEN ? 0.5 : duty[firstPin + pins[variable]];
    const half = 1 << variable;
    for (let i = 0; i < half; i++) folded[i] = from[i] + high * (from[i + half] - from[i]);
    from = folded;
  }
  return from[0];
}
