import { getOrCreate } from "../base/arrays.ts";
import type { LogicNetwork, NetworkRegister } from "../design/history/logic-network.ts";
import type { RetimingRecord } from "../design/history/retiming-record.ts";
import { Aig, type AigLiteral } from "../logic/aig.ts";
import { type Frame, inputsOf, Miter } from "./miter.ts";

/** What the registers of both networks hold, by instance. */
type State = ReadonlyMap<number, AigLiteral>;

/**
 * States a retiming as an induction. The record's ties make some registers functions of the rest. That must be so in
 * the initial state, stay so whatever the clocks, enables and resets do, and make the outputs equal. Nothing in the
 * record is trusted: a wrong tie only makes a claim fail.
 */
export function retimingMiterOf(record: RetimingRecord): Miter {
  const miter = new Miter();
  const networks = [record.before, record.after];
  const free = new Map<number, AigLiteral>();
  for (const { instance, name } of networks.flatMap(({ registers }) => registers))
    free.set(instance, miter.state(`${name} (${instance})`));
  const state = withTies(miter, record, free);
  const frames = networks.map((network) => miter.frame(network, heldIn(state)));
  miter.compareSinks(networks, frames);

  function claimTies(valueKind: string, held: (register: NetworkRegister, frame: Frame) => AigLiteral): void {
    const values = networks.flatMap(({ registers }, side) =>
      registers.map((register) => ({ ...register, value: held(register, frames[side]) })),
    );
    const tied = withTies(miter, record, new Map(values.map(({ instance, value }) => [instance, value])));
    for (const register of values)
      miter.claim(`the ${valueKind} value of ${register.name}`, register.value, heldIn(tied)(register));
  }
  claimTies("initial", ({ initial }) => Number(initial));
  claimTies("next", (register, frame) => nextValueOf(miter.aig, register, frame, heldIn(state)(register)));
  return miter;
}

function heldIn(state: State): (register: NetworkRegister) => AigLiteral {
  return ({ instance }) => state.get(instance) as AigLiteral;
}

/** A state in which each tied register has the value that the others give it. */
function withTies(miter: Miter, { before, after, ties }: RetimingRecord, free: State): State {
  const state = new Map(free);
  for (const tie of ties)
    if ("twin" in tie) state.set(tie.register, (free.get(tie.twin) ?? Aig.FALSE) ^ Number(tie.isInverted));
  // Registers that moved forward may have crossed a gate behind one that others crossed backward, never the reverse.
  for (const [network, other] of [
    [after, before],
    [before, after],
  ]) {
    const frameAt = lookAhead(miter, network, new Map(state));
    const instances = new Set(other.registers.map(({ instance }) => instance));
    for (const tie of ties)
      if ("net" in tie && instances.has(tie.register))
        state.set(tie.register, frameAt(tie.cyclesAhead)[tie.net] ^ Number(tie.isInverted));
  }
  return state;
}

/** The frames that follow a state if every register takes its data. No tied net depends on the inputs so soon. */
function lookAhead(miter: Miter, network: LogicNetwork, state: State): (cycle: number) => Frame {
  const frames = new Map<number, Frame>();
  const frameAt = (cycle: number): Frame =>
    getOrCreate(frames, cycle, () => {
      const last = cycle === 0 ? undefined : frameAt(cycle - 1);
      const stateOf = last ? ({ nets, flipFlop }: NetworkRegister) => last[nets[flipFlop.data]] : heldIn(state);
      return miter.frame(network, stateOf, () => Aig.FALSE);
    });
  return frameAt;
}

/** A clock counts as one more signal, which is true in the steps in which it ticks. */
function nextValueOf(aig: Aig, register: NetworkRegister, frame: Frame, held: AigLiteral): AigLiteral {
  let [next, ticks, ...actives] = inputsOf(register, frame);
  for (const [index, { role, value }] of [...register.flipFlop.controls.entries()].reverse()) {
    next = role === "enable" ? aig.mux(actives[index], next, held) : aig.mux(actives[index], Number(value), next);
    if (role === "asynchronous") ticks = aig.or(ticks, actives[index]);
  }
  return aig.mux(ticks, next, held);
}
