import { TextIndex } from "../base/text-index.ts";
import { Constraints } from "./constraints.ts";
import type { RetimingRecord } from "./history/retiming-record.ts";
import { type InstanceId, type NetId, NONE, type PinId } from "./ids.ts";
import type { Column, DesignListener, Patch, Transaction } from "./journal.ts";
import type { ExtractedWires } from "./layout/extracted-wires.ts";
import {
  FIXED,
  type Floorplan,
  floorplanFault,
  PLACED,
  type PlacementStatus,
  type Process,
  type Spot,
  UNPLACED,
  type WireRc,
} from "./layout/floorplan.ts";
import type { Cell } from "./library/cell.ts";
import type { Library, WireLoad } from "./library/library.ts";
import type { Hierarchy } from "./netlist/hierarchy.ts";
import {
  ARCS,
  INSTANCES,
  NET_DONT_TOUCH,
  NET_EXISTS,
  NET_IDEAL_CLOCK,
  NETS,
  PINS,
  type Port,
  TIED_HIGH,
  TIED_LOW,
} from "./netlist/netlist.ts";
import { PartitionedNetlist } from "./netlist/partitioned-netlist.ts";

/** An edit that the design refused. The design is unchanged. */
export class EditError extends Error {
  override readonly name = "EditError";
}

/** What may not be done to an instance. */
export const NO_MOVE = 1;
export const NO_RESIZE = 2;
/** The instance may not be removed or have its pins swapped, because constraints name them. */
export const NO_REMOVE = 4;
export const NO_RECONNECT = 8;
export const DONT_TOUCH = NO_MOVE | NO_RESIZE | NO_REMOVE | NO_RECONNECT;

/**
 * A netlist with its placement and constraints, and the only way to change them. Every edit is checked against the
 * design's protections, recorded in the open transaction, and announced to the listeners.
 */
export class Design extends PartitionedNetlist {
  readonly constraints = new Constraints();
  wire: WireRc = { ohmPerUm: 0, ffPerUm: 0 };
  /** The highest placement density that the legaliser may give a region, if one is set. */
  maxDensity: number | undefined;
  /** What the LEF files say, if there are any. */
  process: Process | undefined;
  /** The wire-load model, used while the design has no placement. Without one, wires are ideal. */
  wireLoad: WireLoad | undefined;
  /** The extracted parasitics, if a SPEF file was read. */
  extractedWires: ExtractedWires | undefined;
  /** @internal The modules of its Verilog, unless that was flat and had no `assign`. */
  hierarchy: Hierarchy | undefined;
  /** @internal How its BLIF was written: the inputs that only a `.clock` declares, and whether wires were `.barbuf`s. */
  readonly blifForm = { clockPorts: new Set<PinId>(), usesBarbuf: false };
  /** @internal The inputs at which the equivalence check cuts combinational loops. */
  readonly loopCuts = new Set<PinId>();
  private readonly instanceLocks = this.journal.column();
  private readonly originalNames = new TextIndex();
  private readonly instanceOriginal = this.journal.column(NONE);
  /** Every list of retimings that the design has had. The journal records only which one is current. */
  private readonly histories: (readonly RetimingRecord[])[] = [[]];
  private readonly historyIndex = this.journal.column();
  private netProtections = NET_DONT_TOUCH | NET_IDEAL_CLOCK;

  /** @internal The retimings that have been applied, oldest first. */
  get retimings(): readonly RetimingRecord[] {
    return this.histories[this.historyIndex.values[0] ?? 0];
  }

  /** @internal */
  recordRetiming(record: RetimingRecord): void {
    this.journal.write(this.historyIndex, 0, this.histories.push([...this.retimings, record]) - 1);
  }

  /** @internal For a copy of a register, the name of its original, which may be gone. Otherwise the instance's own. */
  originalNameOf(instance: InstanceId): string {
    return this.originalNames.texts[this.instanceOriginal.values[instance] ?? NONE] ?? this.instanceName(instance);
  }

  /** @internal */
  markAsCopy(register: InstanceId, originalName: string): void {
    this.journal.write(this.instanceOriginal, register, this.originalNames.add(originalName));
  }

