import { type Design, type InstanceId, type NetId, NONE, type PinId } from "tauten";
import { MIRROR_X, MIRROR_Y } from "tauten/design";
import { ANCHOR, Hypergraph, X, Y } from "./hypergraph.ts";

/** The instances that a placer may move, as the nodes of its hypergraphs. */
export class Movables {
  /** By node. The anchor has `NONE`. */
  readonly instances: readonly InstanceId[];
  readonly sizesUm: Float64Array;
  private readonly nodes: Int32Array;

  constructor(
    readonly design: Design,
    instances: readonly InstanceId[],
  ) {
    this.instances = [NONE, ...instances];
    this.sizesUm = new Float64Array(2 * this.instances.length);
    this.nodes = new Int32Array(design.instanceIdLimit).fill(ANCHOR);
    this.visit((instance, node) => {
      this.nodes[instance] = node;
      this.sizesUm[2 * node + X] = design.cellOf(instance).widthUm;
      this.sizesUm[2 * node + Y] = design.cellOf(instance).heightUm;
    });
  }

  visit(act: (instance: InstanceId, node: number) => void): void {
    for (let node = ANCHOR + 1; node < this.instances.length; node++) act(this.instances[node], node);
  }

  centreUm(node: number, axis: number): number {
    if (node === ANCHOR) return 0;
    const { design } = this;
    const cornerDbu = axis === X ? design.xDbu(this.instances[node]) : design.yDbu(this.instances[node]);
    return cornerDbu / design.dbuPerUm + this.sizesUm[2 * node + axis] / 2;
  }

  centresUm(): Float64Array {
    return this.sizesUm.map((_, at) => this.centreUm(at >> 1, at & 1));
  }

  /** Puts every instance at the origin, unmirrored, so that its pins have positions. */
  moveToOrigin(): void {
    this.visit((instance) => this.design.move(instance, { xDbu: 0, yDbu: 0, orientation: 0 }));
  }

  /** Puts each instance there, legal or not. One that was turned on its side is set upright. */
  moveTo(centresUm: Float64Array): void {
    const { design, sizesUm } = this;
    const cornerDbu = (at: number): number => Math.round((centresUm[at] - sizesUm[at] / 2) * design.dbuPerUm);
    this.visit((instance, node) => {
      const orientation = design.orientationOf(instance) & (MIRROR_X | MIRROR_Y);
      design.move(instance, { xDbu: cornerDbu(2 * node + X), yDbu: cornerDbu(2 * node + Y), orientation });
    });
  }

  /** Adds the pin as it now lies on its instance. A pin without a position pulls on nothing, and is left out. */
  addPin(graph: Hypergraph, pin: PinId): void {
    const { design } = this;
    const node = design.isPort(pin) ? ANCHOR : this.nodes[design.instanceOf(pin)];
    const xUm = design.pinXUm(pin);
    if (!Number.isNaN(xUm))
      graph.addPin(node, xUm - this.centreUm(node, X), design.pinYUm(pin) - this.centreUm(node, Y));
  }

  addPinsOf(graph: Hypergraph, net: NetId): void {
    for (let pin = this.design.firstPin(net); pin !== NONE; pin = this.design.nextPin(pin)) this.addPin(graph, pin);
  }

  /** An edge of weight 1 for each net. */
  wireGraph(): Hypergraph {
    const graph = new Hypergraph();
    for (const net of this.design.nets()) {
      this.addPinsOf(graph, net);
      graph.endEdge(1);
    }
    return graph;
  }
}

/** The instances that stand in rows and may move. */
export function movableCells(design: Design): InstanceId[] {
  return design.instances().filter((instance) => design.canMove(instance) && !design.cellOf(instance).isMacro);
}

/** What `look` finds out by editing the design, which is then put back as it was. */
export function whatIf<Result>(design: Design, look: () => Result): Result {
  const transaction = design.begin();
  try {
    return look();
  } finally {
    transaction.rollback();
  }
}
