/** Compares two literals by exhaustive simulation. It decides small multipliers, which SAT does not. */
import type { Aig, AigLiteral } from "./aig.ts";

const MAX_INPUTS = 22;
/** The first six inputs vary within a word of 64 patterns, the next five within a block, and the rest between blocks. */
const WITHIN_WORD = BigInt64Array.of(
  0xaaaaaaaaaaaaaaaan,
  0xccccccccccccccccn,
  0xf0f0f0f0f0f0f0f0n,
  0xff00ff00ff00ff00n,
  0xffff0000ffff0000n,
  0xffffffff00000000n,
);
/** By bit: a word that is full of it. */
const ALL = BigInt64Array.of(0n, -1n);
const BLOCK_WORDS = 32;

/** The nodes behind two literals, in order and from the constant on. */
export interface NarrowCone {
  readonly nodes: Int32Array;
  readonly inputs: readonly number[];
  /** How many words `differenceIn` computes at most. */
  readonly work: number;
}

/** Undefined if the literals have too many inputs to try all their values. */
export function narrowConeOf(aig: Aig, a: AigLiteral, b: AigLiteral): NarrowCone | undefined {
  const nodes = new Set([0, a >> 1, b >> 1]);
  const inputs: number[] = [];
  for (const node of nodes) {
    if (aig.isAnd(node)) nodes.add(aig.left(node) >> 1).add(aig.right(node) >> 1);
    else if (node !== 0 && inputs.push(node) > MAX_INPUTS) return undefined;
  }
  return { nodes: Int32Array.from(nodes).sort(), inputs, work: nodes.size * wordCountOf(inputs) };
}

const wordCountOf = (inputs: readonly number[]): number => Math.max(2 ** inputs.length / 64, BLOCK_WORDS);

/** Values of the inputs, by node, under which the literals differ. Undefined if there are none. */
export function differenceIn(
  aig: Aig,
  { nodes, inputs }: NarrowCone,
  a: AigLiteral,
  b: AigLiteral,
): Map<number, boolean> | undefined {
  const starts = new Map(Array.from(nodes, (node, at) => [node, at * BLOCK_WORDS]));
  /** Where a literal's block starts, plus one if it is complemented. */
  const placeOf = (literal: AigLiteral): number => (starts.get(literal >> 1) as number) + (literal & 1);
  const ands = nodes.filter((node) => aig.isAnd(node));
  const program = Int32Array.from(
    [...ands].flatMap((node) => [2 * node, aig.left(node), aig.right(node)].map(placeOf)),
  );
  const [startA, startB] = [placeOf(a & ~1), placeOf(b & ~1)];
  const words = new BigInt64Array(nodes.length * BLOCK_WORDS);
  for (let first = 0; first < wordCountOf(inputs); first += BLOCK_WORDS) {
    for (let input = 0; input < inputs.length; input++) {
      const start = placeOf(2 * inputs[input]);
      for (let at = 0; at < BLOCK_WORDS; at++)
        words[start + at] = input < 6 ? WITHIN_WORD[input] : ALL[((first + at) >> (input - 6)) & 1];
    }
    simulateBlock(program, words);
    for (let at = 0; at < BLOCK_WORDS; at++) {
      const unequal = BigInt.asUintN(64, words[startA + at] ^ words[startB + at] ^ ALL[(a ^ b) & 1]);
      if (unequal === 0n) continue;
      const pattern = 64 * (first + at) + unequal.toString(2).length - 1;
      return new Map(inputs.map((node, input) => [node, ((pattern >> input) & 1) === 1]));
    }
  }
  return undefined;
}

/** The program has three places for each AND: its own and those of its fanins. */
function simulateBlock(program: Int32Array, words: BigInt64Array): void {
  for (let step = 0; step < program.length; step += 3) {
    const own = program[step];
    const left = program[step + 1] & ~1;
    const right = program[step + 2] & ~1;
    const leftFlip = ALL[program[step + 1] & 1];
    const rightFlip = ALL[program[step + 2] & 1];
    // With `asIntN`, V8 keeps the words in registers and allocates nothing.
    for (let at = 0; at < BLOCK_WORDS; at++)
      words[own + at] = BigInt.asIntN(64, (words[left + at] ^ leftFlip) & (words[right + at] ^ rightFlip));
  }
}
