/** A sequential circuit as Liu, Cheng and their co-authors partition it: registers are counts on edges, and have no size. */
import { getOrCreate } from "tauten/base";
import { type Replica, RetimingGraph, withCrossings } from "tauten/retiming";
import { range } from "../../kit/numbers.ts";
import { FREE, Hypergraph, listsOf } from "./hypergraph.ts";
import { BOTH, Wiring } from "./replication.ts";

/** What gets a side: a gate, a port, or a latch with all of its pins. */
export interface Nodes {
  /** By vertex of the retiming graph. `FREE` is available on both sides. */
  readonly nodeOf: ArrayLike<number>;
  readonly sizes: Float64Array;
  /** By node: whether it cannot be copied. */
  readonly isRigid: readonly boolean[];
}

/** The circuit with its replicas, whose vertices and edges are followed by those of the crossings. */
export interface Duplicated {
  readonly graph: RetimingGraph;
  /** By vertex. The originals keep their numbers. */
  readonly replicas: readonly Replica[];
  /** By edge: the edge of which it is a copy. */
  readonly originals: readonly number[];
}

export class DataFlow {
  /** Among the nodes. Each net costs 1 to cut. */
  readonly wiring: Wiring;
  /** By net. */
  private readonly edgesOfNet: readonly (readonly number[])[];

  /** The papers count each connection that crosses, where the metric `cut` counts each net. */
  constructor(
    readonly graph: RetimingGraph,
    readonly nodes: Nodes,
    count: "nets" | "connections",
  ) {
    const nets = new Map<number, number[]>();
    for (let edge = 0; edge < graph.edgeCount; edge++) {
      const [from, to] = this.endsOf(edge);
      if (from !== to && from !== FREE && to !== FREE)
        getOrCreate(nets, count === "nets" ? graph.signal[edge] : edge, () => []).push(edge);
    }
    this.edgesOfNet = [...nets.values()];
    const pins = this.edgesOfNet.map((edges) => [...new Set(edges.flatMap((edge) => this.endsOf(edge)))]);
    this.wiring = new Wiring(listsOf(pins), nodes.sizes.length);
  }

  /**
   * The hypergraph in which each edge has a cost of its own, with each net's driver first. Up to 1 is shared with the
   * other edges of its net, and the rest becomes a net of two pins.
   */
  priced(costs: Float64Array): Hypergraph {
    const { pins } = this.wiring;
    const costly = this.edgesOfNet.flatMap((edges) => edges.filter((edge) => costs[edge] > 1));
    const starts = new Int32Array(pins.starts.length + costly.length);
    const items = new Int32Array(pins.items.length + 2 * costly.length);
    const weights = new Float64Array(starts.length - 1);
    starts.set(pins.starts);
    items.set(pins.items);
    for (const [net, edges] of this.edgesOfNet.entries())
      for (const edge of edges) weights[net] = Math.max(weights[net], Math.min(costs[edge], 1));
    for (const [index, edge] of costly.entries()) {
      const net = this.edgesOfNet.length + index;
      items.set(this.endsOf(edge), starts[net]);
      starts[net + 1] = starts[net] + 2;
      weights[net] = costs[edge] - 1;
    }
    return new Hypergraph({ starts, items }, weights, this.nodes.sizes);
  }

  /** `sides` is by node. Each copy reads what is on its own side, if it can. */
  duplicated(sides: Uint8Array, crossingDelay: number): Duplicated {
    const { graph } = this;
    const sideOf = (vertex: number): number => sides[this.nodes.nodeOf[vertex]] ?? FREE;
    const vertices = range(graph.vertexCount);
    const blocks = vertices.map((vertex) => sideOf(vertex) % BOTH);
    const secondCopies = Int32Array.from(vertices);
    for (const vertex of vertices.filter((one) => sideOf(one) === BOTH)) {
      secondCopies[vertex] = vertices.push(vertex) - 1;
      blocks.push(1);
    }
    const [from, to, originals]: number[][] = [[], [], []];
    const replicas = vertices.map((vertex, copy) => {
      const [block, first] = [blocks[copy], from.length];
      for (let at = graph.fanin.start[vertex]; at < graph.fanin.start[vertex + 1]; at++) {
        const edge = graph.fanin.edges[at];
        from.push(block === 1 ? secondCopies[graph.from[edge]] : graph.from[edge]);
        to.push(copy);
        originals.push(edge);
      }
      return { vertex, block, sources: from.slice(first) };
    });
    const [delay, minLag, maxLag] = [graph.delay, graph.minLag, graph.maxLag].map((values) =>
      vertices.map((vertex) => values[vertex]),
    );
    const [registers, edgeDelay] = [graph.registers, graph.edgeDelay].map((values) =>
      originals.map((edge) => values[edge]),
    );
    const { registerDelay } = graph;
    const copied = new RetimingGraph({ delay, minLag, maxLag, from, to, registers, edgeDelay, registerDelay });
    return { graph: withCrossings(copied, blocks, crossingDelay), replicas, originals };
  }

  private endsOf(edge: number): [number, number] {
    const { nodeOf } = this.nodes;
    return [nodeOf[this.graph.from[edge]], nodeOf[this.graph.to[edge]]];
  }
}
