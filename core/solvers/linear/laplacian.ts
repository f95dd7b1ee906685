import { ApproximateCholesky } from "./approximate-cholesky.ts";
import { addScaled, blend, dot } from "./vectors.ts";
import type { WeightedGraph } from "./weighted-graph.ts";

const MOST_ITERATIONS = 300;

/** Adds Lx to `into`. */
export function addLaplacianTimes({ from, to, weights }: WeightedGraph, x: Float64Array, into: Float64Array): void {
  for (let edge = 0; edge < weights.length; edge++) {
    const flow = weights[edge] * (x[from[edge]] - x[to[edge]]);
    into[from[edge]] += flow;
    into[to[edge]] -= flow;
  }
}

/** Solves (L + diagonal) x = b by preconditioned conjugate gradients, to a relative error of `tolerance` in energy. */
export function laplacianSolver(
  graph: WeightedGraph,
  diagonal: Float64Array,
  tolerance: number,
): (b: Float64Array) => Float64Array {
  const factor = new ApproximateCholesky(graph, diagonal);
  return (b) => {
    const [x, direction, image, smoothed] = [0, 1, 2, 3].map(() => new Float64Array(b.length));
    const residual = b.slice();
    for (let iteration = 0, last = Infinity, first = 0; iteration < MOST_ITERATIONS; iteration++) {
      smoothed.set(residual);
      factor.solve(smoothed);
      const energy = dot(residual, smoothed);
      first ||= energy;
      if (energy <= tolerance * tolerance * first) break;
      blend(direction, energy / last, smoothed, 1);
      for (let i = 0; i < b.length; i++) image[i] = diagonal[i] * direction[i];
      addLaplacianTimes(graph, direction, image);
      const step = energy / dot(direction, image);
      addScaled(x, step, direction);
      addScaled(residual, -step, image);
      last = energy;
    }
    return x;
  };
}
