/** Section 4: push-relabel on the hypergraph itself, where flow goes from vertex to vertex through a net. */
import { IntList } from "tauten/base";
import { type Hypergraph, type Lists, transpose } from "../common/hypergraph.ts";

export const [INNER, SOURCE, SINK] = [0, 1, 2];

/** Vertices, of which any may be part of the source or of the sink, and a flow through their nets. */
export class FlowNetwork {
  readonly vertexCount: number;
  readonly roles: Uint8Array;
  /** The flow through each net: the paper's h. */
  private readonly through: Float64Array;
  private readonly netOfPin: Int32Array;
  private readonly pinsOfVertex: Lists;
  private readonly excess: Float64Array;
  private readonly labels: Int32Array;
  private readonly netMarks: Int32Array;
  private mark = 0;

  /** `flows` has, for each pin, the flow from its vertex into its net, which is negative the other way. */
  constructor(
    private readonly pins: Lists,
    private readonly capacities: Float64Array,
    vertexCount: number,
    private readonly flows: Float64Array = new Float64Array(pins.items.length),
  ) {
    this.vertexCount = vertexCount;
    this.roles = new Uint8Array(vertexCount);
    this.through = new Float64Array(capacities.length);
    this.netOfPin = new Int32Array(flows.length);
    for (let net = 0; net < capacities.length; net++) {
      for (let pin = pins.starts[net]; pin < pins.starts[net + 1]; pin++) {
        this.netOfPin[pin] = net;
        this.through[net] += Math.max(flows[pin], 0);
      }
    }
    const singles = new Int32Array(flows.length + 1).map((_, pin) => pin);
    this.pinsOfVertex = transpose({ starts: singles, items: pins.items }, vertexCount);
    this.excess = new Float64Array(vertexCount);
    this.labels = new Int32Array(vertexCount);
    this.netMarks = new Int32Array(capacities.length);
  }

  static of({ pins, netWeights, vertexCount }: Hypergraph): FlowNetwork {
    return new FlowNetwork(pins, netWeights, vertexCount);
  }

  /** The flow out of the source. */
  get value(): number {
    return this.flows.reduce((sum, flow, pin) => sum + (this.roles[this.pins.items[pin]] === SOURCE ? flow : 0), 0);
  }

  /** What can go from one pin's vertex to another's through their net, in part by cancelling flow the other way. */
  residual(from: number, to: number): number {
    const net = this.netOfPin[from];
    return this.capacities[net] - this.through[net] + Math.max(-this.flows[from], this.flows[to], 0);
  }

  /** Whether the vertex shares a net with one that has the role. */
  adjoins(vertex: number, role: number): boolean {
    const { pins, pinsOfVertex, roles } = this;
    for (let slot = pinsOfVertex.starts[vertex]; slot < pinsOfVertex.starts[vertex + 1]; slot++) {
      const net = this.netOfPin[pinsOfVertex.items[slot]];
      for (let pin = pins.starts[net]; pin < pins.starts[net + 1]; pin++)
        if (roles[pins.items[pin]] === role) return true;
    }
    return false;
  }

  /** Algorithm 2, from the flow as it is. Returns the inner vertices that still have a residual path to the sink. */
  maximize(): number[] {
    const { pins, pinsOfVertex, roles, vertexCount } = this;
    const sinks = this.verticesWith(SINK);
    const reaching = this.label(sinks);
    if (!reaching.meetsSource) return reaching.inner;
    for (const source of this.verticesWith(SOURCE)) {
      for (let slot = pinsOfVertex.starts[source]; slot < pinsOfVertex.starts[source + 1]; slot++) {
        const own = pinsOfVertex.items[slot];
        const net = this.netOfPin[own];
        for (let pin = pins.starts[net]; pin < pins.starts[net + 1]; pin++) {
          const vertex = pins.items[pin];
          while (roles[vertex] !== SOURCE && this.labels[vertex] < vertexCount && this.residual(own, pin) > 0)
            this.push(own, pin, this.residual(own, pin));
        }
      }
    }
    this.drainTo(sinks);
    this.drainTo(this.verticesWith(SOURCE));
    return this.maximize();
  }

  /** The inner vertices with a residual path to an inner one, itself included. Undefined if the source has one too. */
  upstreamOf(vertex: number): number[] | undefined {
    const { inner, meetsSource } = this.search([vertex], true);
    return meetsSource ? undefined : inner;
  }

