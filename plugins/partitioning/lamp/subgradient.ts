/** Section IV-B: the dual step. */

/** By edge, the paper's f, r and q. A price is NaN if the edge is on no loop, or on no IO-critical path. */
export interface DominantPrices {
  readonly loopRatios: ArrayLike<number>;
  readonly loopRegisters: ArrayLike<number>;
  readonly pathDelays: ArrayLike<number>;
}

export interface Step {
  /** The paper's K, H and δ. */
  readonly maxBound: number;
  readonly maxLatency: number;
  readonly crossingDelay: number;
  /** Cut* less this iteration's cut. */
  readonly cutGap: number;
  readonly alpha: number;
  readonly leastRise: number;
  readonly leastCost: number;
}

/** Equations 19 and 20. With a `leastRise` and a `leastCost` of 0, they are as printed. */
export function repriced(costs: Float64Array, prices: DominantPrices, step: Step): Float64Array {
  const slopes = new Float64Array(costs.length);
  let squares = 0;
  let steepest = 0;
  for (let edge = 0; edge < costs.length; edge++) {
    const loopExcess = prices.loopRatios[edge] - step.maxBound || 0;
    const pathExcess = prices.pathDelays[edge] - step.maxLatency || 0;
    slopes[edge] = step.crossingDelay * (loopExcess / (prices.loopRegisters[edge] || 1) + pathExcess);
    squares += loopExcess ** 2 + pathExcess ** 2;
    steepest = Math.max(steepest, slopes[edge]);
  }
  const printed = squares === 0 ? 0 : (step.alpha * Math.max(Math.abs(step.cutGap), 1)) / squares;
  const length = steepest === 0 ? printed : Math.max(printed, step.leastRise / steepest);
  return costs.map((cost, edge) => Math.max(cost + length * slopes[edge], step.leastCost));
}
