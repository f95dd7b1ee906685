/** SAT sweeping (Kuehlmann, ICCAD 2004; Mishchenko et al., ICCAD 2006). */
import { getOrCreate } from "../base/arrays.ts";
import { scramble } from "../base/random.ts";
import { SatSolver } from "../solvers/discrete/sat.ts";
import { Aig, type AigLiteral } from "./aig.ts";
import { differenceIn, narrowConeOf } from "./exhaustive-simulation.ts";
import { literalsOf, type Pair, Patterns, RANDOM_WORDS, type Refutation } from "./patterns.ts";

/**
 * Most equivalences are local, so the solver first sees only `size` nodes behind the two, with the rest free. If that
 * does not settle them, all values of their inputs are tried, provided that it takes no more than `work` words.
 */
const WINDOWS = [
  { size: 60, work: 2 ** 23 },
  { size: 600, work: 2 ** 27 },
];
/** An inner pair that needs more conflicts than this is left unmerged. */
const INNER_CONFLICTS = 1000;

/** A claim that is not proved. It has values unless the solver gave up on it. */
export type Failure<Claim extends Pair> = Refutation<Claim> | { readonly claim: Claim; readonly values: undefined };

/** Proves the claims, with at most `maxConflicts` for each. Undefined if they all hold. */
export function firstFailure<Claim extends Pair>(
  aig: Aig,
  claims: readonly Claim[],
  maxConflicts: number,
): Failure<Claim> | undefined {
  return new Sweep(aig, claims).run(maxConflicts);
}

/** Rebuilds a graph from its inputs on, merging each node with any earlier one that is proved to equal it. */
class Sweep<Claim extends Pair> {
  private readonly reduced = new Aig();
  private readonly patterns: Patterns;
  /** By node: its literal in the reduced graph. */
  private readonly images: Int32Array;
  /** By reduced node: the first node that led to it, as a literal. */
  private readonly origins: AigLiteral[] = [Aig.FALSE];
  /** By node: its value in the very first pattern. Hashes are of the polarity that is false there. */
  private phases: Int32Array = new Int32Array(0);
  private readonly hashes: Int32Array;
  private refutation: Refutation<Claim> | undefined;

  constructor(
    private readonly aig: Aig,
    private readonly claims: readonly Claim[],
  ) {
    this.patterns = new Patterns(aig, literalsOf(claims));
    this.images = new Int32Array(aig.nodeCount);
    this.hashes = new Int32Array(aig.nodeCount);
  }

  run(maxConflicts: number): Failure<Claim> | undefined {
    for (let round = 0; round < RANDOM_WORDS && this.refutation === undefined; round++) this.simulate();
    const firstHashes = this.hashes.slice();
    const classes = new Map([[firstHashes[0], [0]]]);
    for (const node of this.patterns.cone) {
      if (this.refutation !== undefined) return this.refutation;
      if (!this.rebuild(node)) continue;
      const members = getOrCreate(classes, firstHashes[node], () => []);
      if (!this.merge(node, members)) members.push(node);
    }
    let undecided: Claim | undefined;
    for (const claim of this.claims) {
      if (this.refutation !== undefined) break;
      if (!this.areEqual(this.imageOf(claim.left), this.imageOf(claim.right), maxConflicts)) undecided ??= claim;
    }
    return this.refutation ?? (undecided && { claim: undecided, values: undefined });
  }

  private imageOf(literal: AigLiteral): AigLiteral {
    return this.images[literal >> 1] ^ (literal & 1);
  }

  /** True if the node is new to the reduced graph. */
  private rebuild(node: number): boolean {
    const { aig, reduced, origins } = this;
    const image = aig.isAnd(node)
      ? reduced.and(this.imageOf(aig.left(node)), this.imageOf(aig.right(node)))
      : reduced.addInput();
    const isNew = image >> 1 === origins.length;
    if (isNew) origins.push(2 * node);
    this.images[node] = isNew ? image : this.imageOf(origins[image >> 1] ^ (image & 1));
    return isNew;
  }

