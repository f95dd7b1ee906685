/** Section 3: the anchors that draw vertices to the two sides, and the clique weights that depend on them. */

import type { WeightedGraph } from "tauten/solvers";
import { range } from "../../kit/numbers.ts";
import { FREE, type Hypergraph, listAt } from "../common/hypergraph.ts";

/** R₀ is [0, 0.2], and R₁ is [0.8, 1]. */
const NEIGHBOURHOOD = 0.2;
/** A larger clique is written as the star that has the same energy once its centre settles. */
const LARGEST_CLIQUE = 3;

/** The weight between each two of a net's pins: one over the number of its edges that a cut is expected to cross. */
export function cliqueWeight(pinCount: number, onSide0: number, onSide1: number): number {
  if (onSide0 > 0 && onSide1 > 0) return 0;
  const free = pinCount - onSide0 - onSide1;
  if (free === 0) return 1 / (pinCount - 1);
  // The closed form of f / Σ i(n − i), for i up to f.
  return 6 / ((free + 1) * (3 * pinCount - 2 * free - 1));
}

export class Anchors {
  /** By vertex: 0, 1 or `FREE`. */
  readonly sides: Int8Array;
  /** The hypergraph's vertices, followed by the stars' centres. Its weights follow the anchors. */
  readonly model: WeightedGraph;
  /** By net: its first edge in the model, and its centre or −1. */
  readonly firstEdges: Int32Array;
  readonly centres: Int32Array;
  freeCount: number;
  private readonly loads = [0, 0];
  /** Each vertex's weighted degree in the clique model. */
  private readonly degrees: Float64Array;
  private readonly pairWeights: Float64Array;
  /** By `2 * net + side`. */
  private readonly counts: Int32Array;

  /** No side gets anchors of more weight than `most`, as long as the other has room. */
  constructor(
    readonly graph: Hypergraph,
    private readonly most: number,
  ) {
    const [from, to]: number[][] = [[], []];
    let vertexCount = graph.vertexCount;
    this.firstEdges = new Int32Array(graph.netCount + 1);
    this.centres = new Int32Array(graph.netCount).fill(-1);
    for (let net = 0; net < graph.netCount; net++) {
      const pins = listAt(graph.pins, net);
      if (pins.length > LARGEST_CLIQUE) this.centres[net] = vertexCount++;
      for (const [index, pin] of pins.entries()) {
        for (const other of this.centres[net] < 0 ? pins.subarray(0, index) : [this.centres[net]]) {
          from.push(pin);
          to.push(other);
        }
      }
      this.firstEdges[net + 1] = from.length;
    }
    this.model = {
      vertexCount,
      from: Int32Array.from(from),
      to: Int32Array.from(to),
      weights: new Float64Array(from.length),
    };
    this.sides = new Int8Array(graph.vertexCount).fill(FREE);
    this.freeCount = graph.vertexCount;
    this.degrees = new Float64Array(graph.vertexCount);
    this.pairWeights = new Float64Array(graph.netCount);
    this.counts = new Int32Array(2 * graph.netCount);
    for (let net = 0; net < graph.netCount; net++) this.reweigh(net);
  }

  /** The paper's c_max: twice the largest weighted degree. */
  get force(): number {
    let largest = 0;
    for (let vertex = 0; vertex < this.degrees.length; vertex++) largest = Math.max(largest, this.degrees[vertex]);
    return Math.max(2 * largest, 1);
  }

  /** The vertices by weighted degree, highest first. */
  byDegree(): number[] {
    return range(this.degrees.length).sort((a, b) => this.degrees[b] - this.degrees[a]);
  }

  /** The anchor's linear cost on the vertex, for a force of 1. */
  pullOn(vertex: number): number {
    return this.sides[vertex] === FREE ? 0 : 1 - 2 * this.sides[vertex];
  }

  anchor(vertex: number, side: number): void {
    const { nets, weights } = this.graph;
    this.sides[vertex] = side;
    this.loads[side] += weights[vertex];
    this.freeCount--;
    for (let slot = nets.starts[vertex]; slot < nets.starts[vertex + 1]; slot++) {
      this.counts[2 * nets.items[slot] + side]++;
      this.reweigh(nets.items[slot]);
    }
  }

  /** Anchors the free vertices that are near an end, and at least `leastCount` of them, the nearest first. */
  advance(x: Float64Array, leastCount: number): void {
    const { sides, loads, most } = this;
    const distance = (vertex: number): number => Math.round(1e6 * Math.min(x[vertex], 1 - x[vertex])) / 1e6;
    const free: number[] = [];
    for (let vertex = 0; vertex < sides.length; vertex++) if (sides[vertex] === FREE) free.push(vertex);
    const distances = Float64Array.from(free, distance).sort();
    const reach = Math.max(NEIGHBOURHOOD, distances[Math.min(leastCount, free.length) - 1]);
    const nearest = free.filter((vertex) => distance(vertex) <= reach).sort((a, b) => distance(a) - distance(b));
    for (const [rank, vertex] of nearest.entries()) {
      if (rank >= leastCount && distance(vertex) > NEIGHBOURHOOD) break;
      const side = distance(vertex) === 0.5 ? Number(loads[1] < loads[0]) : Math.round(x[vertex]);
      const fits = loads[side] + this.graph.weights[vertex] <= most;
      if (fits || rank === 0) this.anchor(vertex, fits || loads[side] <= loads[1 - side] ? side : 1 - side);
    }
  }

  private reweigh(net: number): void {
    const { pins, netWeights } = this.graph;
    const size = pins.starts[net + 1] - pins.starts[net];
    const weight = netWeights[net] * cliqueWeight(size, this.counts[2 * net], this.counts[2 * net + 1]);
    if (weight === this.pairWeights[net]) return;
    for (let at = pins.starts[net]; at < pins.starts[net + 1]; at++)
      this.degrees[pins.items[at]] += (size - 1) * (weight - this.pairWeights[net]);
    this.pairWeights[net] = weight;
    this.model.weights.fill(
      this.centres[net] < 0 ? weight : size * weight,
      this.firstEdges[net],
      this.firstEdges[net + 1],
    );
  }
}
