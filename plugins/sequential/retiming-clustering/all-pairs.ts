import { MinHeap } from "tauten/base";
import { Labelling, type RootedCluster } from "../common/labels.ts";
import { depthFirstOrder, type Timing } from "../common/problem.ts";

/** The other vertices that have a path to one vertex, and Δ, the longest of each one's paths. */
interface Ancestors {
  readonly vertices: Int32Array;
  readonly lengths: Int32Array;
}

/** Johnson's method: arrival times leave no edge a negative slack, so Dijkstra's search finds the longest paths. */
export function allLongestPaths(timing: Timing, arrivals: Float64Array): Ancestors[] {
  const { fanin, from, vertexCount } = timing.problem.graph;
  const slacks = new Float64Array(vertexCount);
  const heap = new MinHeap();
  return Array.from(arrivals, (arrival, root) => {
    const found: number[] = [];
    slacks.fill(Infinity)[root] = 0;
    for (heap.push(root, 0); heap.size > 0; ) {
      const slack = heap.leastKey;
      const vertex = heap.pop();
      if (slack > slacks[vertex]) continue;
      if (vertex !== root) found.push(vertex);
      for (let at = fanin.start[vertex]; at < fanin.start[vertex + 1]; at++) {
        const source = from[fanin.edges[at]];
        const total = slack + arrivals[vertex] - timing.along(fanin.edges[at], arrivals[source]);
        if (total >= slacks[source]) continue;
        slacks[source] = total;
        heap.push(source, total);
      }
    }
    const vertices = new Int32Array(found);
    return { vertices, lengths: vertices.map((vertex) => arrival - arrivals[vertex] - slacks[vertex]) };
  });
}

/** Pan, Karandikar and Liu's labelling, from the longest paths between all pairs of vertices. */
export class AllPairsLabelling extends Labelling {
  private readonly ancestors: readonly Ancestors[];
  private readonly order: readonly number[];
  /** The paper's l′, by ancestor of the vertex in hand: that vertex's label, if this were its cluster's only input. */
  private readonly heights: Float64Array;
  private readonly visits: Int32Array;
  private visit = 0;

  constructor(timing: Timing, start: Float64Array) {
    super(timing, start);
    const { graph } = this.problem;
    this.ancestors = allLongestPaths(timing, start);
    this.heights = new Float64Array(graph.vertexCount);
    this.visits = new Int32Array(graph.vertexCount);
    const order = depthFirstOrder(graph);
    const position = new Int32Array(order.length);
    for (const [index, vertex] of order.entries()) position[vertex] = index;
    const breaksLoop = (vertex: number): boolean =>
      graph.fanoutOf(vertex).some((edge) => position[graph.to[edge]] <= position[vertex]);
    this.order = [...order.filter((vertex) => !breaksLoop(vertex)), ...order.filter(breaksLoop)];
  }

  clusterAt(root: number): RootedCluster {
    this.candidatesFor(root);
    return this.clusterBelow(root, this.labels[root]) as RootedCluster;
  }

  protected sweep(): boolean {
    const { labels } = this;
    let hasRisen = false;
    for (const vertex of this.order) {
      const label = this.problem.isOutside[vertex] === 1 ? this.arrivalOf(vertex, false) : this.tighten(vertex);
      hasRisen ||= label > labels[vertex];
      labels[vertex] = label;
    }
    return hasRisen;
  }

  private tighten(root: number): number {
    const candidates = this.candidatesFor(root);
    let high = candidates.length - 1;
    for (let low = 0; low < high; ) {
      const middle = (low + high) >> 1;
      if (this.clusterBelow(root, candidates[middle]) === undefined) low = middle + 1;
      else high = middle;
    }
    return candidates[high];
  }

  /** Sets the heights. Returns the present bound and the heights above it, in order. */
  private candidatesFor(root: number): number[] {
    const { labels, heights } = this;
    const { isOutside, crossingDelay } = this.problem;
    const { vertices, lengths } = this.ancestors[root];
    const candidates = new Set([labels[root]]);
    for (let index = 0; index < vertices.length; index++) {
      const vertex = vertices[index];
      heights[vertex] = labels[vertex] + lengths[index] + (isOutside[vertex] === 1 ? 0 : crossingDelay);
      if (heights[vertex] > labels[root]) candidates.add(heights[vertex]);
    }
    return [...candidates].sort((a, b) => a - b);
  }

  /** What still reaches the root without the vertices of heights up to `limit`. Undefined unless that is a legal cluster. */
  private clusterBelow(root: number, limit: number): RootedCluster | undefined {
    const { heights, visits } = this;
    const { graph, area, isOutside, maxArea } = this.problem;
    const members = [root];
    const inputs: number[] = [];
    let total = 0;
    visits[root] = ++this.visit;
    for (const vertex of members) {
      total += area[vertex];
      if (total > maxArea || isOutside[vertex] === 1) return undefined;
      for (let at = graph.fanin.start[vertex]; at < graph.fanin.start[vertex + 1]; at++) {
        const source = graph.from[graph.fanin.edges[at]];
        if (visits[source] !== this.visit) (heights[source] > limit ? members : inputs).push(source);
        visits[source] = this.visit;
      }
    }
    return { members, inputs };
  }
}
