import { withRoom } from "../base/arrays.ts";

/** The sign by which a negative reduced cost makes an arc worth entering. */
const [AT_UPPER, IN_TREE, AT_LOWER] = [-1, 0, 1];
const NO_NODE = -1;
type Outcome = "optimal" | "infeasible" | "unbounded";
/** Rounding noise, as a share of the largest potential or supply. Whole numbers are exact. */
const TOLERANCE = 1e-14;

/**
 * Minimum-cost flow by the primal network simplex method, with block pricing and strongly feasible trees. Costs may be
 * negative. Between solves, arcs may be added, repriced and removed: the last basis stays feasible, and the next solve
 * goes on from it.
 *
 * Its potentials solve the dual: minimise Σ supply·potential, where potential(to) − potential(from) ≤ cost for each
 * arc without a capacity.
 */
export class NetworkSimplex {
  /** An artificial node. Arc `n` joins it to node `n`, and the caller's arcs follow. */
  private readonly root: number;
  private arcCount = 0;
  private from: Int32Array = new Int32Array(0);
  private to: Int32Array = new Int32Array(0);
  private state: Int8Array = new Int8Array(0);
  private costs: Float64Array = new Float64Array(0);
  private capacities: Float64Array = new Float64Array(0);
  private flows: Float64Array = new Float64Array(0);
  /** A second cost, which `solveWithin` keeps within a budget. */
  private tolls: Float64Array = new Float64Array(0);
  /** These cost as much as artificial arcs, so that their flow drains away with no change of basis. */
  private readonly removed = new Set<number>();
  /** The arcs that may not enter for now, since their cycles would overspend. They have no `state` meanwhile. */
  private readonly forbidden = new Map<number, number>();
  private budgetLeft = Infinity;
  private isRepriced = false;
  /** How many cycles a budget has blocked so far. */
  vetoes = 0;
  private readonly potentials: Float64Array;
  private readonly parent: Int32Array;
  private readonly parentArc: Int32Array;
  private readonly depth: Int32Array;
  private readonly firstChild: Int32Array;
  private readonly nextSibling: Int32Array;
  private readonly previousSibling: Int32Array;
  private readonly queue: Int32Array;
  private largestCost = 0;
  private largestSupply = 0;
  private artificialCost = 0;
  private nextPriced = 0;

  /** What each node puts in, or takes out if negative. */
  constructor(supply: ArrayLike<number>) {
    this.root = supply.length;
    const byNode = (): Int32Array => new Int32Array(this.root + 1).fill(NO_NODE);
    this.potentials = new Float64Array(this.root + 1);
    this.parent = byNode();
    this.parentArc = byNode();
    this.firstChild = byNode();
    this.nextSibling = byNode();
    this.previousSibling = byNode();
    this.queue = byNode();
    this.depth = byNode().fill(1, 0, this.root).fill(0, this.root);
    for (let node = 0; node < this.root; node++) {
      if (supply[node] >= 0) this.addArc(node, this.root, 0);
      else this.addArc(this.root, node, 0);
      this.flows[node] = Math.abs(supply[node]);
      this.largestSupply = Math.max(this.largestSupply, this.flows[node]);
      this.state[node] = IN_TREE;
      this.attach(node, this.root, node);
    }
  }

  /** Returns the arc's number, counted from 0. */
  addArc(from: number, to: number, cost: number, capacity = Infinity, toll = 0): number {
    const arc = this.arcCount++;
    if (arc === this.from.length) {
      this.from = withRoom(this.from, arc + 1);
      this.to = withRoom(this.to, arc + 1);
      this.state = withRoom(this.state, arc + 1);
      this.costs = withRoom(this.costs, arc + 1);
      this.capacities = withRoom(this.capacities, arc + 1);
      this.flows = withRoom(this.flows, arc + 1);
      this.tolls = withRoom(this.tolls, arc + 1);
    }
    this.from[arc] = from;
    this.to[arc] = to;
    this.state[arc] = AT_LOWER;
    this.costs[arc] = cost;
    this.capacities[arc] = capacity;
    this.tolls[arc] = toll;
    this.largestCost = Math.max(this.largestCost, Math.abs(cost));
    return arc - this.root;
  }

  setCost(arc: number, cost: number): void {
    this.costs[this.root + arc] = cost;
    this.largestCost = Math.max(this.largestCost, Math.abs(cost));
    this.isRepriced = true;
  }

  /** After the next solve the arc has no flow, unless the problem is infeasible without it. */
  removeArc(arc: number): void {
    this.removed.add(this.root + arc);
    this.isRepriced = true;
  }

