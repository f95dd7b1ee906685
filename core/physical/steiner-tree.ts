import { clamp, withRoom } from "../base/arrays.ts";

/** How much a sink's distance from the root counts against wire length: 0 is Prim's tree, 1 is Dijkstra's. */
const PATH_WEIGHT = 0.3;
/** Beyond this many terminals, the quadratic construction gives way to a cruder one. */
const MAX_PRIM_DIJKSTRA_TERMINALS = 3000;

/**
 * A rectilinear Steiner tree, rebuilt in place. Nodes are the terminals in the order added, the first being the root,
 * and then the Steiner points.
 *
 * The tree grows by the Prim–Dijkstra trade-off (Alpert et al., TCAD 1995), as timing-driven routers' trees do. A
 * sink may join an edge anywhere in that edge's bounding box, which costs the edge nothing.
 */
export class SteinerTree {
  nodeCount = 0;
  xUm: Float64Array = new Float64Array(0);
  yUm: Float64Array = new Float64Array(0);
  /** −1 for the root. */
  parent: Int32Array = new Int32Array(0);
  /** The nodes, each after its parent. */
  order: Int32Array = new Int32Array(0);
  private depthUm: Float64Array = new Float64Array(0);
  /**
   * For each sink not yet joined, its cheapest connection: a cost, the lower end of an edge, and a point on that edge.
   */
  private cost: Float64Array = new Float64Array(0);
  private edge: Int32Array = new Int32Array(0);
  private joinXUm: Float64Array = new Float64Array(0);
  private joinYUm: Float64Array = new Float64Array(0);
  private waiting: Int32Array = new Int32Array(0);

  clear(): void {
    this.nodeCount = 0;
  }

  addTerminal(xUm: number, yUm: number): number {
    const node = this.nodeCount++;
    if (node === this.parent.length) this.grow();
    this.xUm[node] = xUm;
    this.yUm[node] = yUm;
    this.parent[node] = -1;
    return node;
  }

  /** Joins the terminals. */
  build(): void {
    if (this.nodeCount === 2) this.parent[1] = 0;
    else if (this.nodeCount <= MAX_PRIM_DIJKSTRA_TERMINALS) this.growFromRoot();
    else
      this.bisect(
        Array.from({ length: this.nodeCount - 1 }, (_, i) => i + 1),
        0,
      );
    this.sortParentsFirst();
  }

  distanceUm(a: number, b: number): number {
    return Math.abs(this.xUm[a] - this.xUm[b]) + Math.abs(this.yUm[a] - this.yUm[b]);
  }

  private growFromRoot(): void {
    let waitingCount = this.nodeCount - 1;
    this.depthUm[0] = 0;
    for (let sink = 1; sink < this.nodeCount; sink++) {
      this.waiting[sink - 1] = sink;
      this.cost[sink] = this.distanceUm(0, sink);
      this.edge[sink] = 0;
    }
    while (waitingCount > 0) {
      let cheapest = 0;
      for (let i = 1; i < waitingCount; i++)
        if (this.cost[this.waiting[i]] < this.cost[this.waiting[cheapest]]) cheapest = i;
      const sink = this.waiting[cheapest];
      const joined = this.edge[sink];
      this.waiting[cheapest] = this.waiting[--waitingCount];
      const joint = this.join(sink);
      for (let i = 0; i < waitingCount; i++) {
        const other = this.waiting[i];
        if (joint >= 0) {
          if (this.edge[other] === joined) this.cost[other] = Infinity;
          this.offer(other, joint);
          this.offer(other, joined);
        }
        this.offer(other, sink);
      }
    }
  }

  /** Joins a sink by its cheapest connection. Returns the Steiner point that this needed, or −1. */
  private join(sink: number): number {
    const below = this.edge[sink];
    const above = this.parent[below];
    const xUm = this.joinXUm[sink];
    const yUm = this.joinYUm[sink];
    let joint = -1;
    if (below === 0 || (xUm === this.xUm[below] && yUm === this.yUm[below])) this.attach(sink, below);
    else if (xUm === this.xUm[above] && yUm === this.yUm[above]) this.attach(sink, above);
    else {
      joint = this.addTerminal(xUm, yUm);
      this.attach(joint, above);
      this.attach(sink, joint);
      this.parent[below] = joint;
    }
    return joint;
  }

  private attach(node: number, parent: number): void {
    this.parent[node] = parent;
    this.depthUm[node] = this.depthUm[parent] + this.distanceUm(parent, node);
  }

  /** Lets `sink` consider the edge above `below`. The nearest point of its box is always the cheapest. */
  private offer(sink: number, below: number): void {
    const { xUm, yUm } = this;
    const above = this.parent[below];
    const x = clamp(xUm[sink], Math.min(xUm[above], xUm[below]), Math.max(xUm[above], xUm[below]));
    const y = clamp(yUm[sink], Math.min(yUm[above], yUm[below]), Math.max(yUm[above], yUm[below]));
    const depthUm = this.depthUm[above] + Math.abs(x - xUm[above]) + Math.abs(y - yUm[above]);
    const cost = Math.abs(x - xUm[sink]) + Math.abs(y - yUm[sink]) + PATH_WEIGHT * depthUm;
    if (cost >= this.cost[sink]) return;
    this.cost[sink] = cost;
    this.edge[sink] = below;
    this.joinXUm[sink] = x;
    this.joinYUm[sink] = y;
  }

  /** Joins the sink nearest `from` to it, and then each half of the others to that sink. It recurses log n deep. */
  private bisect(sinks: number[], from: number): void {
    if (sinks.length === 0) return;
    const hub = sinks.reduce((best, sink) => (this.distanceUm(from, sink) < this.distanceUm(from, best) ? sink : best));
    this.parent[hub] = from;
    const spread = (axis: Float64Array): number =>
      sinks.reduce((sum, sink) => sum + Math.abs(axis[sink] - axis[hub]), 0);
    const axis = spread(this.xUm) > spread(this.yUm) ? this.xUm : this.yUm;
    const others = sinks.filter((sink) => sink !== hub).sort((a, b) => axis[a] - axis[b]);
    this.bisect(others.slice(0, others.length >> 1), hub);
    this.bisect(others.slice(others.length >> 1), hub);
  }

  /** Peels leaves off the tree, and lists them from the back. */
  private sortParentsFirst(): void {
    const { nodeCount, parent, order, waiting: childCount } = this;
    for (let node = 0; node < nodeCount; node++) childCount[node] = 0;
    for (let node = 1; node < nodeCount; node++) childCount[parent[node]]++;
    let at = nodeCount;
    for (let leaf = 0; leaf < nodeCount; leaf++) {
      for (let node = leaf; node >= 0 && childCount[node] === 0; node = parent[node]) {
        order[--at] = node;
        childCount[node] = -1;
        if (node > 0) childCount[parent[node]]--;
      }
    }
  }

  private grow(): void {
    const length = this.nodeCount;
    for (const name of ["xUm", "yUm", "depthUm", "cost", "joinXUm", "joinYUm"] as const)
      this[name] = withRoom(this[name], length);
    for (const name of ["parent", "order", "edge", "waiting"] as const) this[name] = withRoom(this[name], length);
  }
}
