import { Random } from "../base/random.ts";
import type { Aig, AigLiteral } from "./aig.ts";

/** Random simulation tries this many words of 32 patterns. */
export const RANDOM_WORDS = 32;

/** Two literals that are meant to be equal. */
export interface Pair {
  readonly left: AigLiteral;
  readonly right: AigLiteral;
}

/** A pair that differs, and the inputs' values, by node, under which it does. */
export interface Refutation<Claim extends Pair> {
  readonly claim: Claim;
  readonly values: ReadonlyMap<number, boolean>;
}

/** Half the words are unbiased. The rest tend to ones or to zeros, which wide ANDs and ORs need in order to switch. */
function randomWord(random: Random, round: number): number {
  let bits = random.bits();
  for (let bias = round % 2 === 0 ? 0 : 1 + ((round >> 2) % 4); bias > 0; bias--) bits &= random.bits();
  return round & 2 ? ~bits : bits;
}

/** Simulates the cone of some literals, 32 patterns at a time. */
export class Patterns {
  readonly cone: Int32Array;
  readonly inputs: Int32Array;
  /** By node. */
  readonly words: Int32Array;
  readonly random = new Random(1);
  private round = 0;

  constructor(
    private readonly aig: Aig,
    literals: Iterable<AigLiteral>,
  ) {
    this.cone = aig.coneOf(literals);
    this.inputs = this.cone.filter((node) => !aig.isAnd(node));
    this.words = new Int32Array(aig.nodeCount);
  }

  /** Draws the next word for each input. `adjust` may then overwrite some, before the ANDs follow. */
  next(adjust?: (words: Int32Array) => void): void {
    const { inputs, words, random } = this;
    for (let at = 0; at < inputs.length; at++) words[inputs[at]] = randomWord(random, this.round);
    this.round++;
    adjust?.(words);
    this.aig.simulate(this.cone, words);
  }

  wordOf(literal: AigLiteral): number {
    return this.words[literal >> 1] ^ -(literal & 1);
  }

  /** The first of the claims that the present patterns refute, if any. */
  refute<Claim extends Pair>(claims: readonly Claim[]): Refutation<Claim> | undefined {
    const claim = claims.find(({ left, right }) => this.wordOf(left) !== this.wordOf(right));
    if (claim === undefined) return undefined;
    const bit = 1 << (31 - Math.clz32(this.wordOf(claim.left) ^ this.wordOf(claim.right)));
    const support = this.aig.coneOf([claim.left, claim.right]).filter((node) => !this.aig.isAnd(node));
    return { claim, values: new Map(Array.from(support, (node) => [node, (this.words[node] & bit) !== 0])) };
  }
}

export function literalsOf(claims: readonly Pair[]): AigLiteral[] {
  return claims.flatMap(({ left, right }) => [left, right]);
}

/** Looks for a refutation among 1,024 fixed random patterns. */
export function refuteAtRandom<Claim extends Pair>(aig: Aig, claims: readonly Claim[]): Refutation<Claim> | undefined {
  const patterns = new Patterns(aig, literalsOf(claims));
  for (let round = 0; round < RANDOM_WORDS && claims.length > 0; round++) {
    patterns.next();
    const refutation = patterns.refute(claims);
    if (refutation !== undefined) return refutation;
  }
  return undefined;
}
