import { IntList } from "../../base/arrays.ts";
import type { Design } from "../../design/design.ts";
import { type NetId, NONE, type PinId } from "../../design/ids.ts";
import type { WireRc } from "../../design/layout/floorplan.ts";
import { RcTree } from "../../design/layout/rc-tree.ts";
import type { WireLoad } from "../../design/library/library.ts";
import { SteinerTree } from "../../physical/steiner-tree.ts";
import { fabricWires } from "./fabric-wires.ts";
import type { WireModel } from "./wire-model.ts";

/**
 * Extracted parasitics where they are still valid; else the wire-load model for an unplaced net; else Steiner trees.
 */
export function defaultWireModel(design: Design): WireModel {
  if (design.fabric !== undefined)
    return Object.assign(fabricWires(design, design.fabric), { sourceOf: () => "fpga" as const });
  const [steiner, statistical] = [new SteinerWires(design), new WireLoadWires(design, design.wireLoad)];
  const { extractedWires } = design;
  const scratch = new RcTree();
  return {
    build(net, tree) {
      if (!extractedWires?.get(net, tree)) (awaitsPlacement(design, net) ? statistical : steiner).build(net, tree);
    },
    sourceOf(net) {
      if (extractedWires?.get(net, scratch)) return "spef";
      return !awaitsPlacement(design, net) ? "steiner" : design.wireLoad === undefined ? "none" : "wire-load";
    },
  };
}

/** Adds a length of wire as a π segment, and returns the node at its far end. */
export function addSegment(tree: RcTree, parent: number, pin: PinId, lengthUm: number, wire: WireRc): number {
  const halfFf = (lengthUm * wire.ffPerUm) / 2;
  tree.capacitanceFf[parent] += halfFf;
  return tree.add(parent, pin, lengthUm * wire.ohmPerUm, halfFf);
}

function awaitsPlacement(design: Design, net: NetId): boolean {
  if (design.floorplan === undefined) return true;
  if (design.wireLoad === undefined) return false;
  for (let pin = design.firstPin(net); pin !== NONE; pin = design.nextPin(pin))
    if (!design.isPort(pin) && Number.isNaN(design.pinXUm(pin))) return true;
  return false;
}

class SteinerWires implements WireModel {
  private readonly steiner = new SteinerTree();
  private readonly terminals = new IntList<PinId>();
  private readonly rcNodes = new IntList();

  constructor(private readonly design: Design) {}

  build(net: NetId, tree: RcTree): void {
    const { design, steiner, terminals, rcNodes } = this;
    const driver = design.driverOf(net);
    tree.reset(driver);
    steiner.clear();
    terminals.clear();
    this.addTerminal(driver, tree);
    for (let pin = design.firstPin(net); pin !== NONE; pin = design.nextPin(pin))
      if (pin !== driver) this.addTerminal(pin, tree);
    if (terminals.length === 0) return;
    steiner.build();
    rcNodes.clear();
    for (let node = 0; node < steiner.nodeCount; node++) rcNodes.push(0);
    if (terminals.get(0) !== driver) rcNodes.set(0, tree.add(0, terminals.get(0), 0, 0));
    for (let i = 1; i < steiner.nodeCount; i++) {
      const node = steiner.order[i];
      const parent = rcNodes.get(steiner.parent[node]);
      const pin = node < terminals.length ? terminals.get(node) : NONE;
      rcNodes.set(node, addSegment(tree, parent, pin, steiner.distanceUm(node, steiner.parent[node]), design.wire));
    }
  }

  /** A pin that has no position yet gets no wire. */
  private addTerminal(pin: PinId, tree: RcTree): void {
    const xUm = this.design.pinXUm(pin);
    if (!Number.isNaN(xUm)) {
      this.steiner.addTerminal(xUm, this.design.pinYUm(pin));
      this.terminals.push(pin);
    } else if (pin !== tree.pin[0]) tree.add(0, pin, 0, 0);
  }
}

/** Without a wire load, wires are ideal. */
class WireLoadWires implements WireModel {
  constructor(
    private readonly design: Design,
    private readonly wireLoad: WireLoad | undefined,
  ) {}

  build(net: NetId, tree: RcTree): void {
    const { design, wireLoad } = this;
    const driver = design.driverOf(net);
    const fanout = design.pinCountOf(net) - 1;
    const length = wireLoad === undefined || fanout === 0 ? 0 : lengthFor(wireLoad, fanout);
    const ohm = length * (wireLoad?.ohmPerLength ?? 0);
    const capacitanceFf = length * (wireLoad?.ffPerLength ?? 0);
    // A balanced tree gives each sink an equal branch. Otherwise the sinks all sit behind the wire, or before it.
    const share = wireLoad?.tree === "balanced" ? 1 / fanout : 0;
    tree.reset(driver);
    const hub = share > 0 ? 0 : tree.add(0, NONE, wireLoad?.tree === "worst" ? ohm : 0, capacitanceFf);
    for (let pin = design.firstPin(net); pin !== NONE; pin = design.nextPin(pin)) {
      if (pin !== driver) tree.add(hub, pin, ohm * share, capacitanceFf * share);
    }
  }
}

function lengthFor({ lengths, slope }: WireLoad, fanout: number): number {
  if (lengths.length === 0) return fanout * slope;
  let above = 0;
  while (above < lengths.length && lengths[above][0] < fanout) above++;
  const low = lengths[Math.max(above - 1, 0)];
  if (above === 0 || above === lengths.length) return Math.max(low[1] + (fanout - low[0]) * slope, 0);
  const high = lengths[above];
  return low[1] + ((high[1] - low[1]) * (fanout - low[0])) / (high[0] - low[0]);
}
