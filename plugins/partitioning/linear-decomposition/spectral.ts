/** Section 3: orders by the Fiedler vector of the star model, plain and linearised. */

import { fiedlerVector, type WeightedGraph } from "tauten/solvers";
import { maxOf, minOf, range } from "../../kit/numbers.ts";
import type { Hypergraph } from "../common/hypergraph.ts";

/** ε, as a share of the mean distance between neighbours in the order. */
const EPSILON = 1e-3;
const CONVERGED = 1e-3;

/** Vertices from left to right. */
export type Order = readonly number[];

export function positionsOf(order: Order): Int32Array {
  const positions = new Int32Array(order.length);
  for (let position = 0; position < order.length; position++) positions[order[position]] = position;
  return positions;
}

/** The sum over the nets of the distance between their outermost vertices. */
export function spanOf({ pins, netWeights, netCount }: Hypergraph, order: Order): number {
  const positions = positionsOf(order);
  let span = 0;
  for (let net = 0; net < netCount; net++) {
    let left = order.length;
    let right = 0;
    for (let at = pins.starts[net]; at < pins.starts[net + 1]; at++) {
      left = Math.min(left, positions[pins.items[at]]);
      right = Math.max(right, positions[pins.items[at]]);
    }
    span += netWeights[net] * (right - left);
  }
  return span;
}

/** Each net is a further vertex, with an edge of weight 1 / (pins − 1) to each of its pins. */
export function starModel({ pins, netWeights, netCount, vertexCount }: Hypergraph): WeightedGraph {
  const to = new Int32Array(pins.items.length);
  const weights = new Float64Array(pins.items.length);
  for (let net = 0; net < netCount; net++) {
    const [start, end] = [pins.starts[net], pins.starts[net + 1]];
    to.fill(vertexCount + net, start, end);
    weights.fill(netWeights[net] / (end - start - 1), start, end);
  }
  return { vertexCount: vertexCount + netCount, from: pins.items, to, weights };
}

/** The first `count` vertices by their coordinates, and among equals by number. */
function orderBy(x: Float64Array, count: number): Order {
  return range(count).sort((a, b) => x[a] - x[b]);
}

/**
 * Algorithm 1: solves again and again, each edge's weight divided by its length in the last solution, or by the
 * distance between its ends' ranks. Gives each solution, until the linear length settles.
 */
export function* linearize(
  stars: WeightedGraph,
  first: Float64Array,
  divisor: "length" | "rank",
  rounds: number,
): Generator<Float64Array> {
  const { vertexCount, from, to } = stars;
  const epsilon = divisor === "rank" ? 1 : epsilonOf(first);
  for (let round = 0, x = first, last = Infinity; round < rounds; round++) {
    const places = divisor === "rank" ? positionsOf(orderBy(x, vertexCount)) : x;
    const lengthOf = (edge: number): number => Math.abs(places[from[edge]] - places[to[edge]]);
    const total = stars.weights.reduce((sum, weight, edge) => sum + weight * lengthOf(edge), 0);
    if (Math.abs(total - last) < CONVERGED * total) return;
    last = total;
    const weights = stars.weights.map((weight, edge) => weight / Math.max(lengthOf(edge), epsilon));
    x = fiedlerVector({ ...stars, weights }, x);
    yield x;
  }
}

export function epsilonOf(x: Float64Array): number {
  const width = maxOf(x) - minOf(x);
  return (EPSILON * width) / x.length;
}

export interface SpectralSettings {
  readonly eigenvectors: number;
  readonly rounds: number;
}

/**
 * For a connected hypergraph, three orders from each eigenvector: the plain one (EIG1), and the shortest that each
 * linearisation meets (EIG2).
 */
export async function spectralOrders(
  graph: Hypergraph,
  { eigenvectors, rounds }: SpectralSettings,
  proceed: () => Promise<boolean>,
): Promise<Order[]> {
  const stars = starModel(graph);
  const vectors: Float64Array[] = [];
  const orders: Order[] = [];
  do {
    const first = fiedlerVector(stars, undefined, vectors);
    const plain = orderBy(first, graph.vertexCount);
    vectors.push(first);
    orders.push(plain);
    for (const divisor of ["length", "rank"] as const) {
      let best = { order: plain, span: Infinity };
      for (const x of linearize(stars, first, divisor, rounds)) {
        const order = orderBy(x, graph.vertexCount);
        const span = spanOf(graph, order);
        if (span < best.span) best = { order, span };
        if (!(await proceed())) break;
      }
      orders.push(best.order);
    }
  } while (vectors.length < Math.min(eigenvectors, graph.vertexCount - 1) && (await proceed()));
  return orders;
}
