import { type InstanceId, type NetId, NONE, type PinId } from "../ids.ts";
import { Journal } from "../journal.ts";
import type { Cell, CellPin, Direction } from "../library/cell.ts";
import type { Library } from "../library/library.ts";
import { Names } from "./names.ts";

/** One bit of a top-level port. */
export interface Port {
  readonly pin: PinId;
  readonly name: string;
  readonly direction: Direction;
  /** Set if the port is a bit of a bus, rather than a scalar that may have brackets in its name. */
  readonly bus?: { readonly name: string; readonly bit: number; readonly ascends: boolean };
}

/** Slots of `Netlist.counts`. */
export const INSTANCES = 0;
export const PINS = 1;
export const NETS = 2;
export const ARCS = 3;

/** Bits of `Netlist.netFlags`. */
export const NET_EXISTS = 1;
export const TIED_LOW = 2;
export const TIED_HIGH = 4;
export const NET_DONT_TOUCH = 8;
export const NET_IDEAL_CLOCK = 16;

/**
 * The read side of a design's connectivity. Instances, pins and nets are indices into columns of integers.
 * An instance's pins are consecutive, and so are its arcs; a net's pins form a doubly linked list. The id of a removed
 * object is never given to another, so arrays that a transform keeps by id stay valid.
 */
export abstract class Netlist {
  protected readonly journal = new Journal();
  protected readonly counts = this.journal.column();
  protected readonly cellUses = this.journal.column();
  protected readonly instanceCell = this.journal.column(NONE);
  protected readonly instanceFirstPin = this.journal.column();
  protected readonly instanceFirstArc = this.journal.column();
  protected readonly instanceNames = new Names<InstanceId>(this.journal);
  protected readonly pinInstance = this.journal.column(NONE);
  /** The pin's index in its cell, or its port's index. */
  protected readonly pinIndex = this.journal.column();
  protected readonly pinDrives = this.journal.column();
  protected readonly pinNet = this.journal.column(NONE);
  protected readonly pinNext = this.journal.column(NONE);
  /** The first pin's entry is the last pin, so that appending takes constant time. */
  protected readonly pinPrevious = this.journal.column(NONE);
  protected readonly netFirstPin = this.journal.column(NONE);
  protected readonly netDriver = this.journal.column(NONE);
  protected readonly netDriverCount = this.journal.column();
  protected readonly netPinCount = this.journal.column();
  protected readonly netFlags = this.journal.column();
  protected readonly netNames = new Names<NetId>(this.journal);
  protected readonly portList: Port[] = [];
  protected readonly portsByName = new Map<string, Port>();

  constructor(
    readonly name: string,
    readonly library: Library,
  ) {
    this.journal.write(this.counts, ARCS, 0);
    this.journal.write(this.cellUses, library.cells.length, 0);
  }

  /** One more than the highest instance id: the length for an array indexed by instance. */
  get instanceIdLimit(): number {
    return this.counts.values[INSTANCES];
  }

  get pinIdLimit(): number {
    return this.counts.values[PINS];
  }

  get netIdLimit(): number {
    return this.counts.values[NETS];
  }

  /** @internal */
  get arcIdLimit(): number {
    return this.counts.values[ARCS];
  }

  /** Changes with every edit and every rollback. */
  get revision(): number {
    return this.journal.revision;
  }

  get ports(): readonly Port[] {
    return this.portList;
  }

  /** Sums a property of the instances' cells, in time that depends on the library alone. */
  total(property: (cell: Cell) => number): number {
    let sum = 0;
    for (const cell of this.library.cells) {
      const uses = this.cellUses.values[cell.id];
      if (uses > 0) sum += uses * property(cell);
    }
    return sum;
  }

  get areaUm2(): number {
    return this.total((cell) => cell.areaUm2);
  }

  instances(): InstanceId[] {
    const all: InstanceId[] = [];
    for (let id = 0 as InstanceId; id < this.instanceIdLimit; id++) if (this.hasInstance(id)) all.push(id);
    return all;
  }

  hasInstance(instance: InstanceId): boolean {
    return this.instanceCell.values[instance] >= 0;
  }

  cellOf(instance: InstanceId): Cell {
    return this.library.cells[this.instanceCell.values[instance]];
  }

  /** The instance's pin for `cellOf(instance).pins[index]`. */
  pinOf(instance: InstanceId, index: number): PinId {
    return (this.instanceFirstPin.values[instance] + index) as PinId;
  }

