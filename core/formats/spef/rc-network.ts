import { IntList } from "../../base/arrays.ts";
import { NONE, type PinId } from "../../design/ids.ts";
import type { RcTree } from "../../design/layout/rc-tree.ts";

/** Stands for a short, whose conductance would be infinite. */
const LEAST_OHM = 1e-6;

/** One net's resistors and grounded capacitors as a file gives them, which need not form a tree. */
export class RcNetwork {
  /** By node. */
  readonly pins: PinId[] = [];
  readonly capacitancesFf: number[] = [];
  /** After `buildTree`: a pin that no resistors join to the driver although the net has some, or `NONE`. */
  openPin: PinId = NONE;
  /** Likewise, whether there is such capacitance. */
  hasOpenWire = false;
  private readonly nodesByName = new Map<string, number>();
  /** Resistor `r` is the two branches `2 * r` and `2 * r + 1`. Those that leave a node form a linked list. */
  private readonly firstBranch = new IntList();
  private readonly nextBranch = new IntList();
  private readonly branchEnd = new IntList();
  private readonly ohms: number[] = [];
  /** The node behind each node of the tree, and the other way round. */
  private readonly order = new IntList();
  private readonly treeNodes = new IntList();

  clear(): void {
    this.pins.length = this.capacitancesFf.length = this.ohms.length = 0;
    this.nodesByName.clear();
    for (const list of [this.firstBranch, this.nextBranch, this.branchEnd, this.treeNodes]) list.clear();
  }

  find(name: string): number | undefined {
    return this.nodesByName.get(name);
  }

  /** The node of that name, which is made if it is new. */
  node(name: string): number {
    let node = this.nodesByName.get(name);
    if (node === undefined) {
      node = this.addNode(NONE);
      this.nodesByName.set(name, node);
    }
    return node;
  }

  addNode(pin: PinId): number {
    this.firstBranch.push(NONE);
    this.treeNodes.push(NONE);
    this.capacitancesFf.push(0);
    return this.pins.push(pin) - 1;
  }

  addResistor(a: number, b: number, ohm: number): void {
    if (a === b) return;
    this.ohms.push(ohm);
    this.addBranch(a, b);
    this.addBranch(b, a);
  }

  /**
   * Roots the network at `root`. Whatever no resistor reaches is joined to it directly. Where resistors form loops, the
   * tree's resistances are those that give each node its Elmore delay in the whole network, with pins of `pinFf`.
   */
  buildTree(root: number, tree: RcTree, pinFf: (pin: PinId) => number): void {
    const reached = this.span(root, tree, undefined);
    if (this.ohms.length === tree.nodeCount - reached.pieceCount) return;
    const nodes = [...this.order.view(0, reached.nodeCount)];
    const loadsFf = this.pins.map((pin, node) => this.capacitancesFf[node] + (pin === NONE ? 0 : pinFf(pin)));
    const delays = this.elmoreDelays(nodes, [...loadsFf]);
    this.span(root, tree, delays);
    const belowFf = Array.from(this.order.view(), (node) => loadsFf[node]);
    for (let at = tree.nodeCount - 1; at > 0; at--) {
      const parent = tree.parent[at];
      belowFf[parent] += belowFf[at];
      const rise = delays[this.order.get(at)] - delays[this.order.get(parent)];
      if (at < reached.nodeCount && belowFf[at] > 0) tree.ohm[at] = Math.max(rise, 0) / belowFf[at];
    }
  }

  private addBranch(from: number, to: number): void {
    this.nextBranch.push(this.firstBranch.get(from));
    this.firstBranch.set(from, this.branchEnd.length);
    this.branchEnd.push(to);
  }

  /** Searches breadth first, and with `delays` only towards later nodes. Counts the root's nodes, and all pieces. */
  private span(
    root: number,
    tree: RcTree,
    delays: Float64Array | undefined,
  ): { nodeCount: number; pieceCount: number } {
    const { order, treeNodes, pins } = this;
    const add = (node: number, parent: number, ohm: number): void => {
      treeNodes.set(node, tree.add(parent, pins[node], ohm, this.capacitancesFf[node]));
      order.push(node);
    };
    const reached = { nodeCount: 0, pieceCount: 0 };
    treeNodes.view().fill(NONE);
    order.clear();
    tree.clear();
    this.openPin = NONE;
    this.hasOpenWire = false;
    for (let next = -1; next < pins.length; next++) {
      const start = next < 0 ? root : next;
      if (treeNodes.get(start) !== NONE) continue;
      add(start, next < 0 ? NONE : 0, 0);
      reached.pieceCount++;
      for (let at = order.length - 1; at < order.length; at++) {
        const node = order.get(at);
        if (next >= 0 && this.ohms.length > 0) {
          if (pins[node] !== NONE) this.openPin = pins[node];
          this.hasOpenWire ||= this.capacitancesFf[node] > 0;
        }
        for (let branch = this.firstBranch.get(node); branch !== NONE; branch = this.nextBranch.get(branch)) {
          const to = this.branchEnd.get(branch);
          if (treeNodes.get(to) !== NONE || (delays !== undefined && delays[to] < delays[node] * (1 - 1e-9))) continue;
          add(to, at, this.ohms[branch >> 1]);
        }
      }
      reached.nodeCount ||= order.length;
    }
    return reached;
  }

  /**
   * Solves G t = C for the connected `nodes`, of which the first is the driver, by star-mesh elimination. Nodes with few
   * neighbours go first, so a tree with a few loops takes linear time. The delays are in Ω·fF, by node.
   */
  private elmoreDelays(nodes: readonly number[], loadsFf: number[]): Float64Array {
    const siemens = this.pins.map(() => new Map<number, number>());
    const join = (from: number, to: number, value: number): unknown =>
      siemens[from].set(to, (siemens[from].get(to) ?? 0) + value);
    for (let branch = 0; branch < this.branchEnd.length; branch++)
      join(this.branchEnd.get(branch ^ 1), this.branchEnd.get(branch), 1 / Math.max(this.ohms[branch >> 1], LEAST_OHM));
    const totalAt = (node: number): number => [...siemens[node].values()].reduce((sum, value) => sum + value, 0);
    const eliminated: number[] = [];
    for (let left = nodes.slice(1).reverse(), degree = 2; left.length > 0; degree += 1 + (degree >> 2)) {
      left = left.filter((node) => {
        if (siemens[node].size > degree) return true;
        const total = totalAt(node);
        for (const [a, toA] of siemens[node]) {
          siemens[a].delete(node);
          loadsFf[a] += (loadsFf[node] * toA) / total;
          for (const [b, toB] of siemens[node]) if (a !== b) join(a, b, (toA * toB) / total);
        }
        eliminated.push(node);
        return false;
      });
    }
    const delays = new Float64Array(this.pins.length);
    for (const node of eliminated.reverse()) {
      const inflow = [...siemens[node]].reduce((sum, [other, value]) => sum + value * delays[other], loadsFf[node]);
      delays[node] = inflow / totalAt(node);
    }
    return delays;
  }
}
