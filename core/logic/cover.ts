import { TruthTable } from "./truth-table.ts";

/** A function of any number of inputs as a sum of products, the way BLIF writes it. */
export interface Cover {
  readonly inputCount: number;
  /** Each has a `1`, a `0` or a `-` for each input. */
  readonly cubes: readonly string[];
  /** The function's value where a cube holds. Elsewhere it has the other. */
  readonly value: boolean;
}

export type SimpleGate = "and" | "nand" | "or" | "nor" | "xor" | "xnor";

/** The cover of a simple gate. That of an XOR doubles with each input. */
export function gateCover(gate: SimpleGate, inputCount: number): Cover {
  if (gate === "and" || gate === "nand") return { inputCount, cubes: ["1".repeat(inputCount)], value: gate === "and" };
  if (gate === "or" || gate === "nor") return { inputCount, cubes: ["0".repeat(inputCount)], value: gate === "nor" };
  const minterms = Array.from({ length: 2 ** inputCount }, (_, bits) => bits.toString(2).padStart(inputCount, "0"));
  const cubes = minterms.filter((cube) => cube.replaceAll("0", "").length % 2 === 1);
  return { inputCount, cubes, value: gate === "xor" };
}

/** Undefined if the cover has more inputs than a truth table holds. */
export function tableOfCover({ inputCount, cubes, value }: Cover): TruthTable | undefined {
  if (inputCount > TruthTable.MAX_VARIABLES) return undefined;
  const bitsOf = (cube: string, literals: string): number =>
    [...cube].reduce((bits, literal, input) => bits | (Number(literals.includes(literal)) << input), 0);
  const terms = cubes.map((cube) => ({ care: bitsOf(cube, "01"), ones: bitsOf(cube, "1") }));
  return TruthTable.of(inputCount, (minterm) => terms.some(({ care, ones }) => (minterm & care) === ones) === value);
}

/** A cover of the function's ones or of its zeros, whichever has fewer cubes. */
export function coverOfTable(table: TruthTable): Cover {
  const inputCount = table.variableCount;
  const [ones, zeros] = [true, false].map((value): Cover => {
    const terms = TruthTable.of(inputCount, (minterm) => table.at(minterm) === value).cover();
    const cubes = terms.map((term) =>
      Array.from({ length: inputCount }, (_, i) => ((term.care >> i) & 1 ? (term.value >> i) & 1 : "-")).join(""),
    );
    return { inputCount, cubes, value };
  });
  return zeros.cubes.length < ones.cubes.length ? zeros : ones;
}
