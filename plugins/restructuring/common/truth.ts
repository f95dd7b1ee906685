/** Functions of up to six variables, as 64-bit truth tables, and their forms. */
import { getOrCreate } from "tauten/base";
import type { CellPin } from "tauten/design";
import type { Aig, AigLiteral, TruthTable } from "tauten/logic";
import { VARIABLES } from "./cuts.ts";
import { and, type Cube, type Form, factor, not, or, smallest, xor } from "./forms.ts";

export const MAX_VARIABLES = 6;
const ONE = (1n << 64n) - 1n;

const joined = (low: number, high: number): bigint => BigInt(low >>> 0) | (BigInt(high >>> 0) << 32n);
const ROWS = [...Array.from(VARIABLES, (rows) => joined(rows, rows)), joined(0, -1)];
const SHIFTS = ROWS.map((_, variable) => 1n << BigInt(variable));

export function truthOfLiteral(aig: Aig, literal: AigLiteral): bigint {
  const cone = aig.coneOf([literal]);
  const words = new Int32Array(aig.nodeCount);
  const [low, high] = [0, -1].map((last) => {
    for (const [variable, node] of aig.inputs.entries()) words[node] = VARIABLES[variable] ?? last;
    aig.simulate(cone, words);
    return words[literal >> 1] ^ -(literal & 1);
  });
  return joined(low, high);
}

const pinTruths = new WeakMap<CellPin, bigint>();

/** The function of a combinational cell's output. */
export function truthOfPin(pin: CellPin): bigint {
  let truth = pinTruths.get(pin);
  if (truth === undefined) {
    const table = pin.function as TruthTable;
    truth = 0n;
    for (let row = 63; row >= 0; row--) truth = (truth << 1n) | BigInt(table.at(row % (1 << table.variableCount)));
    pinTruths.set(pin, truth);
  }
  return truth;
}

/** The function where a variable is false, and where it is true. */
function cofactorsOf(truth: bigint, variable: number): [bigint, bigint] {
  const [low, high] = [truth & ~ROWS[variable], truth & ROWS[variable]];
  return [low | (low << SHIFTS[variable]), high | (high >> SHIFTS[variable])];
}

/** An irredundant sum of products that covers `least` and stays within `most` (Minato and Morreale), and its function. */
function cubesBetween(least: bigint, most: bigint, variable = MAX_VARIABLES - 1): [Cube[], bigint] {
  if (least === 0n) return [[], 0n];
  if (most === ONE) return [[[]], ONE];
  const [[least0, least1], [most0, most1]] = [cofactorsOf(least, variable), cofactorsOf(most, variable)];
  const [cubes0, covered0] = cubesBetween(least0 & ~most1, most0, variable - 1);
  const [cubes1, covered1] = cubesBetween(least1 & ~most0, most1, variable - 1);
  const [rest, covered] = cubesBetween((least0 & ~covered0) | (least1 & ~covered1), most0 & most1, variable - 1);
  return [
    [...cubes0.map((cube) => [...cube, 2 * variable + 1]), ...cubes1.map((cube) => [...cube, 2 * variable]), ...rest],
    (covered0 & ~ROWS[variable]) | (covered1 & ROWS[variable]) | covered,
  ];
}

/** A sum of more products than this is too wide to be worth mapping as it stands. */
const MAX_FLAT_CUBES = 5;
/** For each of eight tables. A form takes about two kilobytes. */
const MAX_REMEMBERED = 10_000;

/** Works out the forms of functions, and remembers them. */
export class Forms {
  private readonly compacts = new Map<bigint, Form>();
  private readonly flats = new Map<bigint, Form[]>();
  private readonly expansions = ROWS.map(() => new Map<bigint, Form[]>());

  /** A form with few literals. Variables that enter through one AND, OR or XOR come off first, and the rest is factored. */
  compact(truth: bigint): Form {
    return remember(this.compacts, truth, () => {
      if (truth === 0n || truth === ONE) return truth === ONE ? and([]) : or([]);
      for (let variable = 0; variable < MAX_VARIABLES; variable++) {
        const cofactors = cofactorsOf(truth, variable);
        for (const [value, own] of cofactors.entries()) {
          const [literal, other] = [2 * variable + value, cofactors[1 - value]];
          if (own === 0n) return and([literal, this.compact(other)]);
          if (own === ONE) return or([literal ^ 1, this.compact(other)]);
        }
        if (cofactors[0] === (ONE ^ cofactors[1])) return xor(2 * variable, this.compact(cofactors[0]));
      }
      return factoredBetween(truth, truth);
    });
  }

  /** The sum of products and the product of sums, where they are small. They have the fewest levels. */
  flat(truth: bigint): Form[] {
    return remember(this.flats, truth, () =>
      [truth, ONE ^ truth].flatMap((rows, isInverted) => {
        const [cubes] = cubesBetween(rows, rows);
        const sum = or(cubes.map(and));
        return cubes.length > MAX_FLAT_CUBES ? [] : isInverted ? not(sum) : sum;
      }),
    );
  }

  /** Forms in which a late variable enters last, to choose between its cofactors. */
  expanded(truth: bigint, variable: number): Form[] {
    return remember(this.expansions[variable], truth, () => {
      const [low, high] = cofactorsOf(truth, variable);
      if (low === high || low === (ONE ^ high)) return [];
      const unate = this.chainsThrough(truth, variable);
      if (unate.length > 0)
        return unate.map(({ literal, inner, outer, isSum }) => chainForm(literal, inner, outer, isSum));
      return [or([and([2 * variable, this.compact(high)]), and([2 * variable + 1, this.compact(low)])])];
    });
  }

  /** The two ways to write a function that is unate in a variable with that variable once. None if it is binate. */
  chainsThrough(truth: bigint, variable: number): Chain[] {
    const cofactors = cofactorsOf(truth, variable);
    const isInverted = (cofactors[0] & ~cofactors[1]) !== 0n;
    const [off, on] = isInverted ? cofactors.reverse() : cofactors;
    if ((off & ~on) !== 0n) return [];
    const literal = 2 * variable + Number(isInverted);
    const between = (least: bigint, most: bigint, exact: bigint): Form =>
      smallest([this.compact(exact), factoredBetween(least, most)]);
    return [
      { literal, isSum: true, inner: between(on & ~off, on, on), outer: this.compact(off) },
      { literal, isSum: false, inner: between(off, off | (ONE ^ on), off), outer: this.compact(on) },
    ];
  }
}

/** literal · inner + outer if it is a sum, and otherwise (literal + inner) · outer. */
export interface Chain {
  readonly literal: number;
  readonly inner: Form;
  readonly outer: Form;
  readonly isSum: boolean;
}

function chainForm(literal: number, inner: Form, outer: Form, isSum: boolean): Form {
  return isSum ? or([and([literal, inner]), outer]) : and([or([literal, inner]), outer]);
}

function factoredBetween(least: bigint, most: bigint): Form {
  return smallest([factor(cubesBetween(least, most)[0]), not(factor(cubesBetween(ONE ^ most, ONE ^ least)[0]))]);
}

function remember<Value>(known: Map<bigint, Value>, truth: bigint, create: () => Value): Value {
  if (known.size > MAX_REMEMBERED) known.clear();
  return getOrCreate(known, truth, create);
}
