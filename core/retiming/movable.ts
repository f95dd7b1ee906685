/** What a retiming may touch in a design. */
import { type Design, NO_RECONNECT, NO_REMOVE } from "../design/design.ts";
import { canRewire } from "../design/edits/gates.ts";
import { canCloneRegister, flipFlopOf, initialValuesOf, netsOf } from "../design/edits/registers.ts";
import { type InstanceId, type NetId, NONE, type PinId } from "../design/ids.ts";
import type { FlipFlop } from "../design/library/flip-flop.ts";
import { isGate, visitGates } from "../proof/logic-network.ts";
import { classOf } from "./register-class.ts";

/** A net as a delayed form of a signal, which is a net that no movable register drives. */
export interface DelayedSignal {
  readonly signal: NetId;
  /** The register that drives the net, unless it is the signal itself. */
  readonly register: MovableRegister | undefined;
  readonly isInverted: boolean;
}

export interface MovableRegister {
  readonly instance: InstanceId;
  readonly classKey: string;
  readonly input: DelayedSignal;
  /** It holds what its signal was this many cycles ago. */
  readonly age: number;
  /** Both are values of the signal, of which the register may hold the complement. */
  readonly initial: boolean;
  readonly resetValue: boolean | undefined;
}

/** Sorts a design's gates and registers into those that a retiming may touch and those that it must leave alone. */
export class Movables {
  readonly registers = new Map<InstanceId, MovableRegister>();
  /** In topological order. */
  readonly gates: InstanceId[] = [];
  /** The inputs at which combinational loops are cut. */
  readonly cuts: Set<PinId>;
  private readonly signals = new Map<NetId, DelayedSignal>();
  /** By net. */
  private readonly isFrozen: Uint8Array;

  constructor(private readonly design: Design) {
    this.cuts = new Set(design.loopCuts);
    visitGates(
      design,
      (gate) => this.gates.push(gate),
      (pin) => this.cuts.add(pin),
    );
    this.isFrozen = new Uint8Array(design.netIdLimit).map((_, net) => Number(!canRewire(design, net as NetId)));
    for (const pin of this.cuts) this.isFrozen[design.netOf(pin)] = 1;
    this.freezeEdgeSensitiveLogic();
    this.findRegisters();
  }

  signalOf(net: NetId): DelayedSignal {
    return this.signals.get(net) ?? { signal: net, register: undefined, isInverted: false };
  }

  /** Whether registers may cross a gate. */
  isFree(gate: InstanceId): boolean {
    const { design } = this;
    const { inputCount, isSpecial } = design.cellOf(gate);
    if (isSpecial || design.locksOf(gate) & (NO_REMOVE | NO_RECONNECT)) return false;
    return netsOf(design, gate).every((net, index) => (net === NONE ? index >= inputCount : this.isFrozen[net] === 0));
  }

  /** A glitch on a clock or an asynchronous reset matters, so the logic behind those pins stays as it is. */
  private freezeEdgeSensitiveLogic(): void {
    const { design } = this;
    const nets = new Set<NetId>();
    for (const instance of design.instances()) {
      const { pins, checks, isCombinational } = design.cellOf(instance);
      if (isCombinational) continue;
      const resets = flipFlopOf(design, instance)?.controls.filter(({ role }) => role === "asynchronous") ?? [];
      const sensitive = [...resets, ...checks.filter(({ kind }) => kind === "recovery")].map(({ pin }) => pin);
      for (const [index, net] of netsOf(design, instance).entries())
        if (net !== NONE && (pins[index].isClock || sensitive.includes(index))) nets.add(net);
    }
    for (const net of nets) {
      this.isFrozen[net] = 1;
      const gate = design.driverOf(net) === NONE ? NONE : design.instanceOf(design.driverOf(net));
      if (gate === NONE || !isGate(design, gate)) continue;
      for (const input of netsOf(design, gate).slice(0, design.cellOf(gate).inputCount))
        if (input !== NONE) nets.add(input);
    }
  }

  /** A register stays where it is if it follows one of another class, or closes a loop that has no gate. */
  private findRegisters(): void {
    const { design } = this;
    const initialValueOf = initialValuesOf(design);
    const dataNetOf = (instance: InstanceId): NetId =>
      design.netOf(design.pinOf(instance, (flipFlopOf(design, instance) as FlipFlop).data));
    const candidates = new Set(design.instances().filter((instance) => this.isCandidate(instance)));

    const add = (instance: InstanceId): void => {
      const input = this.signalOf(dataNetOf(instance));
      const kind = classOf(design, instance);
      if (kind === undefined || (input.register?.classKey ?? kind.key) !== kind.key) return;
      const register: MovableRegister = {
        instance,
        classKey: kind.key,
        input,
        age: (input.register?.age ?? 0) + 1,
        initial: initialValueOf(instance) !== input.isInverted,
        resetValue: kind.resetValue === undefined ? undefined : kind.resetValue !== input.isInverted,
      };
      this.registers.set(instance, register);
      const { inverts } = flipFlopOf(design, instance) as FlipFlop;
      for (const [output, net] of netsOf(design, instance).slice(-inverts.length).entries())
        if (net !== NONE)
          this.signals.set(net, { signal: input.signal, register, isInverted: inverts[output] !== input.isInverted });
    };

    for (const last of candidates) {
      const chain: InstanceId[] = [];
      let instance = last;
      for (; candidates.delete(instance); instance = design.instanceOf(design.driverOf(dataNetOf(instance))))
        chain.push(instance);
      if (chain.includes(instance)) chain.pop();
      for (const link of chain.reverse()) add(link);
    }
  }

  private isCandidate(instance: InstanceId): boolean {
    const { design, isFrozen } = this;
    if (!canCloneRegister(design, instance)) return false;
    const { data, inverts } = flipFlopOf(design, instance) as FlipFlop;
    const nets = netsOf(design, instance);
    const outputs = nets.slice(-inverts.length).filter((net) => net !== NONE);
    const isUsed = outputs.some((net) => design.pinCountOf(net) > 1);
    return isUsed && [nets[data], ...outputs].every((net) => isFrozen[net] === 0);
  }
}
