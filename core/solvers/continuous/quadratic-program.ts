/** Sparse convex quadratic programs, by Mehrotra's predictor-corrector method on the quasi-definite system. */

import { SparseLdl } from "../linear/sparse-ldl.ts";
import { addScaled, dot, maxNorm } from "../linear/vectors.ts";

/** Σ factors[i] × x[variables[i]] ≥ least. */
export interface Inequality {
  readonly variables: readonly number[];
  readonly factors: readonly number[];
  readonly least: number;
}

/** Minimise ½ xᵀQx + costsᵀx. Q is positive semidefinite, with `diagonal`, and `couplings` at the program's pairs. */
export interface QuadraticObjective {
  readonly diagonal: Float64Array;
  readonly couplings: Float64Array;
  readonly costs: Float64Array;
}

export interface QuadraticSolution {
  readonly x: Float64Array;
  /** By inequality. */
  readonly multipliers: Float64Array;
  /** False if the iterations ran out, as they do when the inequalities contradict one another. */
  readonly isOptimal: boolean;
}

const MOST_ITERATIONS = 100;
const REGULARIZATION = 1e-9;
const TOLERANCE = 1e-7;
const STEP_SHARE = 0.995;

/** Inequalities and a pattern of Q, analysed once, for solving with many objectives. */
export class QuadraticProgram {
  /** Of the symmetric matrix [Q Aᵀ; A 0], off its diagonal: first Q's entries, and then A's. */
  private readonly from: Int32Array;
  private readonly to: Int32Array;
  private readonly entries: Float64Array;
  private readonly least: Float64Array;
  private readonly factors: SparseLdl;

  /** Q may have entries at `pairs`, and at their mirror images. */
  constructor(
    private readonly variableCount: number,
    pairs: readonly (readonly [number, number])[],
    inequalities: readonly Inequality[],
  ) {
    const rows = inequalities.flatMap(({ variables }, index) => variables.map(() => variableCount + index));
    this.from = Int32Array.from(pairs.map(([a]) => a).concat(rows));
    this.to = Int32Array.from(pairs.map(([, b]) => b).concat(inequalities.flatMap(({ variables }) => variables)));
    this.entries = Float64Array.from(pairs.map(() => 0).concat(inequalities.flatMap(({ factors }) => factors)));
    this.least = Float64Array.from(inequalities, ({ least }) => least);
    this.factors = new SparseLdl(variableCount + inequalities.length, this.from, this.to, variableCount);
  }

  /** It stops once a slack times its multiplier is within `tolerance` on average. */
  solve({ diagonal, couplings, costs }: QuadraticObjective, tolerance = TOLERANCE): QuadraticSolution {
    const { variableCount, least, from, to, entries, factors } = this;
    const rowCount = least.length;
    // A point is x followed by minus the multipliers, and likewise a step.
    const [point, residual, step, pivots] = [0, 1, 2, 3].map(() => new Float64Array(variableCount + rowCount));
    const [duals, dualStep] = [point.subarray(variableCount), step.subarray(variableCount)];
    const [slacks, slackStep, targets] = [0, 1, 2].map(() => new Float64Array(rowCount));
    const scale = Math.max(maxNorm(costs), 1);
    entries.set(couplings);
    pivots.set(diagonal.map((value) => value + REGULARIZATION));
    slacks.fill(1);
    duals.fill(-Math.sqrt(scale));

    /** Finds the step after which each slack times its multiplier is at its target, and how much of it can be taken. */
    const findStep = (): number => {
      for (let i = 0; i < step.length; i++) step[i] = -residual[i];
      for (let row = 0; row < rowCount; row++) dualStep[row] -= slacks[row] + targets[row] / duals[row];
      factors.solve(step);
      let steepest = STEP_SHARE;
      for (let row = 0; row < rowCount; row++) {
        slackStep[row] = -slacks[row] - (targets[row] + slacks[row] * dualStep[row]) / duals[row];
        steepest = Math.max(steepest, -slackStep[row] / slacks[row], -dualStep[row] / duals[row]);
      }
      return STEP_SHARE / steepest;
    };

    let isOptimal = false;
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      for (let i = 0; i < variableCount; i++) residual[i] = diagonal[i] * point[i] + costs[i];
      for (let row = 0; row < rowCount; row++) residual[variableCount + row] = -least[row] - slacks[row];
      for (let entry = 0; entry < entries.length; entry++) {
        residual[from[entry]] += entries[entry] * point[to[entry]];
        residual[to[entry]] += entries[entry] * point[from[entry]];
      }
      const gap = -dot(slacks, duals) / (rowCount || 1);
      isOptimal =
        gap < tolerance &&
        residual.every((value, i) => Math.abs(value) < 10 * tolerance * (i < variableCount ? scale : 1));
      if (isOptimal || !(gap > tolerance / 1000 || iteration === 0)) break;
      for (let row = 0; row < rowCount; row++) pivots[variableCount + row] = slacks[row] / duals[row] - REGULARIZATION;
      factors.factor(pivots, entries);
      targets.fill(0);
      const reach = findStep();
      let predicted = 0;
      for (let row = 0; row < rowCount; row++)
        predicted -= (slacks[row] + reach * slackStep[row]) * (duals[row] + reach * dualStep[row]);
      const centre = gap * (predicted / rowCount / gap) ** 3;
      for (let row = 0; row < rowCount; row++) targets[row] = centre + slackStep[row] * dualStep[row];
      const length = findStep();
      addScaled(point, length, step);
      addScaled(slacks, length, slackStep);
    }
    return { x: point.slice(0, variableCount), multipliers: duals.map((dual) => -dual), isOptimal };
  }
}