  solve(): Outcome {
    this.reprice();
    for (let arc = this.enteringArc(); arc >= 0; arc = this.enteringArc()) if (!this.pivot(arc)) return "unbounded";
    const { flows, root } = this;
    const noise = TOLERANCE * this.largestSupply * root;
    const isStuck =
      flows.subarray(0, root).some((flow) => flow > noise) || [...this.removed].some((arc) => flows[arc] > noise);
    return isStuck ? "infeasible" : "optimal";
  }

  /**
   * Starts from the flow of least toll, and cancels the negative cycles that the budget can afford. One that it cannot is
   * forbidden until another has saved toll. If even the first flow overspends, it only never gets worse.
   */
  solveWithin(budget: number): Outcome {
    const { costs, root } = this;
    this.costs = this.tolls.slice();
    this.largestCost = this.costs.reduce((most, toll) => Math.max(most, Math.abs(toll)), this.largestCost);
    this.isRepriced = true;
    const first = this.solve();
    this.costs = costs;
    this.isRepriced = true;
    if (first === "unbounded") return first;
    this.budgetLeft = budget;
    for (let arc = root; arc < this.arcCount; arc++) this.budgetLeft -= this.tolls[arc] * this.flows[arc];
    const outcome = this.solve();
    this.budgetLeft = Infinity;
    this.releaseForbidden();
    return outcome;
  }

  flow(arc: number): number {
    return this.flows[this.root + arc];
  }

  /** Only differences between potentials have a meaning. */
  potential(node: number): number {
    return this.potentials[node];
  }

  /** Keeps a way through the root, or a removed arc, dearer than any path of real arcs, and the potentials true. */
  private reprice(): void {
    const { root, costs, from, potentials, parent, parentArc } = this;
    const needed = (this.largestCost || 1) * (root + 1);
    if (needed <= this.artificialCost && !this.isRepriced) return;
    if (needed > this.artificialCost) this.artificialCost = 2 * needed;
    this.isRepriced = false;
    for (let node = 0; node < root; node++) costs[node] = from[node] === root ? this.artificialCost : 0;
    for (const arc of this.removed) costs[arc] = this.artificialCost;
    for (const node of this.queue.subarray(1, this.listSubtree(root)))
      potentials[node] = potentials[parent[node]] + (from[parentArc[node]] === node ? -1 : 1) * costs[parentArc[node]];
  }

  /** Pays the toll of a cycle, or forbids the arc that closes it. */
  private affords(entering: number, start: number, end: number, apex: number, amount: number): boolean {
    const toll =
      amount * (this.state[entering] * this.tolls[entering] - this.tollUp(start, apex) + this.tollUp(end, apex));
    if (toll > Math.max(this.budgetLeft, 0)) {
      this.forbidden.set(entering, this.state[entering]);
      this.state[entering] = IN_TREE;
      this.vetoes++;
      return false;
    }
    this.budgetLeft -= toll;
    if (toll < 0) this.releaseForbidden();
    return true;
  }

  private tollUp(start: number, apex: number): number {
    const { from, tolls, parent, parentArc } = this;
    let toll = 0;
    for (let node = start; node !== apex; node = parent[node])
      toll += (from[parentArc[node]] === node ? 1 : -1) * tolls[parentArc[node]];
    return toll;
  }

  private releaseForbidden(): void {
    for (const [arc, state] of this.forbidden) this.state[arc] = state;
    this.forbidden.clear();
  }

  /**
   * The most promising arc of the first block that has one, or −1 at the optimum. A block strides across all the arcs:
   * neighbours would build one large subtree early, which many later pivots must then shift.
   */
  private enteringArc(): number {
    const { from, to, state, costs, potentials, arcCount } = this;
    const stride = Math.floor(Math.sqrt(arcCount));
    const blockSize = 10 + stride + (stride >> 1);
    let bestGain = -TOLERANCE * this.artificialCost;
    let best = -1;
    let arc = this.nextPriced;
    for (let seen = 0, leftInBlock = blockSize; seen < arcCount; seen++) {
      const gain = state[arc] * (costs[arc] + potentials[from[arc]] - potentials[to[arc]]);
      if (gain < bestGain) {
        bestGain = gain;
        best = arc;
      }
      arc += stride;
      if (arc >= arcCount) arc = (arc + 1) % stride;
      if (--leftInBlock > 0) continue;
      if (best >= 0) break;
      leftInBlock = blockSize;
    }
    this.nextPriced = arc;
    return best;
  }

