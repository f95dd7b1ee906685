import { getOrCreate } from "../base/arrays.ts";
import { type Design, EditError } from "../design/design.ts";
import { flipFlopOf, removeRegister } from "../design/edits/registers.ts";
import type { RegisterContent, RegisterMove } from "../design/history/retiming-record.ts";
import { type InstanceId, type NetId, NONE, type PinId } from "../design/ids.ts";
import type { FlipFlop } from "../design/library/flip-flop.ts";
import { logicNetworkOf } from "../proof/logic-network.ts";
import type { SequentialCircuit } from "./circuit.ts";
import type { RetimingPlan } from "./plan.ts";
import { type ChainLink, registerChainsOf } from "./register-chains.ts";
import { type Variant, variantsOf } from "./register-class.ts";
import { type Holder, tiesOf } from "./ties.ts";

export interface ApplyOptions {
  /**
   * Lets a register start at 1 though its cell cannot say so, which then only the retiming's record does. Otherwise
   * such a register holds the complement, between inverters, so that every cell of a library starts at 0.
   */
  readonly recordsOnes?: boolean;
}

/** Moves the registers as planned, and records it in the design. Returns the instances that it adds, unplaced. */
export function applyRetiming(
  circuit: SequentialCircuit,
  plan: RetimingPlan,
  options: ApplyOptions = {},
): InstanceId[] {
  const { design } = circuit;
  const firstAdded = design.instanceIdLimit;
  design.transact(() => {
    new Rewiring(circuit, plan, options).run();
    return true;
  });
  return design.instances().filter((instance) => instance >= firstAdded);
}

interface LinkHolder extends Holder {
  readonly variant?: Variant;
}

class Rewiring {
  private readonly design: Design;
  private readonly holders = new Map<ChainLink, LinkHolder>();
  /** The nets that carry each link of a register chain, and its complement. */
  private readonly nets = new Map<ChainLink, NetId[]>();
  private readonly variants = new Map<InstanceId, Variant[]>();

  constructor(
    private readonly circuit: SequentialCircuit,
    private readonly plan: RetimingPlan,
    private readonly options: ApplyOptions,
  ) {
    this.design = circuit.design;
  }

  run(): void {
    const { design, circuit, holders } = this;
    const { registers, ends } = registerChainsOf(circuit, this.plan);
    const kept = new Set(registers.map((link) => link.kept));
    const removed = circuit.movable.filter((register) => !kept.has(register));
    const added = registers.filter((link) => link.kept === undefined);
    const before = added.length + removed.length > 0 ? logicNetworkOf(design) : undefined;
    const moves = new Moves(circuit, this.plan.lags);

    for (const link of registers) this.wireRegister(link);
    for (const [edge, pin] of circuit.sinkOf.entries())
      if (design.netOf(pin) !== NONE) design.connect(pin, this.netOf(ends[edge], circuit.signalOf[edge].isInverted));
    // Enables may have been rewired just now, so only now can they be copied.
    for (const link of added) design.withClocksOpen(() => this.wireControls(link));
    for (const link of added) {
      const { instance, isInverted } = holders.get(link) as Holder;
      moves.at(link.signal).added.push(this.contentOf(instance, link, isInverted, link.register?.initial === true));
    }
    for (const { instance, input, age, initial } of removed) {
      const { signal, isInverted } = input;
      moves.at(signal).removed.push(this.contentOf(instance, { signal, age }, isInverted, initial));
    }
    for (const { instance } of removed) removeRegister(design, instance);
    if (before === undefined) return;
    const record = { moves: moves.all, before, ties: tiesOf(circuit, this.plan.lags, holders) };
    design.recordRetiming({ ...record, after: logicNetworkOf(design, [...design.retimings, record]) });
  }

  private contentOf(
    instance: InstanceId,
    { signal, age }: Pick<ChainLink, "signal" | "age">,
    isInverted: boolean,
    initial: boolean,
  ): RegisterContent {
    const [name, netName] = [this.design.originalNameOf(instance), this.design.netName(signal)];
    return { name, netName, net: signal, age, isInverted, initial: initial !== isInverted };
  }

  private wireRegister(link: ChainLink): void {
    const { design } = this;
    const { kept, register } = link;
    const holder = kept ? { instance: kept.instance, isInverted: kept.input.isInverted } : this.addRegister(link);
    const { data } = flipFlopOf(design, holder.instance) as FlipFlop;
    this.holders.set(link, holder);
    design.assignBlock(holder.instance, design.fixedBlocks.get(holder.instance) ?? link.block);
    design.connect(design.pinOf(holder.instance, data), this.netOf(register?.input as ChainLink, holder.isInverted));
  }

