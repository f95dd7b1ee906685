import type { Cover } from "tauten/logic";

/** A signal, or its complement. An inverter is made for it only where a gate cannot do without. */
export interface Literal<Signal> {
  readonly signal: Signal;
  readonly isInverted: boolean;
}

export type Nand<Signal> = (a: Literal<Signal>, b: Literal<Signal>) => Signal;

/** Builds a cover of one or more inputs as balanced trees of two-input NANDs: one for each cube, and one for their sum. */
export function decompose<Signal>(cover: Cover, inputs: readonly Signal[], nand: Nand<Signal>): Literal<Signal> {
  const inverse = ({ signal, isInverted }: Literal<Signal>): Literal<Signal> => ({ signal, isInverted: !isInverted });
  const first = { signal: inputs[0], isInverted: false };

  function product(factors: readonly Literal<Signal>[]): Literal<Signal> {
    if (factors.length === 0) return { signal: nand(first, inverse(first)), isInverted: false };
    if (factors.length === 1) return factors[0];
    const half = factors.length >> 1;
    return { signal: nand(product(factors.slice(0, half)), product(factors.slice(half))), isInverted: true };
  }

  const literalsOf = (cube: string): Literal<Signal>[] =>
    inputs.flatMap((signal, input) => (cube[input] === "-" ? [] : { signal, isInverted: cube[input] === "0" }));
  const noCubeHolds = product(cover.cubes.map((cube) => inverse(product(literalsOf(cube)))));
  return cover.value ? inverse(noCubeHolds) : noCubeHolds;
}
