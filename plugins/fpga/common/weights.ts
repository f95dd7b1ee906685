/** Two ways to weigh an edge's delay. Both read a `Timing` that is up to date. */
import { INPUT, LUT, REGISTER } from "./layout.ts";
import type { Timing } from "./timing.ts";

/** A term this far below the largest, in the exponent, is left out of a sum. */
const NEGLIGIBLE_EXPONENT = -30;
const NEGLIGIBLE_SHARE = Math.exp(NEGLIGIBLE_EXPONENT);

/** One minus an edge's slack over the period. */
export function criticalityOf(timing: Timing, edge: number): number {
  return timing.periodNs > 0 ? Math.max(timing.throughNs(edge) / timing.periodNs, 0) : 0;
}

/** VPR's weights: a power of the criticality. */
export function weighByCriticality(timing: Timing, exponent: number, weights: Float64Array): void {
  const { lutSize, inputCount } = timing.layout;
  weights.fill(0);
  for (const node of timing.order)
    for (let edge = node * lutSize, end = edge + inputCount[node]; edge < end; edge++)
      weights[edge] = criticalityOf(timing, edge) ** exponent;
}

/**
 * Kong's path counting. A path counts a^(−slack / period), where `sharpness` is ln a, and an edge weighs the share of
 * the whole count that passes through it. The forward sums are kept as logarithms, so no number of paths overflows them.
 *
 * Returns the period plus the logarithm of the whole count, in ns: a period that falls when any slow path does.
 */
export function weighByPaths(
  timing: Timing,
  sharpness: number,
  weights: Float64Array,
  scaleNs = timing.periodNs,
): number {
  const { layout, order, ends, edgeNs } = timing;
  const { lutSize, inputCount, source, kind, nodeLimit } = layout;
  weights.fill(0);
  if (timing.periodNs <= 0) return 0;
  const perNs = sharpness / scaleNs;
  const logOut = new Float64Array(nodeLimit);
  const logEnd = new Float64Array(nodeLimit);
  for (let node = 0; node < nodeLimit; node++)
    logOut[node] = kind[node] === INPUT || kind[node] === REGISTER ? perNs * timing.arrivalNs[node] : -Infinity;
  for (let i = 0; i < order.length; i++) {
    const node = order[i];
    const first = node * lutSize;
    const end = first + inputCount[node];
    for (let edge = first; edge < end; edge++) weights[edge] = logOut[source[edge]] + perNs * edgeNs[edge];
    const logSum = toShares(weights, first, end);
    if (kind[node] === LUT) logOut[node] = logSum;
    else logEnd[i] = logSum + perNs * timing.afterNs(node);
  }
  const logTotal = toShares(logEnd, order.length - ends.length, order.length);
  const outgoing = logOut.fill(0);
  for (let i = order.length - 1; i >= 0; i--) {
    const node = order[i];
    const share = kind[node] === LUT ? outgoing[node] : logEnd[i];
    // Products of tiny shares would end as subnormal numbers, which are slow.
    const passing = share > NEGLIGIBLE_SHARE ? share : 0;
    for (let edge = node * lutSize, end = edge + inputCount[node]; edge < end; edge++) {
      weights[edge] *= passing;
      outgoing[source[edge]] += weights[edge];
    }
  }
  return logTotal / perNs;
}

/** Replaces the logarithms of some terms by their shares of the sum, and returns the logarithm of that. */
function toShares(terms: Float64Array, from: number, to: number): number {
  let largest = -Infinity;
  for (let i = from; i < to; i++) if (terms[i] > largest) largest = terms[i];
  let sum = 0;
  for (let i = from; i < to; i++) {
    const exponent = terms[i] - largest;
    terms[i] = exponent === 0 ? 1 : exponent > NEGLIGIBLE_EXPONENT ? Math.exp(exponent) : 0;
    sum += terms[i];
  }
  if (sum === 0) return -Infinity;
  for (let i = from; i < to; i++) terms[i] /= sum;
  return largest + Math.log(sum);
}
