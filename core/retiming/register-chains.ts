/** The registers that a retiming calls for, as a tree for each signal. Nothing here edits the design. */
import { getOrCreate } from "../base/arrays.ts";
import { type InstanceId, type NetId, NONE } from "../design/ids.ts";
import type { SequentialCircuit } from "./circuit.ts";
import type { MovableRegister } from "./movable.ts";
import type { RetimingPlan } from "./plan.ts";

/** A signal, or a register that delays another link. */
export interface ChainLink {
  readonly signal: NetId;
  /** The vertex that makes the signal. */
  readonly vertex: number;
  readonly age: number;
  readonly block: number;
  /** Undefined for the signal itself. */
  readonly register?: {
    readonly input: ChainLink;
    /** An old register of its class. */
    readonly model: MovableRegister;
    /** Both are values of the signal. */
    readonly initial: boolean;
    readonly resetValue: boolean | undefined;
  };
  /** The old registers that held what it holds. */
  readonly covered: Set<MovableRegister>;
  /** The old register that goes on serving as this one. */
  kept?: MovableRegister;
}

export interface RegisterChains {
  /** Each after its input. */
  readonly registers: readonly ChainLink[];
  /** By edge: the link that its pin reads. */
  readonly ends: readonly ChainLink[];
}

/** Edges share a register wherever they need one of the same signal, age, class, values and block. */
export function registerChainsOf(circuit: SequentialCircuit, plan: RetimingPlan): RegisterChains {
  const { design, graph, blocks, sinkOf } = circuit;
  const { lags, values } = plan;
  const registers: ChainLink[] = [];
  const ends: ChainLink[] = [];
  const signals = new Map<number, ChainLink>();
  const followers = new Map<ChainLink, Map<string, ChainLink>>();
  const linkOfOld = new Map<InstanceId, ChainLink>();

  /** A register is in the block of its signal's driver until it has passed the crossing, if the edge has one. */
  const blockAt = (edge: number, age: number, model: MovableRegister): number => {
    const [source, target] = [blocks[graph.from[edge]], blocks[graph.to[edge]]];
    if (source === NONE || target === NONE)
      return source === target ? design.blockOf(model.instance) : Math.max(source, target);
    return age <= lags[plan.graph.from[edge]] ? source : target;
  };

  const follow = (edge: number): ChainLink => {
    const [vertex, sink, signal] = [graph.from[edge], graph.to[edge], graph.signal[edge] as NetId];
    const chain = circuit.chainOn(edge);
    let link: ChainLink = getOrCreate(signals, signal, () => ({
      signal,
      vertex,
      age: lags[vertex],
      block: blocks[vertex],
      covered: new Set(),
    }));
    for (let age = link.age + 1; age <= chain.length + lags[sink]; age++) {
      const old: MovableRegister | undefined = chain[age - 1];
      const model =
        old ?? ((age <= 0 ? circuit.forwardModels[vertex] : circuit.backwardModels[sink]) as MovableRegister);
      const initial = values.initial(edge, age);
      const resetValue = model.resetValue === undefined ? undefined : values.resetValue(edge, age);
      const [input, block] = [link, blockAt(edge, age, model)];
      const create = (): ChainLink => {
        registers.push({
          signal,
          vertex,
          age,
          block,
          covered: new Set(),
          register: { input, model, initial, resetValue },
        });
        return registers[registers.length - 1];
      };
      const key = `${model.classKey} ${initial} ${resetValue} ${block}`;
      link = getOrCreate(
        getOrCreate(followers, input, () => new Map()),
        key,
        create,
      );
      // Ports that had a register each keep them, and so keep a net each.
      if (design.isPort(sinkOf[edge]) && age === chain.length && old !== undefined && (link.kept ?? old) !== old)
        link = linkOfOld.get(old.instance) ?? create();
      if (old !== undefined) link.covered.add(old);
      if (old === undefined || link.kept !== undefined || linkOfOld.has(old.instance)) continue;
      link.kept = old;
      linkOfOld.set(old.instance, link);
    }
    return link;
  };

  for (const isPort of [true, false])
    for (const [edge, pin] of sinkOf.entries()) if (design.isPort(pin) === isPort) ends[edge] = follow(edge);
  return { registers, ends };
}
