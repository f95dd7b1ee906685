import { type Cell, type Design, type InstanceId, type NetId, NONE, type PinId } from "tauten";
import { canRewire, coverOf, mergeNets, netsOf, removeDeadGates } from "tauten/design";
import { hasPort } from "../../kit/pins.ts";
import { NAND2 } from "../common/calibration.ts";
import { isRemovableGate } from "../common/window.ts";
import { decompose, type Literal } from "./decompose.ts";

/** Replaces single gates by a library's NAND2 and inverter. */
export class Rewriter {
  /** The gates made for the present one. */
  private made: InstanceId[] = [];

  constructor(
    private readonly design: Design,
    private readonly nand: Cell,
    private readonly inverter: Cell,
  ) {}

  /** Whether the instance is logic, other than a constant or what it would be replaced by, that may be taken out. */
  applies(instance: InstanceId): boolean {
    const { design } = this;
    const cell = design.cellOf(instance);
    const isDone = this.isFinal(cell) || cell.inputCount === 0;
    if (isDone || !isRemovableGate(design, instance)) return false;
    return netsOf(design, instance).every((net, index) =>
      index < cell.inputCount ? net !== NONE : net === NONE || design.driverCountOf(net) === 1,
    );
  }

  /** Returns the new gates, which are not placed. */
  replace(instance: InstanceId): InstanceId[] {
    const { design } = this;
    const cell = design.cellOf(instance);
    const nets = netsOf(design, instance);
    const inputs = nets.slice(0, cell.inputCount);
    const drivers = inputs.map((net) => design.driverOf(net)).filter((driver) => driver !== NONE);
    const fanins = drivers.map((driver) => design.instanceOf(driver));
    const products = new Map<string, NetId>();
    const nand = (...literals: Literal<NetId>[]): NetId => {
      const [a, b] = literals.map((literal) => this.netOf(literal));
      const key = `${Math.min(a, b)} ${Math.max(a, b)}`;
      if (!products.has(key)) products.set(key, this.add(this.nand, [a, b]));
      return products.get(key) as NetId;
    };
    this.made = [];
    const sources = nets.map((net, index) =>
      index < cell.inputCount || net === NONE ? NONE : this.netOf(decompose(coverOf(cell, index), inputs, nand)),
    );
    design.removeInstance(instance);
    const joined = new Map<NetId, NetId>();
    for (const [index, source] of sources.entries())
      if (source !== NONE) joined.set(source, this.join(joined.get(source) ?? source, nets[index]));
    // An inverter at an input may have lost its last sink, if the new gates took the signal from before it.
    removeDeadGates(design, fanins);
    return this.made;
  }

  /** A library's NAND2s and inverters stay at any size. Generic ones stay only where there is no library. */
  private isFinal(cell: Cell): boolean {
    if (cell.generic !== undefined) return cell === this.nand || cell === this.inverter;
    return cell.repeater === "inverter" || isNand2(cell);
  }

  private add(cell: Cell, inputs: readonly NetId[], output = this.design.addNet()): NetId {
    const instance = this.design.addInstance(cell);
    for (const [index, net] of [...inputs, output].entries())
      this.design.connect(this.design.pinOf(instance, index), net);
    this.made.push(instance);
    return output;
  }

  /** A complement is taken from before the inverter that drives a net, or from behind one on it, where there is one. */
  private netOf({ signal, isInverted }: Literal<NetId>): NetId {
    const { design } = this;
    if (!isInverted) return signal;
    for (let pin = design.firstPin(signal); pin !== NONE; pin = design.nextPin(pin)) {
      if (!this.isOnInverter(pin)) continue;
      const across = design.netOf(design.pinOf(design.instanceOf(pin), 1 - design.indexOf(pin)));
      if (canRewire(design, across) && design.driverCountOf(signal) === 1) return across;
    }
    return this.add(this.inverter, [signal]);
  }

  private isOnInverter(pin: PinId): boolean {
    const instance = pin === NONE ? NONE : this.design.instanceOf(pin);
    if (instance === NONE || !this.design.canRemove(instance)) return false;
    return this.design.cellOf(instance).repeater === "inverter" && this.isFinal(this.design.cellOf(instance));
  }

  /** Lets `source` drive the sinks of `net`. Two nets whose names both matter stay apart, with inverters between. */
  private join(source: NetId, net: NetId): NetId {
    const { design } = this;
    const sinks = design.pinsOn(net);
    const isFree = canRewire(design, source) && sinks.every((pin) => design.canDisconnect(pin));
    const canMerge = isFree && !(sinks.some((pin) => design.isPort(pin)) && this.isNamed(source));
    if (canMerge) return this.made.length > 0 ? mergeNets(design, net, source) : mergeNets(design, source, net);
    this.add(this.inverter, [this.netOf({ signal: source, isInverted: true })], net);
    return source;
  }

  private isNamed(net: NetId): boolean {
    const { design } = this;
    if (hasPort(design, net)) return true;
    return design.cellOf(design.instanceOf(design.driverOf(net))).storage !== undefined;
  }
}

export function isNand2({ isCombinational, pins }: Cell): boolean {
  return isCombinational && pins.length === 3 && pins[2].function?.key === NAND2;
}
