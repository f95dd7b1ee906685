import type { Design } from "../design.ts";
import { type InstanceId, NONE } from "../ids.ts";
import { mergeNets } from "./gates.ts";
import { netsOf } from "./registers.ts";

/** Removes those of `gates` whose outputs feed nothing, with their nets, and then the gates that fed only them. */
export function removeDeadGates(design: Design, gates: readonly InstanceId[]): void {
  const pending = [...gates];
  for (const gate of pending) {
    if (gate === NONE || !design.hasInstance(gate)) continue;
    const { isCombinational, isSpecial, inputCount } = design.cellOf(gate);
    const nets = netsOf(design, gate);
    const isDead = nets.every((net, index) => index < inputCount || net === NONE || design.pinCountOf(net) === 1);
    if (!isDead || !isCombinational || isSpecial || !design.canRemove(gate)) continue;
    design.removeInstance(gate);
    for (const [index, net] of nets.entries()) {
      if (net === NONE) continue;
      if (index >= inputCount) design.removeNet(net);
      else if (design.driverOf(net) !== NONE) pending.push(design.instanceOf(design.driverOf(net)));
    }
  }
}

/** Removes a gate, gives its sinks to a twin that computes the same signal, and removes the gates that fed only it. */
export function mergeGates(design: Design, gate: InstanceId, twin: InstanceId): void {
  const fanins = faninGatesOf(design, gate);
  const [kept, dropped] = [twin, gate].map((one) => design.netOf(design.outputOf(one)));
  design.removeInstance(gate);
  mergeNets(design, kept, dropped);
  removeDeadGates(design, fanins);
}

/** The instances that drive a gate's inputs. A port or an open input gives `NONE`. */
function faninGatesOf(design: Design, gate: InstanceId): InstanceId[] {
  return netsOf(design, gate)
    .slice(0, design.cellOf(gate).inputCount)
    .map((net) => (net === NONE || design.driverOf(net) === NONE ? NONE : design.instanceOf(design.driverOf(net))));
}
