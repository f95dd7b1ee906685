/** Han-Powell sequential quadratic programming, for: minimise t, subject to fᵢ(x) ≤ t and bounds on x. */
import { clamp } from "../../base/arrays.ts";
import { addScaled, dot, maxNorm } from "../linear/vectors.ts";
import { DampedBfgs } from "./damped-bfgs.ts";
import { solveMinimaxDual } from "./minimax-dual.ts";

export interface MinimaxConstraint {
  /** The same for the same fᵢ. */
  readonly key: string;
  /** Returns fᵢ at the point last evaluated, and adds its derivatives to `gradient`. */
  linearize(gradient: Float64Array): number;
}

/** There may be too many constraints to list, so the solver asks for them as they turn out to matter. */
export interface MinimaxProblem {
  readonly lower: readonly number[];
  readonly upper: readonly number[];
  /** The greatest fᵢ(x). */
  evaluate(x: Float64Array): number;
  /** The constraint that gave that value. */
  worst(): MinimaxConstraint;
}

/** A step must gain this share of what the linearised constraints promise. */
const SUFFICIENT_GAIN = 0.1;
/** A step that meets more unforeseen constraints than this is shortened instead. */
const MAX_NEW_CONSTRAINTS = 40;
const MAX_HALVINGS = 10;

/** The quadratic subproblem at one point, over the constraints met so far. */
class Subproblem {
  readonly constraints: MinimaxConstraint[] = [];
  readonly lambda: number[] = [];
  private readonly values: number[] = [];
  private readonly gradients: Float64Array[] = [];
  private readonly directions: Float64Array[] = [];
  private readonly gram: number[][] = [];

  /** `free` is 0 for each coordinate that a bound holds, and 1 for the others. */
  constructor(
    private readonly hessian: DampedBfgs,
    private readonly free: Float64Array,
  ) {}

  has({ key }: MinimaxConstraint): boolean {
    return this.constraints.some((other) => other.key === key);
  }

  add(constraint: MinimaxConstraint, lambda: number): void {
    const gradient = new Float64Array(this.free.length);
    this.values.push(constraint.linearize(gradient));
    const direction = this.masked(this.hessian.solve(this.masked(gradient)));
    this.constraints.push(constraint);
    this.lambda.push(lambda);
    this.gradients.push(gradient);
    this.directions.push(direction);
    const row = this.gradients.map((other) => dot(other, direction));
    for (const [i, others] of this.gram.entries()) others.push(row[i]);
    this.gram.push(row);
  }

  /** The KKT step, the Lagrangian's gradient, and the value that the linearised constraints promise. */
  solve(): { step: Float64Array; gradient: Float64Array; promised: number } {
    const promised = solveMinimaxDual(this.values, this.gram, this.lambda);
    const [step, gradient] = [0, 1].map(() => new Float64Array(this.free.length));
    for (const [i, lambda] of this.lambda.entries()) {
      if (lambda === 0) continue;
      addScaled(step, -lambda, this.directions[i]);
      addScaled(gradient, lambda, this.gradients[i]);
    }
    return { step, gradient, promised };
  }

  masked(vector: Float64Array): Float64Array {
    for (let i = 0; i < vector.length; i++) vector[i] *= this.free[i];
    return vector;
  }
}

/**
 * The merit function is the greatest fᵢ, which is the exact penalty function of this problem with t at its best. So
 * every step is a gain, and the solver can stop at any.
 */
export class HanPowell {
  value: number;
  private active: { constraint: MinimaxConstraint; lambda: number }[];
  /** Of the Lagrangian, at `x`. */
  private gradient: Float64Array;
  private readonly hessian: DampedBfgs;

  /** `firstStep` is how far the first step would move its fastest coordinate. */
  constructor(
    private readonly problem: MinimaxProblem,
    public x: Float64Array,
    firstStep: number,
  ) {
    this.value = problem.evaluate(x);
    this.active = [{ constraint: problem.worst(), lambda: 1 }];
    this.gradient = this.lagrangianGradient();
    this.hessian = new DampedBfgs(firstStep / (maxNorm(this.gradient) || 1));
  }

  /** Moves all coordinates together. False if no step gains. */
  step(): boolean {
    const { problem, x, value } = this;
    const subproblem = this.linearize();
    let solution = subproblem.solve();
    for (let added = 0, length = 1; length > 0.5 ** MAX_HALVINGS && solution.promised < value; ) {
      const next = x.map((at, i) => clamp(at + length * solution.step[i], problem.lower[i], problem.upper[i]));
      const nextValue = problem.evaluate(next);
      if (nextValue < value - SUFFICIENT_GAIN * length * (value - solution.promised)) {
        this.advance(next, nextValue, subproblem, solution.gradient, length);
        return true;
      }
      const worst = problem.worst();
      if (subproblem.has(worst) || added++ >= MAX_NEW_CONSTRAINTS) length /= 2;
      else {
        problem.evaluate(x);
        subproblem.add(worst, 0);
        solution = subproblem.solve();
      }
    }
    return false;
  }

  private linearize(): Subproblem {
    const { problem, x, gradient } = this;
    const isHeld = (at: number, i: number): boolean =>
      gradient[i] > 0 ? at <= problem.lower[i] : gradient[i] < 0 && at >= problem.upper[i];
    const subproblem = new Subproblem(
      this.hessian,
      x.map((at, i) => Number(!isHeld(at, i))),
    );
    problem.evaluate(x);
    for (const { constraint, lambda } of this.active) subproblem.add(constraint, lambda);
    if (!subproblem.has(problem.worst())) subproblem.add(problem.worst(), 0);
    return subproblem;
  }

  private advance(
    next: Float64Array,
    value: number,
    subproblem: Subproblem,
    before: Float64Array,
    length: number,
  ): void {
    const { x, hessian } = this;
    this.active = subproblem.constraints
      .map((constraint, i) => ({ constraint, lambda: subproblem.lambda[i] }))
      .filter(({ lambda }) => lambda > 0);
    this.gradient = this.lagrangianGradient();
    // The step solves B·d = −∇L, which gives B·p without B.
    hessian.scale = hessian.update(
      next.map((at, i) => at - x[i]),
      subproblem.masked(this.gradient.map((slope, i) => slope - before[i])),
      before.map((slope) => -length * slope),
    );
    [this.x, this.value] = [next, value];
  }

  private lagrangianGradient(): Float64Array {
    const sum = new Float64Array(this.x.length);
    const gradient = new Float64Array(this.x.length);
    for (const { constraint, lambda } of this.active) {
      constraint.linearize(gradient.fill(0));
      addScaled(sum, lambda, gradient);
    }
    return sum;
  }
}
