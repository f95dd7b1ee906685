const TOLERANCE = 1e-4;
const ROUNDS_PER_CONSTRAINT = 100;

/**
 * Solves the dual of a minimax problem's quadratic subproblem: the λ ≥ 0 with Σλ = 1 that maximise
 * λ·values − ½ λᵀ·gram·λ. Each round shifts weight from the slackest constraint that has any to the tightest.
 * `lambda` is the start, and the result. Returns the greatest linearised constraint after the step that λ gives.
 */
export function solveMinimaxDual(
  values: readonly number[],
  gram: readonly (readonly number[])[],
  lambda: number[],
): number {
  const after = values.map((value, i) => gram[i].reduce((rest, entry, j) => rest - entry * lambda[j], value));
  const before = Math.max(...values);
  for (let round = 0; round < ROUNDS_PER_CONSTRAINT * values.length; round++) {
    let tight = 0;
    let slack = -1;
    for (let i = 0; i < after.length; i++) {
      if (after[i] > after[tight]) tight = i;
      if (lambda[i] > 0 && (slack < 0 || after[i] < after[slack])) slack = i;
    }
    const gap = after[tight] - after[slack];
    if (gap <= TOLERANCE * Math.abs(before - after[tight])) break;
    const curvature = gram[tight][tight] + gram[slack][slack] - 2 * gram[tight][slack];
    const shift = curvature > 0 ? Math.min(gap / curvature, lambda[slack]) : lambda[slack];
    lambda[tight] += shift;
    lambda[slack] -= shift;
    for (let i = 0; i < after.length; i++) after[i] -= shift * (gram[tight][i] - gram[slack][i]);
  }
  return Math.max(...after);
}
