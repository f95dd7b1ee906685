import { type Design, type InstanceId, type NetId, NONE } from "tauten";
import { canClone, mergeNets } from "tauten/design";
import { centreOf, distanceUm } from "tauten/physical";
import { hasPort, inputNetsOf } from "../../kit/pins.ts";

/** A gate is tried with this many of its twins, nearest first. */
const PARTNERS = 2;

/** Two ports never come to share a net. */
export function partnersOf(design: Design, gate: InstanceId, twins: readonly InstanceId[]): InstanceId[] {
  const gapUm = (twin: InstanceId): number => distanceUm(centreOf(design, twin), centreOf(design, gate));
  const drivesPort = hasPort(design, design.netOf(design.outputOf(gate)));
  return twins
    .filter(
      (twin) =>
        twin !== gate &&
        design.hasInstance(twin) &&
        !(drivesPort && hasPort(design, design.netOf(design.outputOf(twin)))),
    )
    .sort((a, b) => gapUm(a) - gapUm(b))
    .slice(0, PARTNERS);
}

/** Removes a gate, and gives its sinks to its twin. */
export function join(design: Design, keeper: InstanceId, dropped: InstanceId): void {
  const nets = [keeper, dropped].map((gate) => design.netOf(design.outputOf(gate)));
  design.removeInstance(dropped);
  mergeNets(design, nets[0], nets[1]);
}

/** Removes the drivers of those nets that have no sinks left, and so on backwards, as far as it `may`. */
export function removeUnused(design: Design, nets: readonly NetId[], may = (_: InstanceId): boolean => true): void {
  const pending = [...nets];
  for (const net of pending) {
    const driver = design.hasNet(net) && design.pinCountOf(net) === 1 ? design.driverOf(net) : NONE;
    const gate = driver === NONE ? NONE : design.instanceOf(driver);
    if (gate === NONE || !canClone(design, gate) || !may(gate)) continue;
    pending.push(...inputNetsOf(design, gate).filter((input) => input !== NONE));
    design.removeInstance(gate);
    design.removeNet(net);
  }
}
