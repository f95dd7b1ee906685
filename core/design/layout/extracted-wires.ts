import { type InstanceId, type NetId, NONE, type PinId } from "../ids.ts";
import type { PlacedNetlist } from "../netlist/placed-netlist.ts";
import { RcTree } from "./rc-tree.ts";

/**
 * The extracted RC trees of a routed design. A net's tree is valid while the net has the same pins and their instances
 * have not moved. That is checked on each use, so undoing an edit makes the tree valid again.
 */
export class ExtractedWires {
  /** All the trees, end to end, with parents counted from each tree's start. */
  private readonly nodes = new RcTree();
  private readonly firstNode: Int32Array;
  private readonly nodeCount: Int32Array;
  private readonly statedElmoreNs = new Map<NetId, RcTree["statedElmoreNs"]>();
  private readonly xDbu: Int32Array;
  private readonly yDbu: Int32Array;
  private readonly orientation: Uint8Array;

  constructor(private readonly design: PlacedNetlist) {
    const instances = { length: design.instanceIdLimit };
    this.firstNode = new Int32Array(design.netIdLimit);
    this.nodeCount = new Int32Array(design.netIdLimit);
    this.xDbu = Int32Array.from(instances, (_, id) => design.xDbu(id as InstanceId));
    this.yDbu = Int32Array.from(instances, (_, id) => design.yDbu(id as InstanceId));
    this.orientation = Uint8Array.from(instances, (_, id) => design.orientationOf(id as InstanceId));
  }

  has(net: NetId): boolean {
    return this.nodeCount[net] > 0;
  }

  /** @internal The nets with a driver and a sink of which the file says nothing. */
  missingNets(): NetId[] {
    const { design } = this;
    return design.nets().filter((net) => !this.has(net) && design.pinCountOf(net) > 1 && design.driverOf(net) !== NONE);
  }

  /** `tree` must have a node for each of the net's pins. */
  set(net: NetId, tree: RcTree): void {
    this.firstNode[net] = this.nodes.nodeCount;
    this.nodeCount[net] = tree.nodeCount;
    if (tree.statedElmoreNs === undefined) this.statedElmoreNs.delete(net);
    else this.statedElmoreNs.set(net, tree.statedElmoreNs);
    copyNodes(tree, 0, tree.nodeCount, this.nodes);
  }

  /** Copies the net's tree into `tree`, if it has one that is still valid. */
  get(net: NetId, tree: RcTree): boolean {
    if (!this.has(net)) return false;
    const { design, nodes } = this;
    const start = this.firstNode[net];
    const end = start + this.nodeCount[net];
    let pinCount = 0;
    for (let node = start; node < end; node++) {
      const pin = nodes.pin[node] as PinId;
      if (pin === NONE) continue;
      if (design.netOf(pin) !== net || !this.isUnmoved(design.instanceOf(pin))) return false;
      pinCount++;
    }
    if (pinCount !== design.pinCountOf(net) || nodes.pin[start] !== design.driverOf(net)) return false;
    tree.nodeCount = 0;
    tree.statedElmoreNs = this.statedElmoreNs.size === 0 ? undefined : this.statedElmoreNs.get(net);
    copyNodes(nodes, start, end, tree);
    return true;
  }

  private isUnmoved(instance: InstanceId): boolean {
    if (instance === NONE) return true;
    const { design } = this;
    const isThere = design.xDbu(instance) === this.xDbu[instance] && design.yDbu(instance) === this.yDbu[instance];
    return isThere && design.orientationOf(instance) === this.orientation[instance];
  }
}

function copyNodes(from: RcTree, start: number, end: number, to: RcTree): void {
  for (let node = start; node < end; node++) {
    to.add(from.parent[node], from.pin[node] as PinId, from.ohm[node], from.capacitanceFf[node]);
  }
}
