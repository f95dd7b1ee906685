import { distance, maxNorm } from "../linear/vectors.ts";

/** A smooth function over a convex set. */
export interface SmoothProblem {
  /** Writes the gradient at `point`, scaled by any preconditioner. */
  differentiate(point: Float64Array, gradient: Float64Array): void;
  /** Moves `point` into the set. */
  project(point: Float64Array): void;
}

/** A step is taken again if it proves longer than this many times what the gradient's change allows. */
const OVERSHOOT = 2;
const MOST_RETRIES = 3;
/** Steps can be somewhat too long, so without a little friction the swings that they start would never die away. */
const MOST_CARRY = 0.98;

/** Nesterov's accelerated gradient method. A step's length is the inverse of the Lipschitz constant seen in the last. */
export class Nesterov {
  /** Where the gradient was last taken: the solution, carried a little further on by its momentum. */
  point: Float64Array;
  private solution: Float64Array;
  private gradient: Float64Array;
  private nextPoint: Float64Array;
  private nextSolution: Float64Array;
  private nextGradient: Float64Array;
  private momentum = 1;
  private stepLength = 0;

  /** The first step moves no coordinate further than `firstMove`. */
  constructor(
    private readonly problem: SmoothProblem,
    start: Float64Array,
    firstMove: number,
  ) {
    [this.point, this.solution, this.gradient] = [start.slice(), start.slice(), start.slice()];
    [this.nextPoint, this.nextSolution, this.nextGradient] = [start.slice(), start.slice(), start.slice()];
    this.refresh();
    this.stepLength = firstMove / (maxNorm(this.gradient) || 1);
  }

  /** Call it when the function has changed by much, which would otherwise be taken for curvature. */
  refresh(): void {
    this.problem.differentiate(this.point, this.gradient);
  }

  step(): void {
    const momentum = (1 + Math.sqrt(4 * this.momentum ** 2 + 1)) / 2;
    for (let retries = 0; retries <= MOST_RETRIES; retries++) {
      const { stepLength } = this;
      this.advance(Math.min((this.momentum - 1) / momentum, MOST_CARRY));
      const allowed = distance(this.nextPoint, this.point) / distance(this.nextGradient, this.gradient);
      if (allowed > 0 && allowed < Infinity) this.stepLength = allowed;
      if (stepLength <= OVERSHOOT * this.stepLength) break;
    }
    this.momentum = momentum;
    [this.point, this.nextPoint] = [this.nextPoint, this.point];
    [this.solution, this.nextSolution] = [this.nextSolution, this.solution];
    [this.gradient, this.nextGradient] = [this.nextGradient, this.gradient];
  }

  private advance(carry: number): void {
    const { point, solution, gradient, nextPoint, nextSolution, stepLength, problem } = this;
    for (let i = 0; i < point.length; i++) nextSolution[i] = point[i] - stepLength * gradient[i];
    problem.project(nextSolution);
    for (let i = 0; i < point.length; i++) nextPoint[i] = nextSolution[i] + carry * (nextSolution[i] - solution[i]);
    problem.project(nextPoint);
    problem.differentiate(nextPoint, this.nextGradient);
  }
}
