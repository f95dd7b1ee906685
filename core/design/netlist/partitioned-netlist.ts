import { type InstanceId, type NetId, NONE, type PinId } from "../ids.ts";
import { PlacedNetlist } from "./placed-netlist.ts";

/** The read side of a design's partition into blocks, or clusters, which are numbered from 0. */
export abstract class PartitionedNetlist extends PlacedNetlist {
  /** What cutting a net costs, where that is not 1. A hypergraph file gives these. */
  readonly netWeights = new Map<NetId, number>();
  /** The blocks in which the input says that instances must be. */
  readonly fixedBlocks = new Map<InstanceId, number>();
  protected readonly instanceBlock = this.journal.column(NONE);
  /** By the port's index. */
  protected readonly portBlock = this.journal.column(NONE);
  /** Every crossing delay that the design has had. The journal records only which one is current. */
  protected readonly crossingDelaysNs = [0];
  protected readonly crossingDelayIndex = this.journal.column();
  protected readonly partitioned = this.journal.column();

  /** Whether any instance or port has been given a block. */
  get isPartitioned(): boolean {
    return this.partitioned.values.length > 0 && this.partitioned.values[0] === 1;
  }

  /** What the timer adds to each connection from one block to another. */
  get crossingDelayNs(): number {
    const { values } = this.crossingDelayIndex;
    return values.length === 0 ? 0 : this.crossingDelaysNs[values[0]];
  }

  /** `NONE` if it has no block. */
  blockOf(instance: InstanceId): number {
    return this.instanceBlock.values[instance] ?? NONE;
  }

  /** The block of a port, or of the pin's instance. A port without one is available in every block. */
  blockOfPin(pin: PinId): number {
    return this.isPort(pin) ? (this.portBlock.values[this.indexOf(pin)] ?? NONE) : this.blockOf(this.instanceOf(pin));
  }

  /**
   * Whether a connected pin can make its net cross between blocks. Clocks and constants are available in every block.
   */
  isSignalPin(pin: PinId): boolean {
    return this.tieOf(this.netOf(pin)) === undefined && (this.isPort(pin) || !this.cellPinOf(pin).isClock);
  }

  /** @internal The delay added between a driver and a pin of its net, if they are in different blocks. */
  crossingNs(driver: PinId, sink: PinId): number {
    const delayNs = this.crossingDelayNs;
    if (delayNs === 0) return 0;
    const from = this.blockOfPin(driver);
    const to = this.blockOfPin(sink);
    return from !== to && from !== NONE && to !== NONE && this.isSignalPin(sink) ? delayNs : 0;
  }

  /** The total weight of the nets that reach more than one block. NaN without a partition. */
  get cut(): number {
    if (!this.isPartitioned) return Number.NaN;
    let total = 0;
    for (let net = 0 as NetId; net < this.netIdLimit; net++)
      if (this.isCut(net)) total += this.netWeights.get(net) ?? 1;
    return total;
  }

  private isCut(net: NetId): boolean {
    let first: number = NONE;
    for (let pin = this.firstPin(net); pin !== NONE; pin = this.nextPin(pin)) {
      const block = this.blockOfPin(pin);
      if (block === NONE || block === first || !this.isSignalPin(pin)) continue;
      if (first !== NONE) return true;
      first = block;
    }
    return false;
  }
}