  /** Returns a function that ends the subscription. */
  subscribe(listener: DesignListener): () => void {
    return this.journal.subscribe(listener);
  }

  /** Transactions nest. A rollback takes time in proportion to what it undoes. */
  begin(): Transaction {
    return this.journal.begin();
  }

  /** Runs `edit` in a transaction, which is kept only if `edit` returns true. */
  transact(edit: (transaction: Transaction) => boolean): boolean {
    const transaction = this.begin();
    let keep = false;
    try {
      keep = edit(transaction);
    } finally {
      if (keep) transaction.commit();
      else transaction.rollback();
    }
    return keep;
  }

  /** Replays shelved edits. The design must be as it was when their transaction began. */
  apply(patch: Patch): void {
    this.journal.redo(patch);
  }

  /**
   * Adds restrictions, such as `DONT_TOUCH`, to an instance. Only a rollback lifts them. An unplaced instance has no
   * position to protect, and stays free to move.
   */
  lockInstance(instance: InstanceId, locks: number): void {
    const added = this.statusOf(instance) === UNPLACED ? locks & ~NO_MOVE : locks;
    this.journal.write(this.instanceLocks, instance, this.instanceLocks.values[instance] | added);
  }

  /** No pin may join or leave the net from now on. */
  lockNet(net: NetId): void {
    this.journal.write(this.netFlags, net, this.netFlags.values[net] | NET_DONT_TOUCH);
  }

  /**
   * @internal Like `lockNet`, except that registers may be added and removed, since an ideal clock has no clock tree.
   */
  lockIdealClock(net: NetId): void {
    this.journal.write(this.netFlags, net, this.netFlags.values[net] | NET_IDEAL_CLOCK);
  }

  /** @internal Runs `edit` with the nets of ideal clocks open, for adding and removing registers. */
  withClocksOpen<Result>(edit: () => Result): Result {
    const protections = this.netProtections;
    this.netProtections = NET_DONT_TOUCH;
    try {
      return edit();
    } finally {
      this.netProtections = protections;
    }
  }

  /** @internal */
  locksOf(instance: InstanceId): number {
    return this.instanceLocks.values[instance];
  }

  canMove(instance: InstanceId): boolean {
    return (this.instanceLocks.values[instance] & NO_MOVE) === 0;
  }

  canResize(instance: InstanceId): boolean {
    return (this.instanceLocks.values[instance] & NO_RESIZE) === 0;
  }

  /** Whether the instance may be removed, or have its input pins swapped. */
  canRemove(instance: InstanceId): boolean {
    if (this.instanceLocks.values[instance] & NO_REMOVE) return false;
    for (let index = this.cellOf(instance).pins.length - 1; index >= 0; index--) {
      if (!this.canDisconnect(this.pinOf(instance, index))) return false;
    }
    return true;
  }

  canEditNet(net: NetId): boolean {
    return (this.netFlags.values[net] & this.netProtections) === 0;
  }

  canDisconnect(pin: PinId): boolean {
    if (this.netOf(pin) !== NONE && !this.canEditNet(this.netOf(pin))) return false;
    return this.isPort(pin) || (this.instanceLocks.values[this.instanceOf(pin)] & NO_RECONNECT) === 0;
  }

  /** For readers: the interface is settled before the first transaction. */
  addPort(definition: Pick<Port, "name" | "direction" | "bus">): Port {
    if (this.portsByName.has(definition.name)) throw new EditError(`Two ports are named "${definition.name}".`);
    const pin = this.addPin(NONE, this.portList.length, definition.direction !== "output");
    const { name, direction, bus } = definition;
    const port: Port = { pin, name, direction, bus };
    this.portList.push(port);
    this.portsByName.set(name, port);
    return port;
  }

