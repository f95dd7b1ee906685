import { clamp, IntList } from "../../base/arrays.ts";
import { addLaplacianTimes, laplacianSolver } from "../linear/laplacian.ts";
import type { WeightedGraph } from "../linear/weighted-graph.ts";

/** Minimise ½ xᵀLx + costsᵀx, with each x between 0 and 1, and sizesᵀx between `least` and `most`. */
export interface BoxProgram {
  readonly graph: WeightedGraph;
  readonly costs: Float64Array;
  /** None is negative. */
  readonly sizes: Float64Array;
  readonly least: number;
  readonly most: number;
}

/** A pull towards ½, which settles what the program leaves open as an interior-point method would. */
const CENTERING = 1e-8;
const TOLERANCE = 1e-6;
const MOST_ITERATIONS = 50;

/**
 * Improves `x` in place to the optimum, by a primal-dual active-set method, and returns the multiplier of the sizes.
 * Work beyond a few passes over the graph is spent only on the variables that lie between their bounds.
 */
export function solveBoxProgram(program: BoxProgram, x: Float64Array): number {
  const { graph, costs, sizes } = program;
  const gradient = new Float64Array(x.length);
  const isFree = Uint8Array.from(x, (value) => Number(value > 0 && value < 1));
  let multiplier = 0;
  for (let iteration = 0, isSettled = false; iteration < MOST_ITERATIONS; iteration++) {
    for (let i = 0; i < x.length; i++) gradient[i] = costs[i] + CENTERING * (x[i] - 0.5);
    addLaplacianTimes(graph, x, gradient);
    const free = new IntList();
    for (let i = 0; i < x.length; i++) {
      const pull = multiplier * sizes[i] - gradient[i];
      if (isFree[i] === 0 && (x[i] === 0 ? pull : -pull) > TOLERANCE) {
        isFree[i] = 1;
        isSettled = false;
      }
      if (isFree[i] === 1) free.push(i);
    }
    if (isSettled) break;
    const step = newtonStep(program, x, gradient, free.view());
    multiplier = step.multiplier;
    isSettled = !step.isShort;
    for (let index = 0; index < free.length; index++) {
      const [i, value] = [free.get(index), step.values[index]];
      x[i] = clamp(value, 0, 1);
      if (x[i] === value) continue;
      isFree[i] = 0;
      isSettled &&= Math.abs(value - x[i]) < TOLERANCE;
    }
    // If the free variables cannot meet the limit, any of the others may have to.
    if (step.isShort) isFree.fill(1);
  }
  return multiplier;
}

/** The optimum over the free variables without their bounds, at the multiplier that meets the limits once they are clamped. */
function newtonStep(
  { graph, sizes, least, most }: BoxProgram,
  x: Float64Array,
  gradient: Float64Array,
  free: Int32Array,
) {
  const solve = restrictedSolver(graph, free);
  const freeSizes = Float64Array.from(free, (i) => sizes[i]);
  const values = solve(Float64Array.from(free, (i) => -gradient[i])).map((change, index) => x[free[index]] + change);
  let heldSize = 0;
  for (let i = 0; i < x.length; i++) heldSize += sizes[i] * x[i];
  for (let index = 0; index < free.length; index++) heldSize -= freeSizes[index] * x[free[index]];
  const sizeAt = (multiplier: number, slopes: Float64Array): number => {
    let size = heldSize;
    for (let index = 0; index < free.length; index++)
      size += freeSizes[index] * clamp(values[index] + multiplier * slopes[index], 0, 1);
    return size;
  };
  const unpriced = sizeAt(0, freeSizes);
  const shortfall = clamp(unpriced, least, most) - unpriced;
  if (Math.abs(shortfall) <= TOLERANCE) return { values, multiplier: 0, isShort: false };
  const slopes = solve(freeSizes);
  const isShortAt = (multiplier: number): boolean =>
    Math.sign(shortfall) * (unpriced + shortfall - sizeAt(multiplier, slopes)) > TOLERANCE / 2;
  let [low, high] = [0, Math.sign(shortfall) * CENTERING];
  for (; isShortAt(high) && Math.abs(high) < 1 / CENTERING; high *= 16) low = high;
  for (let halving = 0; halving < 40; halving++) {
    if (isShortAt((low + high) / 2)) low = (low + high) / 2;
    else high = (low + high) / 2;
  }
  return {
    values: values.map((value, index) => value + high * slopes[index]),
    multiplier: high,
    isShort: isShortAt(high),
  };
}

/** For the Laplacian among the free vertices, to which each edge to another vertex adds on the diagonal. */
function restrictedSolver(graph: WeightedGraph, free: Int32Array): (b: Float64Array) => Float64Array {
  const indexOf = new Int32Array(graph.vertexCount).fill(-1);
  for (let index = 0; index < free.length; index++) indexOf[free[index]] = index;
  const diagonal = new Float64Array(free.length).fill(CENTERING);
  const edges = new IntList();
  for (let edge = 0; edge < graph.weights.length; edge++) {
    const from = indexOf[graph.from[edge]];
    const to = indexOf[graph.to[edge]];
    if (from >= 0 && to >= 0) edges.push(edge);
    else if (from >= 0 || to >= 0) diagonal[Math.max(from, to)] += graph.weights[edge];
  }
  const weights = new Float64Array(edges.length).map((_, index) => graph.weights[edges.get(index)]);
  const [from, to] = [graph.from, graph.to].map((ends) => edges.view().map((edge) => indexOf[ends[edge]]));
  return laplacianSolver({ vertexCount: free.length, from, to, weights }, diagonal, TOLERANCE);
}
