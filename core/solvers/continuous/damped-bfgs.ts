import { addScaled, dot } from "../linear/vectors.ts";

/** Powell's threshold: an update keeps at least this share of the curvature along its step. */
const LEAST_CURVATURE = 0.2;

/**
 * B, the BFGS approximation to the Lagrangian's Hessian, with Powell's damping. There are far fewer steps than
 * coordinates, so it is kept as the list of its updates and never formed.
 */
export class DampedBfgs {
  private readonly updates: { p: Float64Array; q: Float64Array; qp: number }[] = [];

  /** The updates start from B = I / `scale`. */
  constructor(public scale: number) {}

  /** B⁻¹·vector, by the two-loop recursion. */
  solve(vector: Float64Array): Float64Array {
    const { updates } = this;
    const result = vector.slice();
    const shares = updates.map(() => 0);
    for (let k = updates.length - 1; k >= 0; k--) {
      shares[k] = dot(updates[k].p, result) / updates[k].qp;
      addScaled(result, -shares[k], updates[k].q);
    }
    for (let i = 0; i < result.length; i++) result[i] *= this.scale;
    for (const [k, { p, q, qp }] of updates.entries()) addScaled(result, shares[k] - dot(q, result) / qp, p);
    return result;
  }

  /**
   * Learns that the step `p` changed the Lagrangian's gradient by `q`. Where that would cost B its definiteness, `q` is
   * blended with `bp`, which is B·p. Returns the scale that this step alone suggests.
   */
  update(p: Float64Array, q: Float64Array, bp: Float64Array): number {
    const [pbp, qp] = [dot(p, bp), dot(q, p)];
    if (!(pbp > 0)) return this.scale;
    const theta = qp >= LEAST_CURVATURE * pbp ? 1 : ((1 - LEAST_CURVATURE) * pbp) / (pbp - qp);
    const damped = q.map((change, i) => theta * change + (1 - theta) * bp[i]);
    this.updates.push({ p, q: damped, qp: dot(damped, p) });
    return dot(damped, p) / dot(damped, damped);
  }
}