  /** Adds an unplaced, unconnected instance. Without a name, it gets a fresh one. */
  addInstance(cell: Cell, name?: string): InstanceId {
    this.requireUsable(cell);
    const { journal } = this;
    const instance = this.instanceIdLimit as InstanceId;
    if (name === undefined) this.instanceNames.invent("tauten_cell", instance);
    else if (!this.instanceNames.claim(name, instance)) throw new EditError(`Two instances are named "${name}".`);
    this.add(this.counts, INSTANCES, 1);
    this.add(this.cellUses, cell.id, 1);
    journal.write(this.instanceCell, instance, cell.id);
    journal.write(this.instanceFirstPin, instance, this.pinIdLimit);
    journal.write(this.instanceFirstArc, instance, this.arcIdLimit);
    journal.write(this.instanceLocks, instance, 0);
    this.writeSpot(instance, 0, 0, 0, UNPLACED);
    this.add(this.counts, ARCS, cell.arcs.length);
    for (let index = 0; index < cell.pins.length; index++) this.addPin(instance, index, index >= cell.inputCount);
    journal.instanceChanged(instance);
    return instance;
  }

  /** @internal Uses up the ids of an instance and its pins, as adding and removing it would. */
  skipInstanceId(pinCount: number): void {
    const instance = this.instanceIdLimit as InstanceId;
    this.add(this.counts, INSTANCES, 1);
    this.journal.write(this.instanceCell, instance, NONE);
    this.journal.write(this.instanceFirstPin, instance, this.pinIdLimit);
    for (let index = 0; index < pinCount; index++) this.addPin(instance, index, false);
  }

  /** Disconnects the instance and removes it. Its nets stay. */
  removeInstance(instance: InstanceId): void {
    this.requireInstance(instance);
    if (!this.canRemove(instance)) throw this.refusal(instance, "removed");
    const cell = this.cellOf(instance);
    for (let index = 0; index < cell.pins.length; index++) this.disconnect(this.pinOf(instance, index));
    this.add(this.cellUses, cell.id, -1);
    this.instanceNames.release(instance);
    this.journal.write(this.instanceCell, instance, NONE);
    this.journal.instanceChanged(instance);
  }

  /** @internal Brings back a removed filler, with its id, name and place. */
  restoreFiller(instance: InstanceId, cell: Cell): void {
    if (!this.instanceNames.claim(this.instanceNames.of(instance), instance)) return;
    this.add(this.cellUses, cell.id, 1);
    this.journal.write(this.instanceCell, instance, cell.id);
    this.journal.instanceChanged(instance);
  }

  /** Replaces the instance's cell by another of its family. Its pins, nets and location stay. */
  resize(instance: InstanceId, cell: Cell): void {
    this.requireInstance(instance);
    const old = this.cellOf(instance);
    if (cell === old) return;
    if (!this.canResize(instance)) throw this.refusal(instance, "resized");
    this.requireUsable(cell);
    if (cell.family !== old.family) throw new EditError(`${cell.name} is not a size of ${old.name}.`);
    this.add(this.cellUses, old.id, -1);
    this.add(this.cellUses, cell.id, 1);
    this.journal.write(this.instanceCell, instance, cell.id);
    this.journal.instanceChanged(instance);
  }

  /** Puts the instance exactly there, legal or not. The `Legalizer` finds legal positions. */
  move(instance: InstanceId, { xDbu, yDbu, orientation }: Spot, status: PlacementStatus = PLACED): void {
    this.requireInstance(instance);
    const isThere = xDbu === this.xDbu(instance) && yDbu === this.yDbu(instance);
    if (isThere && orientation === this.orientationOf(instance) && status === this.statusOf(instance)) return;
    if (!this.canMove(instance)) throw this.refusal(instance, "moved");
    if ((xDbu | 0) !== xDbu || (yDbu | 0) !== yDbu || (orientation & 7) !== orientation) {
      throw new EditError(`(${xDbu}, ${yDbu}, orientation ${orientation}) is not a spot in whole database units.`);
    }
    this.writeSpot(instance, xDbu, yDbu, orientation, status);
    if (status === FIXED) this.lockInstance(instance, NO_MOVE | NO_RESIZE | NO_REMOVE);
    this.journal.instanceChanged(instance);
  }

  /** Gives the design a floorplan. One that it has may change its die and rows, and place more of its ports. */
  setFloorplan(floorplan: Floorplan): void {
    // An FPGA's pads are placed like its clusters, and so may move again.
    const fault = floorplanFault(floorplan, this.fabric === undefined ? this.floorplan : undefined);
    if (fault !== undefined) throw new EditError(fault);
    this.journal.write(this.floorplanNumber, 0, this.floorplans.push(floorplan));
    this.journal.floorplanChanged();
  }

