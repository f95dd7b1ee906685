/** Compound edits, built from the design's basic ones. They leave placement to the caller. */
import type { Exchange } from "../../logic/symmetry.ts";
import { type Design, EditError } from "../design.ts";
import { type InstanceId, type NetId, NONE, type PinId } from "../ids.ts";
import type { Cell } from "../library/cell.ts";

/** Whether the net has the name of one of its ports. When two nets are joined, such a net is the one to keep. */
function isNamedAfterPort(design: Design, net: NetId): boolean {
  const port = design.findPort(design.netName(net));
  return port !== undefined && design.netOf(port.pin) === net;
}

/** Whether the net has exactly one driver, and every pin of it may be moved to another net. */
export function canRewire(design: Design, net: NetId): boolean {
  if (net === NONE || !design.canEditNet(net) || design.driverCountOf(net) !== 1) return false;
  for (let pin = design.firstPin(net); pin !== NONE; pin = design.nextPin(pin)) {
    if (!design.canDisconnect(pin)) return false;
  }
  return true;
}

/** Puts a new, unplaced buffer between `sinks`, which share a net, and their driver. */
export function insertBuffer(design: Design, cell: Cell, sinks: readonly PinId[]): InstanceId {
  const net = sinks.length === 0 ? NONE : design.netOf(sinks[0]);
  if (cell.repeater !== "buffer") throw new EditError(`${cell.name} is not a buffer.`);
  if (net === NONE || sinks.some((sink) => design.netOf(sink) !== net || design.drives(sink))) {
    throw new EditError("A buffer needs one or more sinks of one net.");
  }
  let buffer: InstanceId = NONE;
  design.transact(() => {
    buffer = design.addInstance(cell);
    const buffered = design.addNet();
    design.connect(design.pinOf(buffer, 0), net);
    design.connect(design.outputOf(buffer), buffered);
    for (const sink of sinks) design.connect(sink, buffered);
    return true;
  });
  return buffer;
}

/**
 * Whether `cloneGate` may copy the instance: a combinational gate of a usable cell, with one output that alone drives
 * its net. A protected gate may not be copied, since paths through the copy would escape the constraints that name it.
 */
export function canClone(design: Design, instance: InstanceId): boolean {
  const cell = design.cellOf(instance);
  const isPlainGate = cell.isCombinational && !cell.isSpecial && cell.pins.length === cell.inputCount + 1;
  if (!isPlainGate || !design.library.isUsable(cell) || !design.canRemove(instance)) return false;
  return canRewire(design, design.netOf(design.outputOf(instance)));
}

/** Adds an unplaced copy of a gate, in any of its sizes. It shares the gate's inputs and takes over `sinks`. */
export function cloneGate(
  design: Design,
  instance: InstanceId,
  sinks: readonly PinId[],
  cell: Cell = design.cellOf(instance),
): InstanceId {
  const name = design.instanceName(instance);
  if (!canClone(design, instance)) throw new EditError(`Instance "${name}" is not a gate that can be cloned.`);
  if (cell.family !== design.cellOf(instance).family) throw new EditError(`${cell.name} is not a size of "${name}".`);
  const net = design.netOf(design.outputOf(instance));
  if (sinks.length === 0 || sinks.some((sink) => design.netOf(sink) !== net || design.drives(sink))) {
    throw new EditError(`A clone of "${name}" needs one or more of its sinks.`);
  }
  let clone: InstanceId = NONE;
  design.transact(() => {
    clone = design.addInstance(cell);
    design.assignBlock(clone, design.blockOf(instance));
    for (let index = 0; index < cell.inputCount; index++) {
      const input = design.netOf(design.pinOf(instance, index));
      if (input !== NONE) design.connect(design.pinOf(clone, index), input);
    }
    const cloned = design.addNet();
    design.connect(design.outputOf(clone), cloned);
    for (const sink of sinks) design.connect(sink, cloned);
    return true;
  });
  return clone;
}

/** Joins two nets into one, and returns it. */
export function mergeNets(design: Design, first: NetId, second: NetId): NetId {
  const keepsSecond = isNamedAfterPort(design, second) && !isNamedAfterPort(design, first);
  const [kept, dropped] = keepsSecond ? [second, first] : [first, second];
  design.transact(() => {
    for (const pin of design.pinsOn(dropped)) design.connect(pin, kept);
    design.removeNet(dropped);
    return true;
  });
  return kept;
}

/** Whether `removeBuffer` may remove the instance. A buffer stays if two ports would otherwise share a net. */
export function canRemoveBuffer(design: Design, instance: InstanceId): boolean {
  if (design.cellOf(instance).repeater !== "buffer" || !design.canRemove(instance)) return false;
  const nets = [design.netOf(design.pinOf(instance, 0)), design.netOf(design.outputOf(instance))];
  if (nets[0] === nets[1] || !nets.every((net) => canRewire(design, net))) return false;
  return !nets.every((net) => design.pinsOn(net).some((pin) => design.isPort(pin)));
}

/** Takes a buffer out and lets its driver drive its sinks. Returns the joined net. */
export function removeBuffer(design: Design, instance: InstanceId): NetId {
  if (!canRemoveBuffer(design, instance)) {
    throw new EditError(`Instance "${design.instanceName(instance)}" is not a buffer that can be removed.`);
  }
  const input = design.netOf(design.pinOf(instance, 0));
  const output = design.netOf(design.outputOf(instance));
  design.removeInstance(instance);
  return mergeNets(design, input, output);
}

/** Swaps the nets on an instance's inputs. The caller must make sure that this keeps the function. */
export function exchangeInputs(design: Design, instance: InstanceId, exchange: Exchange): void {
  if (!design.canRemove(instance)) {
    throw new EditError(`Instance "${design.instanceName(instance)}" is protected and must keep its inputs.`);
  }
  const attach = (pin: PinId, net: NetId): void => (net === NONE ? design.disconnect(pin) : design.connect(pin, net));
  for (const [a, b] of exchange) {
    const first = design.pinOf(instance, a);
    const second = design.pinOf(instance, b);
    const firstNet = design.netOf(first);
    attach(first, design.netOf(second));
    attach(second, firstNet);
  }
}