  /** The instance's first output, or `NONE` if it has none. */
  outputOf(instance: InstanceId): PinId {
    const { inputCount, pins } = this.cellOf(instance);
    return inputCount < pins.length ? this.pinOf(instance, inputCount) : NONE;
  }

  /** @internal Arc `arc` of the instance's cell has the id `firstArcOf(instance) + arc.index`. */
  firstArcOf(instance: InstanceId): number {
    return this.instanceFirstArc.values[instance];
  }

  /** Whether the pin is a port or belongs to an instance that exists. */
  hasPin(pin: PinId): boolean {
    return pin >= 0 && pin < this.pinIdLimit && (this.isPort(pin) || this.hasInstance(this.instanceOf(pin)));
  }

  isPort(pin: PinId): boolean {
    return this.pinInstance.values[pin] === NONE;
  }

  /** `NONE` for a port. */
  instanceOf(pin: PinId): InstanceId {
    return this.pinInstance.values[pin] as InstanceId;
  }

  /** The position of an instance's pin among its cell's pins. */
  indexOf(pin: PinId): number {
    return this.pinIndex.values[pin];
  }

  cellPinOf(pin: PinId): CellPin {
    return this.cellOf(this.instanceOf(pin)).pins[this.pinIndex.values[pin]];
  }

  portOf(pin: PinId): Port {
    return this.portList[this.pinIndex.values[pin]];
  }

  /** True for cell outputs and input ports, and for anything bidirectional. */
  drives(pin: PinId): boolean {
    return this.pinDrives.values[pin] === 1;
  }

  /** `NONE` for an open pin. */
  netOf(pin: PinId): NetId {
    return this.pinNet.values[pin] as NetId;
  }

  nets(): NetId[] {
    const all: NetId[] = [];
    for (let id = 0 as NetId; id < this.netIdLimit; id++) if (this.hasNet(id)) all.push(id);
    return all;
  }

  hasNet(net: NetId): boolean {
    return (this.netFlags.values[net] & NET_EXISTS) !== 0;
  }

  /** The first of the net's drivers, or `NONE`. */
  driverOf(net: NetId): PinId {
    return this.netDriver.values[net] as PinId;
  }

  driverCountOf(net: NetId): number {
    return this.netDriverCount.values[net];
  }

  pinCountOf(net: NetId): number {
    return this.netPinCount.values[net];
  }

  /** The value to which the netlist ties a net, as in `assign n = 1'b0`. */
  tieOf(net: NetId): boolean | undefined {
    const flags = this.netFlags.values[net];
    return flags & (TIED_LOW | TIED_HIGH) ? (flags & TIED_HIGH) !== 0 : undefined;
  }

  /** With `nextPin`, walks a net without allocating. Both give `NONE` at the end. */
  firstPin(net: NetId): PinId {
    return this.netFirstPin.values[net] as PinId;
  }

  nextPin(pin: PinId): PinId {
    return this.pinNext.values[pin] as PinId;
  }

  pinsOn(net: NetId): PinId[] {
    const pins: PinId[] = [];
    for (let pin = this.firstPin(net); pin !== NONE; pin = this.nextPin(pin)) pins.push(pin);
    return pins;
  }

  sinksOf(net: NetId): PinId[] {
    return this.pinsOn(net).filter((pin) => !this.drives(pin));
  }

  instanceName(instance: InstanceId): string {
    return this.instanceNames.of(instance);
  }

  netName(net: NetId): string {
    return this.netNames.of(net);
  }

  /** `instance/pin`, or a port's name. */
  pinName(pin: PinId): string {
    if (this.isPort(pin)) return this.portOf(pin).name;
    return `${this.instanceName(this.instanceOf(pin))}/${this.cellPinOf(pin).name}`;
  }

  findInstance(name: string): InstanceId | undefined {
    return this.instanceNames.find(name);
  }

  findNet(name: string): NetId | undefined {
    return this.netNames.find(name);
  }

  findPort(name: string): Port | undefined {
    return this.portsByName.get(name);
  }

  /** The inverse of `pinName`. */
  findPin(name: string): PinId | undefined {
    const slash = name.lastIndexOf("/");
    const instance = slash < 0 ? undefined : this.findInstance(name.slice(0, slash));
    if (instance === undefined) return this.findPort(name)?.pin;
    const pinName = name.slice(slash + 1);
    const index = this.cellOf(instance).pins.findIndex((pin) => pin.name === pinName);
    return index < 0 ? this.findPort(name)?.pin : this.pinOf(instance, index);
  }
}
