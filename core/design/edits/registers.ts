/** Edits that add and remove flip-flops. They leave placement to the caller. */
import { type Design, EditError } from "../design.ts";
import type { RetimingRecord } from "../history/retiming-record.ts";
import { type InstanceId, type NetId, NONE, type PinId } from "../ids.ts";
import type { FlipFlop } from "../library/flip-flop.ts";
import { canRewire } from "./gates.ts";

export function flipFlopOf(design: Design, instance: InstanceId): FlipFlop | undefined {
  return design.cellOf(instance).storage?.flipFlop;
}

/** The net of each of an instance's pins, or `NONE`. */
export function netsOf(design: Design, instance: InstanceId): NetId[] {
  return design.cellOf(instance).pins.map((_, index) => design.netOf(design.pinOf(instance, index)));
}

/** Gives the value with which each flip-flop starts: false, unless its cell or a retiming says otherwise. */
export function initialValuesOf(
  design: Design,
  retimings: readonly Pick<RetimingRecord, "moves">[] = design.retimings,
): (register: InstanceId) => boolean {
  const added = retimings.flatMap(({ moves }) => moves.flatMap((move) => move.added));
  const recorded = new Map(added.map(({ name, initial }) => [name, initial]));
  return (register) => {
    const { generic } = design.cellOf(register);
    return generic?.kind === "latch" ? generic.initial === 1 : recorded.get(design.originalNameOf(register)) === true;
  };
}

/**
 * Whether the instance is a flip-flop that may be copied or taken away: nothing protects it or its nets, no constraint
 * names it, and no clock tree has been built for it.
 */
export function canCloneRegister(design: Design, instance: InstanceId): boolean {
  const cell = design.cellOf(instance);
  if (flipFlopOf(design, instance) === undefined || cell.isSpecial || design.locksOf(instance) !== 0) return false;
  const outputs = netsOf(design, instance).slice(cell.inputCount);
  return (
    design.library.sizesOf(cell).length > 0 &&
    design.withClocksOpen(() => design.canRemove(instance)) &&
    outputs.every((net) => net === NONE || canRewire(design, net))
  );
}

/** Adds an unplaced copy of a flip-flop. It shares its inputs and its initial value, and takes over `sinks`. */
export function cloneRegister(design: Design, register: InstanceId, sinks: readonly PinId[]): InstanceId {
  const name = design.instanceName(register);
  if (!canCloneRegister(design, register)) throw new EditError(`"${name}" is not a register that can be cloned.`);
  const { inputCount } = design.cellOf(register);
  const nets = netsOf(design, register);
  const isSink = (pin: PinId): boolean =>
    !design.drives(pin) && design.netOf(pin) !== NONE && nets.includes(design.netOf(pin), inputCount);
  if (sinks.length === 0 || !sinks.every(isSink))
    throw new EditError(`A clone of "${name}" needs one or more of its sinks.`);
  const clone = addCopy(design, register);
  for (let index = inputCount; index < nets.length; index++) {
    const taken = sinks.filter((sink) => design.netOf(sink) === nets[index]);
    const net = taken.length === 0 ? NONE : design.addNet();
    for (const pin of net === NONE ? [] : [design.pinOf(clone, index), ...taken]) design.connect(pin, net);
  }
  return clone;
}

/** Adds a copy of a gate or a flip-flop, in its block and on its input nets, with its outputs open. */
export function addCopy(design: Design, instance: InstanceId): InstanceId {
  const cell = design.cellOf(instance);
  const copy = design.addInstance(design.library.isUsable(cell) ? cell : design.library.sizesOf(cell)[0]);
  design.assignBlock(copy, design.blockOf(instance));
  if (cell.storage !== undefined) design.markAsCopy(copy, design.originalNameOf(instance));
  design.withClocksOpen(() => {
    for (const [index, net] of netsOf(design, instance).slice(0, cell.inputCount).entries())
      if (net !== NONE) design.connect(design.pinOf(copy, index), net);
  });
  return copy;
}

/** Removes a flip-flop, and those of its nets that are left empty. Its sinks must have moved to a copy of it. */
export function removeRegister(design: Design, register: InstanceId): void {
  design.withClocksOpen(() => removeWithNets(design, register));
}

function removeWithNets(design: Design, instance: InstanceId): void {
  const nets = new Set(netsOf(design, instance));
  design.removeInstance(instance);
  for (const net of nets) if (net !== NONE && design.pinCountOf(net) === 0) design.removeNet(net);
}

/** Removes the gates and flip-flops that reach no output, macro or protected instance. Returns how many. */
export function sweepDeadLogic(design: Design): number {
  const isRemovable = (instance: InstanceId): boolean =>
    design.cellOf(instance).isCombinational
      ? design.locksOf(instance) === 0 && design.canRemove(instance)
      : canCloneRegister(design, instance);
  const live = new Set(design.instances().filter((instance) => !isRemovable(instance)));
  const isReached = new Uint8Array(design.netIdLimit);
  const reach = (net: NetId): void => {
    if (net === NONE || isReached[net] === 1) return;
    isReached[net] = 1;
    for (const pin of design.pinsOn(net))
      if (design.drives(pin) && !design.isPort(pin)) live.add(design.instanceOf(pin));
  };
  for (const { pin, direction } of design.ports) if (direction !== "input") reach(design.netOf(pin));
  for (const instance of live) netsOf(design, instance).slice(0, design.cellOf(instance).inputCount).forEach(reach);
  const dead = design.instances().filter((instance) => !live.has(instance));
  design.withClocksOpen(() => {
    for (const instance of dead) removeWithNets(design, instance);
  });
  return dead.length;
}