  /**
   * The network of some vertices, with this flow. They are numbered in the order given, and followed by a source and a
   * sink, into which `roleOf` condenses all others.
   */
  condense(vertices: readonly number[], roleOf: (vertex: number) => number): FlowNetwork {
    const { pins, pinsOfVertex, netMarks, labels: indexOf } = this;
    const [starts, items, flows, capacities] = [new IntList(), new IntList(), [] as number[], [] as number[]];
    const mark = ++this.mark;
    for (const [index, vertex] of vertices.entries()) indexOf[vertex] = index;
    starts.push(0);
    for (const vertex of vertices) {
      for (let slot = pinsOfVertex.starts[vertex]; slot < pinsOfVertex.starts[vertex + 1]; slot++) {
        const net = this.netOfPin[pinsOfVertex.items[slot]];
        if (netMarks[net] === mark) continue;
        netMarks[net] = mark;
        let [sourceFlow, sinkFlow, ends] = [0, 0, 0];
        for (let pin = pins.starts[net]; pin < pins.starts[net + 1]; pin++) {
          const role = roleOf(pins.items[pin]);
          ends |= role;
          if (role === SOURCE) sourceFlow += this.flows[pin];
          else if (role === SINK) sinkFlow += this.flows[pin];
          else {
            items.push(indexOf[pins.items[pin]]);
            flows.push(this.flows[pin]);
          }
        }
        for (const role of [SOURCE, SINK]) {
          if ((ends & role) === 0) continue;
          items.push(vertices.length + role - SOURCE);
          flows.push(role === SOURCE ? sourceFlow : sinkFlow);
        }
        starts.push(items.length);
        capacities.push(this.capacities[net]);
      }
    }
    const lists = { starts: starts.view(), items: items.view() };
    const network = new FlowNetwork(
      lists,
      Float64Array.from(capacities),
      vertices.length + 2,
      Float64Array.from(flows),
    );
    network.roles.set([SOURCE, SINK], vertices.length);
    return network;
  }

  private verticesWith(role: number): number[] {
    const vertices: number[] = [];
    for (let vertex = 0; vertex < this.vertexCount; vertex++) if (this.roles[vertex] === role) vertices.push(vertex);
    return vertices;
  }

  /** Labels each inner vertex with its residual distance to the targets, or with the vertex count if it has none. */
  private label(targets: readonly number[]) {
    this.labels.fill(this.vertexCount);
    return this.search(targets, false);
  }

  /** Breadth first, against the residual arcs, through inner vertices. It passes over a net's pins at most twice. */
  private search(targets: readonly number[], isLocal: boolean): { inner: number[]; meetsSource: boolean } {
    const { pins, pinsOfVertex, roles, labels, netMarks, flows, vertexCount } = this;
    const queue = [...targets];
    const [partly, wholly] = [++this.mark, ++this.mark];
    let meetsSource = false;
    for (const target of targets) labels[target] = 0;
    for (let head = 0; head < queue.length && !(isLocal && meetsSource); head++) {
      const vertex = queue[head];
      for (let slot = pinsOfVertex.starts[vertex]; slot < pinsOfVertex.starts[vertex + 1]; slot++) {
        const own = pinsOfVertex.items[slot];
        const net = this.netOfPin[own];
        const isOpen = this.through[net] < this.capacities[net] || flows[own] > 0;
        if (netMarks[net] === wholly || (netMarks[net] === partly && !isOpen)) continue;
        netMarks[net] = isOpen ? wholly : partly;
        for (let pin = pins.starts[net]; pin < pins.starts[net + 1]; pin++) {
          const other = pins.items[pin];
          if (!isOpen && flows[pin] >= 0) continue;
          meetsSource ||= roles[other] === SOURCE;
          if (roles[other] !== INNER || labels[other] < vertexCount) continue;
          labels[other] = labels[vertex] + 1;
          queue.push(other);
        }
      }
    }
    return { inner: queue.filter((vertex) => roles[vertex] === INNER), meetsSource };
  }

  /** Pushes and relabels, first in first out, until no inner vertex with an excess can reach the targets. */
  private drainTo(targets: readonly number[]): void {
    const { excess, roles, vertexCount } = this;
    const isActive = (vertex: number): boolean => excess[vertex] > 0 && roles[vertex] === INNER;
    while (excess.some((_, vertex) => isActive(vertex))) {
      const active = this.label(targets).inner.filter(isActive).reverse();
      if (active.length === 0) return;
      // Exact labels are found afresh once relabelling has cost about as much as a search does.
      for (let head = 0, relabels = 0; head < active.length && 8 * relabels < vertexCount; head++)
        relabels += this.discharge(active[head], active);
    }
  }

  /** Returns how often the vertex was relabelled. */
  private discharge(vertex: number, active: number[]): number {
    const { pins, pinsOfVertex, labels, excess, vertexCount } = this;
    for (let relabels = 0; ; relabels++) {
      let lowest = vertexCount;
      for (let slot = pinsOfVertex.starts[vertex]; slot < pinsOfVertex.starts[vertex + 1]; slot++) {
        const own = pinsOfVertex.items[slot];
        const net = this.netOfPin[own];
        for (let pin = pins.starts[net]; pin < pins.starts[net + 1]; pin++) {
          const other = pins.items[pin];
          if (pin === own || labels[other] >= lowest || this.residual(own, pin) <= 0) continue;
          if (labels[other] >= labels[vertex]) lowest = labels[other];
          else {
            if (excess[other] === 0 && this.roles[other] === INNER) active.push(other);
            while (excess[vertex] > 0 && this.residual(own, pin) > 0)
              this.push(own, pin, Math.min(excess[vertex], this.residual(own, pin)));
            if (excess[vertex] === 0) return relabels;
          }
        }
      }
      labels[vertex] = Math.min(lowest + 1, vertexCount);
      if (labels[vertex] === vertexCount) return relabels + 1;
    }
  }

  private push(from: number, to: number, amount: number): void {
    const { flows, excess, pins } = this;
    const before = Math.max(flows[from], 0) + Math.max(flows[to], 0);
    flows[from] += amount;
    flows[to] -= amount;
    this.through[this.netOfPin[from]] += Math.max(flows[from], 0) + Math.max(flows[to], 0) - before;
    excess[pins.items[from]] -= amount;
    excess[pins.items[to]] += amount;
  }
}
