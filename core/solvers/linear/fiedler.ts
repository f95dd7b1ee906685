import { Random } from "../../base/random.ts";
import { ApproximateCholesky } from "./approximate-cholesky.ts";
import { addLaplacianTimes } from "./laplacian.ts";
import { addScaled, blend, dot } from "./vectors.ts";
import type { WeightedGraph } from "./weighted-graph.ts";

const MOST_ITERATIONS = 400;
/** The gain that a step still promises, relative to the eigenvalue, at which to stop. */
const TOLERANCE = 1e-9;

/**
 * The unit eigenvector of the second smallest eigenvalue of a connected graph's Laplacian, by preconditioned conjugate
 * gradients on the Rayleigh quotient. It points the way of `guess`, and is the same on every call. Given the
 * eigenvectors that it has found so far, as `earlier`, it finds the next.
 */
export function fiedlerVector(
  graph: WeightedGraph,
  guess?: Float64Array,
  earlier: readonly Float64Array[] = [],
): Float64Array {
  const { vertexCount } = graph;
  const random = new Random(1 + earlier.length);
  const [image, direction, turn, turnImage, residual, smoothed, lastSmoothed] = Array.from(
    { length: 7 },
    () => new Float64Array(vertexCount),
  );
  if (vertexCount < 2 + earlier.length) return image;
  const x = guess?.slice() ?? new Float64Array(vertexCount).map(() => random.fraction());
  const factor = new ApproximateCholesky(graph, new Float64Array(vertexCount));
  deflate(x, earlier);
  blend(x, 1 / Math.sqrt(dot(x, x)), x, 0);
  addLaplacianTimes(graph, x, image);
  for (let iteration = 0, last = Infinity; iteration < MOST_ITERATIONS; iteration++) {
    const value = dot(x, image);
    residual.set(image);
    addScaled(residual, -value, x);
    smoothed.set(residual);
    factor.solve(smoothed);
    deflate(smoothed, earlier);
    const promise = dot(residual, smoothed);
    if (promise <= TOLERANCE * value) break;
    blend(direction, Math.max((promise - dot(residual, lastSmoothed)) / last, 0), smoothed, -1);
    lastSmoothed.set(smoothed);
    last = promise;
    // The best unit vector in the plane of x and the direction is a rotation of x.
    turn.set(direction);
    addScaled(turn, -dot(x, turn), x);
    blend(turn, 1 / Math.sqrt(dot(turn, turn)), turn, 0);
    addLaplacianTimes(graph, turn, turnImage.fill(0));
    const angle = Math.atan2(-2 * dot(x, turnImage), dot(turn, turnImage) - value) / 2;
    blend(x, Math.cos(angle), turn, Math.sin(angle));
    blend(image, Math.cos(angle), turnImage, Math.sin(angle));
  }
  if (guess !== undefined && dot(x, guess) < 0) blend(x, -1, x, 0);
  return x;
}

/** Takes out the constant part, and the parts along the unit vectors. */
function deflate(values: Float64Array, units: readonly Float64Array[]): void {
  for (const unit of units) addScaled(values, -dot(values, unit), unit);
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  for (let i = 0; i < values.length; i++) values[i] -= sum / values.length;
}
