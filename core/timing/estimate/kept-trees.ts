import type { Design } from "../../design/design.ts";
import { type NetId, NONE, type PinId } from "../../design/ids.ts";
import type { RcTree } from "../../design/layout/rc-tree.ts";
import { SteinerTree } from "../../physical/steiner-tree.ts";
import { addSegment } from "../delay/wire-models.ts";
import { IncrementalTimer } from "../incremental-timer.ts";
import type { Timer } from "../timer.ts";

/** A node of a routing tree. A tree lists them from its driver on, each after its parent. */
export interface RoutingNode {
  /** −1 for the driver. */
  readonly parent: number;
  /** `NONE` for a Steiner point. */
  readonly pin: PinId;
  readonly xUm: number;
  readonly yUm: number;
}

/**
 * Routing trees that are kept while cells move: their pins follow the cells, and their Steiner points stay. They are
 * not part of the design, so they last for one step, during which their nets must keep their pins.
 */
export class KeptTrees {
  /** Times the design on the kept trees, and on the usual wires elsewhere. Dispose of it afterwards. */
  readonly timer: Timer;
  private readonly design: Design;
  private readonly trees = new Map<NetId, readonly RoutingNode[]>();
  private readonly steiner = new SteinerTree();

  constructor({ design, local, wireModel }: Timer) {
    this.design = design;
    this.timer = new IncrementalTimer(design, local.model, {
      build: (net, rc) => (this.trees.has(net) ? this.build(net, rc) : wireModel.build(net, rc)),
    });
  }

  /** The net's kept tree, with its pins where they now are, or else a fresh one. It must be driven and placed. */
  treeOf(net: NetId): RoutingNode[] {
    const kept = this.trees.get(net);
    return kept?.map((node) => (node.pin === NONE ? node : this.pinNode(node.parent, node.pin))) ?? this.freshTree(net);
  }

  /** Keeps a tree over all the pins of a net. Returns a function that undoes this. */
  keep(net: NetId, tree: readonly RoutingNode[]): () => void {
    const old = this.trees.get(net);
    this.set(net, tree);
    return () => this.set(net, old);
  }

  /** The tree that the timer would build. */
  private freshTree(net: NetId): RoutingNode[] {
    const { design, steiner } = this;
    const driver = design.driverOf(net);
    const pins = [driver, ...design.pinsOn(net).filter((pin) => pin !== driver)];
    steiner.clear();
    for (const pin of pins) steiner.addTerminal(design.pinXUm(pin), design.pinYUm(pin));
    steiner.build();
    const order = Array.from(steiner.order.subarray(0, steiner.nodeCount));
    const positions = new Map(order.map((node, position) => [node, position]));
    return order.map((node) => ({
      parent: positions.get(steiner.parent[node]) ?? -1,
      pin: pins[node] ?? NONE,
      xUm: steiner.xUm[node],
      yUm: steiner.yUm[node],
    }));
  }

  private set(net: NetId, tree: readonly RoutingNode[] | undefined): void {
    if (tree === undefined) this.trees.delete(net);
    else this.trees.set(net, tree);
    this.timer.invalidateWire(net);
  }

  private pinNode(parent: number, pin: PinId): RoutingNode {
    return { parent, pin, xUm: this.design.pinXUm(pin), yUm: this.design.pinYUm(pin) };
  }

  private build(net: NetId, rc: RcTree): void {
    const nodes = this.treeOf(net);
    rc.reset(nodes[0].pin);
    for (const { parent, pin, xUm, yUm } of nodes.slice(1))
      addSegment(
        rc,
        parent,
        pin,
        Math.abs(xUm - nodes[parent].xUm) + Math.abs(yUm - nodes[parent].yUm),
        this.design.wire,
      );
  }
}