  private merge(node: number, members: readonly number[]): boolean {
    const { hashes, phases, images } = this;
    for (const member of members) {
      if (hashes[member] !== hashes[node]) continue;
      const candidate = images[member] ^ phases[member] ^ phases[node];
      const answer = this.areEqual(images[node], candidate, INNER_CONFLICTS);
      if (answer === true) images[node] = candidate;
      if (answer !== false) return answer === true;
    }
    return false;
  }

  /** Undefined if the solver gives up. A counterexample is simulated, which splits classes and may refute a claim. */
  private areEqual(a: AigLiteral, b: AigLiteral, maxConflicts: number): boolean | undefined {
    const answer = a === b || compare(this.reduced, a, b, maxConflicts);
    if (answer === true || answer === undefined) return answer;
    const inputs = [...answer].map(([node, value]) => ({ node: this.origins[node] >> 1, value }));
    this.simulate((words) => {
      for (const { node, value } of inputs) words[node] = value ? -1 : 0;
      // Its neighbours tell apart many more nodes than the counterexample alone.
      for (let bit = 1; bit < 32 && inputs.length > 0; bit++) words[this.patterns.random.pick(inputs).node] ^= 1 << bit;
    });
    return false;
  }

  private simulate(adjust?: (words: Int32Array) => void): void {
    const { patterns, hashes } = this;
    const { cone, words } = patterns;
    patterns.next(adjust);
    if (this.phases.length === 0) this.phases = words.map((word) => word & 1);
    const { phases } = this;
    hashes[0] = scramble(hashes[0] + 1);
    for (let at = 0; at < cone.length; at++) {
      const node = cone[at];
      hashes[node] = scramble(hashes[node] + 1 + (words[node] ^ -phases[node]));
    }
    this.refutation ??= patterns.refute(this.claims);
  }
}

/** True if the literals are equal, values of inputs under which they differ, or undefined if the solver gives up. */
type Comparison = true | ReadonlyMap<number, boolean> | undefined;

function compare(aig: Aig, a: AigLiteral, b: AigLiteral, maxConflicts: number): Comparison {
  for (const { size, work } of WINDOWS) {
    const answer = solve(aig, a, b, size, Math.min(maxConflicts, INNER_CONFLICTS));
    if (answer !== undefined) return answer;
    const cone = narrowConeOf(aig, a, b);
    if (cone !== undefined && cone.work <= work) return differenceIn(aig, cone, a, b) ?? true;
  }
  return solve(aig, a, b, Infinity, maxConflicts);
}

/** A difference within a window that stops short of the inputs may not be real, and so is no answer. */
function solve(aig: Aig, a: AigLiteral, b: AigLiteral, size: number, maxConflicts: number): Comparison {
  const { solver, variables, isWhole } = encodeDifference(aig, a, b, size);
  const differs = solver.solve([], maxConflicts);
  if (differs === false) return true;
  if (differs === undefined || !isWhole) return undefined;
  const inputs = [...variables].filter(([node]) => node !== 0 && !aig.isAnd(node));
  return new Map(inputs.map(([node, variable]) => [node, solver.isTrue(variable)]));
}

/** Clauses that say that two literals differ, over the `size` nodes nearest to them. */
function encodeDifference(aig: Aig, a: AigLiteral, b: AigLiteral, size: number) {
  const solver = new SatSolver();
  const variables = new Map<number, number>();
  const encode = (literal: AigLiteral): number =>
    getOrCreate(variables, literal >> 1, () => solver.addVariable()) * (literal & 1 ? -1 : 1);
  solver.addClause([encode(a), encode(b)]);
  solver.addClause([-encode(a), -encode(b)]);
  let isWhole = true;
  for (const [node, variable] of variables) {
    if (node === 0) solver.addClause([-variable]);
    if (!aig.isAnd(node)) continue;
    isWhole = variable <= size;
    if (!isWhole) break;
    const [left, right] = [encode(aig.left(node)), encode(aig.right(node))];
    solver.addClause([-variable, left]);
    solver.addClause([-variable, right]);
    solver.addClause([variable, -left, -right]);
  }
  return { solver, variables, isWhole };
}