  /** Puts the instance in a block. One that is added later joins the block of the first net that it is put on. */
  assignBlock(instance: InstanceId, block: number): void {
    this.requireInstance(instance);
    if (block === this.blockOf(instance)) return;
    if (block !== (this.fixedBlocks.get(instance) ?? block)) throw this.refusal(instance, "put in another block");
    this.writeBlock(this.instanceBlock, instance, block);
    this.journal.instanceChanged(instance);
  }

  /** Puts a port in a block, so that its connections can cross. With `NONE`, it is available in every block. */
  assignPortBlock({ pin }: Port, block: number): void {
    if (block === this.blockOfPin(pin)) return;
    this.writeBlock(this.portBlock, this.indexOf(pin), block);
    if (this.netOf(pin) !== NONE) this.journal.connectionChanged(pin, this.netOf(pin));
  }

  /** Sets what the timer adds to each connection from one block to another. */
  setCrossingDelay(delayNs: number): void {
    if (!(delayNs >= 0 && delayNs < Infinity)) throw new EditError(`${delayNs} is not a crossing delay.`);
    if (delayNs === this.crossingDelayNs) return;
    this.journal.write(this.crossingDelayIndex, 0, this.crossingDelaysNs.push(delayNs) - 1);
    // Like a new floorplan, it changes wires everywhere.
    this.journal.floorplanChanged();
  }

  /** Adds an empty net, which `tie` holds at a constant. Without a name, it gets a fresh one. */
  addNet(name?: string, tie?: boolean): NetId {
    const { journal } = this;
    const net = this.netIdLimit as NetId;
    if (name === undefined) this.netNames.invent("tauten_net", net);
    else if (!this.netNames.claim(name, net)) throw new EditError(`Two nets are named "${name}".`);
    this.add(this.counts, NETS, 1);
    journal.write(this.netFlags, net, NET_EXISTS | (tie === undefined ? 0 : tie ? TIED_HIGH : TIED_LOW));
    journal.write(this.netFirstPin, net, NONE);
    journal.write(this.netDriver, net, NONE);
    journal.write(this.netDriverCount, net, 0);
    journal.write(this.netPinCount, net, 0);
    return net;
  }

  /** Removes a net that has no pins left. */
  removeNet(net: NetId): void {
    this.requireEditable(net);
    if (this.pinCountOf(net) > 0) throw new EditError(`Net "${this.netName(net)}" still has pins.`);
    this.netNames.release(net);
    this.journal.write(this.netFlags, net, 0);
  }

  /** Puts the pin on `net`, taking it off any other. */
  connect(pin: PinId, net: NetId): void {
    if (this.netOf(pin) === net && net !== NONE) return;
    this.requireEditable(net);
    this.disconnect(pin);
    const { journal } = this;
    const first = this.firstPin(net);
    if (this.isPartitioned) this.shareBlock(pin, net);
    if (first === NONE) {
      journal.write(this.netFirstPin, net, pin);
      journal.write(this.pinPrevious, pin, pin);
    } else {
      const last = this.pinPrevious.values[first];
      journal.write(this.pinNext, last, pin);
      journal.write(this.pinPrevious, pin, last);
      journal.write(this.pinPrevious, first, pin);
    }
    journal.write(this.pinNet, pin, net);
    this.add(this.netPinCount, net, 1);
    if (this.drives(pin)) {
      this.add(this.netDriverCount, net, 1);
      if (this.driverOf(net) === NONE) journal.write(this.netDriver, net, pin);
    }
    journal.connectionChanged(pin, net);
  }

