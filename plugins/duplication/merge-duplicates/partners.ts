import type { Design, InstanceId } from "tauten";
import { centreOf, distanceUm } from "tauten/physical";

/** A gate is tried with this many of its twins, nearest first. */
const PARTNERS = 2;

function hasPort(design: Design, gate: InstanceId): boolean {
  return design.pinsOn(design.netOf(design.outputOf(gate))).some((pin) => design.isPort(pin));
}

/** Two ports never come to share a net. */
export function partnersOf(design: Design, gate: InstanceId, twins: readonly InstanceId[]): InstanceId[] {
  const gapUm = (twin: InstanceId): number => distanceUm(centreOf(design, twin), centreOf(design, gate));
  const drivesPort = hasPort(design, gate);
  return twins
    .filter((twin) => twin !== gate && design.hasInstance(twin) && !(drivesPort && hasPort(design, twin)))
    .sort((a, b) => gapUm(a) - gapUm(b))
    .slice(0, PARTNERS);
}