  /** Sends flow down the tree to `start`, along the entering arc to `end`, and up again. False if nothing limits it. */
  private pivot(entering: number): boolean {
    const { from, to, state, flows, capacities, parent, parentArc, potentials } = this;
    const start = state[entering] === AT_LOWER ? from[entering] : to[entering];
    const end = from[entering] + to[entering] - start;
    const apex = this.apexOf(start, end);
    let amount = capacities[entering];
    let cut = NO_NODE;
    let hinge = NO_NODE;
    // Of the arcs that block, the last after the apex leaves. That keeps the tree strongly feasible, so it cannot cycle.
    for (let node = start; node !== apex; node = parent[node]) {
      const arc = parentArc[node];
      const room = from[arc] === node ? flows[arc] : capacities[arc] - flows[arc];
      if (room >= amount) continue;
      amount = room;
      cut = node;
      hinge = start;
    }
    for (let node = end; node !== apex; node = parent[node]) {
      const arc = parentArc[node];
      const room = from[arc] === node ? capacities[arc] - flows[arc] : flows[arc];
      if (room > amount) continue;
      amount = room;
      cut = node;
      hinge = end;
    }
    if (amount === Infinity) return false;
    if (amount > 0) {
      if (this.budgetLeft < Infinity && !this.affords(entering, start, end, apex, amount)) return true;
      flows[entering] += state[entering] * amount;
      this.sendUp(start, apex, -amount);
      this.sendUp(end, apex, amount);
    }
    if (cut === NO_NODE) {
      state[entering] = -state[entering];
      return true;
    }
    const leaving = parentArc[cut];
    state[leaving] = (from[leaving] === cut) === (hinge === start) ? AT_LOWER : AT_UPPER;
    state[entering] = IN_TREE;
    const reducedCost = this.costs[entering] + potentials[from[entering]] - potentials[to[entering]];
    this.rehang(cut, hinge, start + end - hinge, entering);
    this.shiftSubtree(hinge, hinge === to[entering] ? reducedCost : -reducedCost);
    return true;
  }

  private apexOf(first: number, second: number): number {
    const { parent, depth } = this;
    let one = first;
    let other = second;
    while (one !== other) {
      if (depth[one] > depth[other]) one = parent[one];
      else other = parent[other];
    }
    return one;
  }

  private sendUp(start: number, apex: number, amount: number): void {
    const { from, flows, parent, parentArc } = this;
    for (let node = start; node !== apex; node = parent[node])
      flows[parentArc[node]] += from[parentArc[node]] === node ? amount : -amount;
  }

  /** Takes off the subtree at `cut`, and hangs it from `anchor` by its node `hinge`. */
  private rehang(cut: number, hinge: number, anchor: number, entering: number): void {
    for (let node = hinge, above = anchor, arc = entering; above !== cut; ) {
      const oldParent = this.parent[node];
      const oldArc = this.parentArc[node];
      this.detach(node);
      this.attach(node, above, arc);
      above = node;
      node = oldParent;
      arc = oldArc;
    }
  }

  private detach(node: number): void {
    const previous = this.previousSibling[node];
    const next = this.nextSibling[node];
    if (previous === NO_NODE) this.firstChild[this.parent[node]] = next;
    else this.nextSibling[previous] = next;
    if (next !== NO_NODE) this.previousSibling[next] = previous;
  }

  private attach(node: number, parent: number, arc: number): void {
    const next = this.firstChild[parent];
    this.parent[node] = parent;
    this.parentArc[node] = arc;
    this.previousSibling[node] = NO_NODE;
    this.nextSibling[node] = next;
    if (next !== NO_NODE) this.previousSibling[next] = node;
    this.firstChild[parent] = node;
  }

  /** Adds to the potentials of a subtree, and renews its depths. */
  private shiftSubtree(top: number, shift: number): void {
    const { parent, depth, potentials, queue } = this;
    const count = this.listSubtree(top);
    for (let at = 0; at < count; at++) {
      const node = queue[at];
      potentials[node] += shift;
      depth[node] = depth[parent[node]] + 1;
    }
  }

  /** Puts the nodes of a subtree in the queue, parents first, and counts them. */
  private listSubtree(top: number): number {
    const { firstChild, nextSibling, queue } = this;
    let count = 1;
    queue[0] = top;
    for (let at = 0; at < count; at++)
      for (let child = firstChild[queue[at]]; child !== NO_NODE; child = nextSibling[child]) queue[count++] = child;
    return count;
  }
}