  disconnect(pin: PinId): void {
    if (!this.hasPin(pin)) throw new EditError(`There is no pin with the id ${pin}.`);
    const net = this.netOf(pin);
    if (net === NONE) return;
    if (!this.canDisconnect(pin))
      throw new EditError(`Pin "${this.pinName(pin)}" is protected and must stay on its net.`);
    const { journal } = this;
    const first = this.firstPin(net);
    const next = this.nextPin(pin);
    const previous = this.pinPrevious.values[pin];
    if (pin === first) journal.write(this.netFirstPin, net, next);
    else journal.write(this.pinNext, previous, next);
    journal.write(this.pinPrevious, next === NONE ? first : next, previous);
    journal.write(this.pinNext, pin, NONE);
    journal.write(this.pinNet, pin, NONE);
    this.add(this.netPinCount, net, -1);
    if (this.drives(pin)) {
      this.add(this.netDriverCount, net, -1);
      const others = this.driverCountOf(net) > 0 ? this.pinsOn(net) : [];
      journal.write(this.netDriver, net, others.find((other) => this.drives(other)) ?? NONE);
    }
    journal.connectionChanged(pin, net);
  }

  /** @internal A copy of every column, for checking that two states of one design are the same. */
  snapshot(): Int32Array[] {
    return this.journal.columns.map(({ values, blank }) =>
      values.slice(0, values.findLastIndex((value) => value !== blank) + 1),
    );
  }

  private addPin(instance: InstanceId, index: number, drives: boolean): PinId {
    const { journal } = this;
    const pin = this.pinIdLimit as PinId;
    this.add(this.counts, PINS, 1);
    journal.write(this.pinInstance, pin, instance);
    journal.write(this.pinIndex, pin, index);
    journal.write(this.pinDrives, pin, drives ? 1 : 0);
    journal.write(this.pinNet, pin, NONE);
    journal.write(this.pinNext, pin, NONE);
    journal.write(this.pinPrevious, pin, NONE);
    return pin;
  }

  private writeSpot(instance: InstanceId, xDbu: number, yDbu: number, orientation: number, status: number): void {
    this.journal.write(this.instanceX, instance, xDbu);
    this.journal.write(this.instanceY, instance, yDbu);
    this.journal.write(this.instanceOrientation, instance, orientation);
    this.journal.write(this.instanceStatus, instance, status);
  }

  private writeBlock(column: Column, index: number, block: number): void {
    if ((block | 0) !== block || block < NONE) throw new EditError(`${block} is not the number of a block.`);
    this.journal.write(column, index, block);
    if (!this.isPartitioned) this.journal.write(this.partitioned, 0, 1);
  }

  /** An instance without a block would hide crossings, so it inherits the block of the driver or else of a sink. */
  private shareBlock(pin: PinId, net: NetId): void {
    const driver = this.driverOf(net);
    const neighbour = driver !== NONE ? driver : this.firstPin(net);
    if (neighbour === NONE) return;
    const [unassigned, assigned] = this.blockOfPin(pin) === NONE ? [pin, neighbour] : [neighbour, pin];
    if (this.isPort(unassigned) || this.blockOfPin(unassigned) !== NONE || this.cellPinOf(unassigned).isClock) return;
    const instance = this.instanceOf(unassigned);
    this.assignBlock(instance, this.fixedBlocks.get(instance) ?? this.blockOfPin(assigned));
  }

  private add(column: Column, index: number, amount: number): void {
    this.journal.write(column, index, (column.values[index] ?? 0) + amount);
  }

  private requireInstance(instance: InstanceId): void {
    if (!this.hasInstance(instance)) throw new EditError(`There is no instance with the id ${instance}.`);
  }

  private requireUsable(cell: Cell): void {
    if (!this.library.isUsable(cell) && !cell.isFiller) throw new EditError(`${cell.name} is a dont-use cell.`);
  }

  private requireEditable(net: NetId): void {
    if (!this.hasNet(net)) throw new EditError(`There is no net with the id ${net}.`);
    if (!this.canEditNet(net)) throw new EditError(`Net "${this.netName(net)}" is a clock or dont-touch net.`);
  }

  private refusal(instance: InstanceId, verb: string): EditError {
    return new EditError(`Instance "${this.instanceName(instance)}" is fixed or protected and cannot be ${verb}.`);
  }
}

/** An empty design, for the reader of a netlist format to fill in. */
export function createDesign(name: string, library: Library): Design {
  return new Design(name, library);
}
