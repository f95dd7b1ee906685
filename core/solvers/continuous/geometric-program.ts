/** Generalised geometric programs, solved as a series of convex ones. */
import { SparseLdl } from "../linear/sparse-ldl.ts";
import { constant, type Polynomial, product, sum } from "./polynomial.ts";

/** The barrier's weight falls by this factor with each condensation. */
const BARRIER_FALL = 0.4;
const NEWTON_STEPS = 6;

/** p ≤ q, for posynomials, in the logarithms of the few variables that they have. */
class Constraint {
  readonly variables: number[];
  /** A term is the logarithm of its coefficient, followed by its powers. */
  private readonly above: number[][];
  private readonly below: number[][];
  /** q's condensation: a monomial that touches it at one point, and is nowhere larger. */
  private readonly monomial: Float64Array;
  private readonly shares: Float64Array;
  readonly gradient: Float64Array;

  constructor(difference: Polynomial) {
    this.variables = [...new Set(difference.flatMap(({ variables }) => variables))];
    const side = (sign: number): number[][] =>
      difference
        .filter(({ coefficient }) => sign * coefficient > 0)
        .map(({ coefficient, variables }) => [
          Math.log(sign * coefficient),
          ...this.variables.map((own) => variables.filter((variable) => variable === own).length),
        ]);
    [this.above, this.below] = [side(1), side(-1)];
    this.monomial = new Float64Array(1 + this.variables.length);
    this.gradient = new Float64Array(this.variables.length);
    this.shares = new Float64Array(difference.length);
  }

  /** By the arithmetic-geometric mean inequality, with each term weighted by its share at `logs`. */
  condense(logs: Float64Array): void {
    const { monomial } = this;
    const total = this.logOfSum(this.below, logs);
    monomial.fill(0);
    for (let at = 1; at < monomial.length; at++) monomial[at] = this.meanPower(this.below, at);
    monomial[0] = total - this.logOf(monomial, logs);
  }

  /** log(p / condensed q), which is convex, and negative where the constraint holds. */
  valueAt(logs: Float64Array): number {
    return this.logOfSum(this.above, logs) - this.logOf(this.monomial, logs);
  }

  /** After `valueAt`. */
  differentiate(): void {
    for (let at = 0; at < this.gradient.length; at++)
      this.gradient[at] = this.meanPower(this.above, at + 1) - this.monomial[at + 1];
  }

  /** After `differentiate`. */
  curvature(i: number, j: number): number {
    const { above, shares, gradient, monomial } = this;
    let mean = 0;
    for (let term = 0; term < above.length; term++) mean += shares[term] * above[term][i + 1] * above[term][j + 1];
    return mean - (gradient[i] + monomial[i + 1]) * (gradient[j] + monomial[j + 1]);
  }

  private meanPower(terms: readonly number[][], at: number): number {
    let mean = 0;
    for (let term = 0; term < terms.length; term++) mean += this.shares[term] * terms[term][at];
    return mean;
  }

  private logOf(term: ArrayLike<number>, logs: Float64Array): number {
    let value = term[0];
    for (let at = 0; at < this.variables.length; at++) value += term[at + 1] * logs[this.variables[at]];
    return value;
  }

  private logOfSum(terms: readonly number[][], logs: Float64Array): number {
    const { shares } = this;
    let total = 0;
    for (let term = 0; term < terms.length; term++) {
      shares[term] = Math.exp(this.logOf(terms[term], logs));
      total += shares[term];
    }
    for (let term = 0; term < terms.length; term++) shares[term] /= total;
    return Math.log(total);
  }
}

/** A program over polynomials. It is built around a point that is strictly feasible, and stays so. */
export class GeometricProgram {
  private values: number[] = [];
  private readonly constraints: Constraint[] = [];

  valueOf(polynomial: Polynomial): number {
    return polynomial.reduce(
      (total, { coefficient, variables }) =>
        total + variables.reduce((term, at) => term * this.values[at], coefficient),
      0,
    );
  }

