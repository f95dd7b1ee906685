import { withRoom } from "../../base/arrays.ts";

/** The sign by which a negative reduced cost makes an arc worth entering. */
const [AT_UPPER, IN_TREE, AT_LOWER] = [-1, 0, 1];
const NO_NODE = -1;
export type SimplexOutcome = "optimal" | "infeasible" | "unbounded";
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
  /** Each arc has a second cost, its toll, whose total `solveWithin` keeps within a budget. */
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
  private readonly subtreeSize: Int32Array;
  /** The tree's nodes in preorder, as a ring. A subtree is thus a run of `subtreeSize` nodes. */
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  /** The subtree that a pivot moves, in preorder, and each of its nodes' places in that. */
  private readonly moved: Int32Array;
  private readonly placeInMoved: Int32Array;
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
    this.subtreeSize = byNode().fill(1);
    this.next = byNode();
    this.previous = byNode();
    this.moved = byNode();
    this.placeInMoved = byNode();
    this.subtreeSize[this.root] = this.root + 1;
    this.link(this.root, 0);
    for (let node = 0; node < this.root; node++) {
      if (supply[node] >= 0) this.addArc(node, this.root, 0);
      else this.addArc(this.root, node, 0);
      this.flows[node] = Math.abs(supply[node]);
      this.largestSupply = Math.max(this.largestSupply, this.flows[node]);
      this.state[node] = IN_TREE;
      this.parent[node] = this.root;
      this.parentArc[node] = node;
      this.link(node, node + 1);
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

  solve(): SimplexOutcome {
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
  solveWithin(budget: number): SimplexOutcome {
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

  /** Keeps a way through the root, or a removed arc, costlier than any path of real arcs, and the potentials true. */
  private reprice(): void {
    const { root, costs, from, potentials, parent, parentArc, next } = this;
    const needed = (this.largestCost || 1) * (root + 1);
    if (needed <= this.artificialCost && !this.isRepriced) return;
    if (needed > this.artificialCost) this.artificialCost = 2 * needed;
    this.isRepriced = false;
    for (let node = 0; node < root; node++) costs[node] = from[node] === root ? this.artificialCost : 0;
    for (const arc of this.removed) costs[arc] = this.artificialCost;
    for (let node = next[root]; node !== root; node = next[node])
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
    const anchor = start + end - hinge;
    this.takeOut(cut, hinge === to[entering] ? reducedCost : -reducedCost);
    this.growUp(parent[cut], apex, -this.subtreeSize[cut]);
    this.growUp(anchor, apex, this.subtreeSize[cut]);
    this.rehang(cut, hinge, anchor, entering);
    return true;
  }

  private apexOf(first: number, second: number): number {
    const { parent, subtreeSize } = this;
    let one = first;
    let other = second;
    while (one !== other) {
      if (subtreeSize[one] < subtreeSize[other]) one = parent[one];
      else other = parent[other];
    }
    return one;
  }

  private sendUp(start: number, apex: number, amount: number): void {
    const { from, flows, parent, parentArc } = this;
    for (let node = start; node !== apex; node = parent[node])
      flows[parentArc[node]] += from[parentArc[node]] === node ? amount : -amount;
  }

  private growUp(start: number, apex: number, nodeCount: number): void {
    const { parent, subtreeSize } = this;
    for (let node = start; node !== apex; node = parent[node]) subtreeSize[node] += nodeCount;
  }

  /** Takes a subtree out of the ring and into `moved`, and adds to its potentials. */
  private takeOut(top: number, shift: number): void {
    const { next, potentials, moved, placeInMoved } = this;
    const count = this.subtreeSize[top];
    let node = top;
    for (let place = 0; place < count; place++, node = next[node]) {
      potentials[node] += shift;
      moved[place] = node;
      placeInMoved[node] = place;
    }
    this.link(this.previous[top], node);
  }

  /**
   * Hangs the moved subtree from `anchor` by its node `hinge`, which turns over the path from there to `cut`. Each node
   * on that path keeps its run, less the inner run of the child that becomes its parent.
   */
  private rehang(cut: number, hinge: number, anchor: number, entering: number): void {
    const { parent, parentArc, subtreeSize, placeInMoved } = this;
    const count = subtreeSize[cut];
    const following = this.next[anchor];
    let tail = anchor;
    let innerStart = placeInMoved[hinge];
    let innerEnd = innerStart;
    for (let node = hinge, above = anchor, arc = entering; above !== cut; ) {
      const start = placeInMoved[node];
      const end = start + subtreeSize[node];
      tail = this.append(this.append(tail, start, innerStart), innerEnd, end);
      subtreeSize[node] = count - (innerEnd - innerStart);
      innerStart = start;
      innerEnd = end;
      const oldParent = parent[node];
      const oldArc = parentArc[node];
      parent[node] = above;
      parentArc[node] = arc;
      above = node;
      node = oldParent;
      arc = oldArc;
    }
    this.link(tail, following);
  }

  /** Puts a run of `moved` after `tail` in the ring, and returns the new tail. */
  private append(tail: number, start: number, end: number): number {
    if (start === end) return tail;
    this.link(tail, this.moved[start]);
    return this.moved[end - 1];
  }

  private link(first: number, second: number): void {
    this.next[first] = second;
    this.previous[second] = first;
  }
}
