/** How the registers on the two sides of a retiming follow from one another, which is what proves it. */
import type { RegisterTie } from "../design/history/retiming-record.ts";
import type { InstanceId } from "../design/ids.ts";
import type { SequentialCircuit } from "./circuit.ts";
import type { ChainLink } from "./register-chains.ts";

/** A register, and whether it holds the complement of its signal. */
export interface Holder {
  readonly instance: InstanceId;
  readonly isInverted: boolean;
}

export function tiesOf(
  circuit: SequentialCircuit,
  lags: Int32Array,
  holders: ReadonlyMap<ChainLink, Holder>,
): RegisterTie[] {
  const { graph } = circuit;
  const ties = new Map<number, RegisterTie>();
  const tieToNet = ({ instance, isInverted }: Holder, net: number, cyclesAhead: number): void =>
    void ties.set(instance, { register: instance, isInverted, net, cyclesAhead });
  for (let edge = 0; edge < graph.edgeCount; edge++) {
    const lag = lags[graph.from[edge]];
    for (const { instance, input, age } of lag > 0 ? circuit.chainOn(edge).slice(0, lag) : [])
      tieToNet({ instance, isInverted: input.isInverted }, graph.signal[edge], lag - age);
  }
  const leaders = new Map<InstanceId, Holder>();
  const leaderOf = (holder: Holder): Holder => {
    const leader = leaders.get(holder.instance);
    return leader === undefined ? holder : leaderOf(leader);
  };
  const members: Holder[] = [];
  for (const [{ signal, age, covered }, holder] of holders) {
    if (age <= 0) tieToNet(holder, signal, 0 - age);
    for (const { instance, input } of covered) {
      const [old, own] = [leaderOf({ instance, isInverted: input.isInverted }), leaderOf(holder)];
      if (old.instance === own.instance) continue;
      leaders.set(old.instance, own);
      members.push(old);
    }
  }
  for (const member of members) {
    const { instance: twin, isInverted } = leaderOf(member);
    ties.set(member.instance, { register: member.instance, isInverted: isInverted !== member.isInverted, twin });
  }
  return [...ties.values()];
}