  /** A quantity that is free within bounds. They may be negative, since it is a shifted variable. */
  between(low: number, high: number): Polynomial {
    if (!(high > low)) return constant(low);
    const variable = [{ coefficient: 1, variables: [this.values.push(1.5) - 1] }];
    this.require(constant(1), variable);
    this.require(variable, constant(2));
    return sum(constant(2 * low - high), product(high - low, variable));
  }

  /** A positive quantity that is no less than any of `bounds`. It starts `margin` above them. */
  atLeast(bounds: readonly Polynomial[], margin: number): Polynomial {
    const start = Math.max(0, ...bounds.map((bound) => this.valueOf(bound))) + margin;
    const variable = [{ coefficient: 1, variables: [this.values.push(start) - 1] }];
    for (const bound of [constant(margin / 100), ...bounds]) this.require(bound, variable);
    // Without a ceiling, the barrier would drive a variable that binds nothing to infinity.
    this.require(variable, constant(100 * start));
    return variable;
  }

  /** Each round condenses the constraints at the point reached, and takes Newton's steps on a logarithmic barrier. */
  minimize(objective: Polynomial, rounds: number): void {
    const [goal] = this.atLeast([objective], 0.1 * this.valueOf(objective))[0].variables;
    const { constraints } = this;
    const pairs = constraints.flatMap(({ variables }) =>
      variables.flatMap((a, i) => variables.slice(0, i).map((b) => [a, b])),
    );
    const [from, to] = [0, 1].map((end) => Int32Array.from(pairs, (pair) => pair[end]));
    const hessian = new SparseLdl(this.values.length, from, to);
    let logs = Float64Array.from(this.values, Math.log);
    for (let round = 0, weight = 0.3 / constraints.length; round < rounds; round++, weight *= BARRIER_FALL) {
      for (const constraint of constraints) constraint.condense(logs);
      const merit = (at: Float64Array): number =>
        constraints.reduce((total, constraint) => total - Math.log(-constraint.valueAt(at)), at[goal] / weight);
      for (let step = 0; step < NEWTON_STEPS; step++) {
        const { direction, fall } = this.newtonStep(logs, goal, weight, hessian, pairs.length);
        if (!(fall > 0.1)) break;
        logs = backtrack(merit, logs, direction, fall);
      }
    }
    this.values = Array.from(logs, Math.exp);
  }

  private require(lesser: Polynomial, greater: Polynomial): void {
    const difference = sum(lesser, product(-1, greater));
    if (difference.some(({ coefficient }) => coefficient > 0)) this.constraints.push(new Constraint(difference));
  }

  private newtonStep(logs: Float64Array, goal: number, weight: number, hessian: SparseLdl, entryCount: number) {
    const [slope, diagonal, entries] = [logs.length, logs.length, entryCount].map((length) => new Float64Array(length));
    slope[goal] = 1 / weight;
    let entry = 0;
    for (const constraint of this.constraints) {
      const room = -constraint.valueAt(logs);
      constraint.differentiate();
      const { variables, gradient } = constraint;
      for (let i = 0; i < variables.length; i++) {
        slope[variables[i]] += gradient[i] / room;
        for (let j = 0; j <= i; j++) {
          const second = ((gradient[i] * gradient[j]) / room + constraint.curvature(i, j)) / room;
          if (j < i) entries[entry++] = second;
          else diagonal[variables[i]] += second;
        }
      }
    }
    const direction = slope.map((value) => -value);
    hessian.factor(diagonal, entries);
    hessian.solve(direction);
    return { direction, fall: -direction.reduce((total, value, at) => total + value * slope[at], 0) };
  }
}

/** Armijo's rule. Outside the feasible region the merit is NaN, which fails it too. */
function backtrack(
  merit: (at: Float64Array) => number,
  start: Float64Array<ArrayBuffer>,
  direction: Float64Array,
  fall: number,
): Float64Array<ArrayBuffer> {
  const before = merit(start);
  for (let length = 1; length > 1e-6; length /= 2) {
    const next = start.map((value, at) => value + length * direction[at]);
    if (merit(next) <= before - 0.1 * length * fall) return next;
  }
  return start;
}