  private addRegister({ register, signal }: ChainLink): LinkHolder {
    const { design } = this;
    const { model, initial, resetValue } = register as NonNullable<ChainLink["register"]>;
    const variants = getOrCreate(this.variants, model.instance, () => variantsOf(design, model.instance));
    for (const isInverted of [false, true]) {
      const variant = variants.find(
        (one) =>
          (one.initial === (initial !== isInverted) ||
            (this.options.recordsOnes && one.cell.generic?.kind !== "latch")) &&
          (resetValue === undefined || one.resetValue === (resetValue !== isInverted)),
      );
      if (variant !== undefined) return { instance: design.addInstance(variant.cell), isInverted, variant };
    }
    throw new EditError(`The library has no flip-flop that starts and resets as "${design.netName(signal)}" needs.`);
  }

  private wireControls(link: ChainLink): void {
    const { design } = this;
    const { instance, variant } = this.holders.get(link) as LinkHolder;
    const model = link.register?.model.instance as InstanceId;
    const { clock, controls } = flipFlopOf(design, instance) as FlipFlop;
    const copy = (pin: number, modelPin: number): void => {
      const net = design.netOf(design.pinOf(model, modelPin));
      if (net !== NONE) design.connect(design.pinOf(instance, pin), net);
    };
    copy(clock, (flipFlopOf(design, model) as FlipFlop).clock);
    for (const [index, { pin }] of controls.entries()) copy(pin, (variant as Variant).controlPins[index]);
  }

  /** The net of a link or of its complement, which takes an inverter if no output gives it. */
  private netOf(link: ChainLink, isInverted: boolean): NetId {
    const nets = getOrCreate(this.nets, link, () => (link.register === undefined ? [link.signal] : []));
    if (nets[Number(isInverted)] !== undefined) return nets[Number(isInverted)];
    const { design } = this;
    const output = this.outputOf(link, isInverted) ?? this.addInverter(this.netOf(link, !isInverted), link.block);
    if (design.netOf(output) === NONE) design.connect(output, design.addNet());
    nets[Number(isInverted)] = design.netOf(output);
    return design.netOf(output);
  }

  private outputOf(link: ChainLink, isInverted: boolean): PinId | undefined {
    const { design } = this;
    const holder = this.holders.get(link);
    if (holder === undefined) return undefined;
    const index = (flipFlopOf(design, holder.instance) as FlipFlop).inverts.indexOf(isInverted !== holder.isInverted);
    return index < 0 ? undefined : design.pinOf(holder.instance, design.cellOf(holder.instance).inputCount + index);
  }

  private addInverter(input: NetId, block: number): PinId {
    const { design } = this;
    const inverters = design.library.repeaters.filter(({ repeater }) => repeater === "inverter");
    const cell = inverters.find(({ generic }) => generic === undefined) ?? inverters[0];
    if (cell === undefined) throw new EditError("The library has no usable inverter, which this retiming needs.");
    const inverter = design.addInstance(cell);
    design.assignBlock(inverter, block);
    design.connect(design.pinOf(inverter, 0), input);
    return design.outputOf(inverter);
  }
}

/** Groups signals by the connected gates that registers cross. */
class Moves {
  private readonly leader: Int32Array;
  private readonly vertexOfSignal = new Map<number, number>();
  private readonly byLeader = new Map<number, { added: RegisterContent[]; removed: RegisterContent[] }>();

  constructor({ graph }: SequentialCircuit, lags: Int32Array) {
    this.leader = graph.order.map((_, vertex) => vertex);
    for (let edge = 0; edge < graph.edgeCount; edge++) {
      this.vertexOfSignal.set(graph.signal[edge], graph.from[edge]);
      if (lags[graph.to[edge]] !== 0) this.leader[this.leaderOf(graph.to[edge])] = this.leaderOf(graph.from[edge]);
    }
  }

  get all(): RegisterMove[] {
    return [...this.byLeader.values()];
  }

  at(signal: NetId): { added: RegisterContent[]; removed: RegisterContent[] } {
    const leader = this.leaderOf(this.vertexOfSignal.get(signal) as number);
    return getOrCreate(this.byLeader, leader, () => ({ added: [], removed: [] }));
  }

  private leaderOf(start: number): number {
    const { leader } = this;
    let vertex = start;
    for (; leader[vertex] !== vertex; vertex = leader[vertex]) leader[vertex] = leader[leader[vertex]];
    return vertex;
  }
}
