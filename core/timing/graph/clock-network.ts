import type { Clock } from "../../design/constraints.ts";
import { type Design, DONT_TOUCH, NO_MOVE, NO_RESIZE } from "../../design/design.ts";
import { type InstanceId, NONE, type PinId } from "../../design/ids.ts";
import type { Arc } from "../../design/library/cell.ts";

/** The drivers that a clock reaches through logic, its sources included. It stops at another clock's source. */
export function driversOfClock(
  design: Design,
  clock: Clock,
  arcsOf: (instance: InstanceId) => readonly Arc[],
): Set<PinId> {
  const sources = new Set(design.constraints.clocks.flatMap((other) => other.sources));
  const drivers = new Set(clock.sources);
  for (const driver of drivers) {
    const net = design.netOf(driver);
    for (const pin of net === NONE ? [driver] : design.pinsOn(net)) {
      if (design.isPort(pin)) continue;
      const instance = design.instanceOf(pin);
      for (const arc of arcsOf(instance)) {
        const output = design.pinOf(instance, arc.to);
        if (arc.from === design.indexOf(pin) && arc.kind === "logic" && !sources.has(output)) drivers.add(output);
      }
    }
  }
  return drivers;
}

/**
 * Makes every clock net, and the gates that drive them, dont-touch. The sinks of a propagated clock also keep their
 * size and place, since the tree was built for them.
 */
export function protectClocks(design: Design): void {
  for (const clock of design.constraints.clocks) {
    for (const driver of driversOfClock(design, clock, (instance) => design.cellOf(instance).arcs)) {
      const net = design.netOf(driver);
      if (!design.isPort(driver)) design.lockInstance(design.instanceOf(driver), DONT_TOUCH);
      if (net === NONE) continue;
      if (clock.isPropagated) design.lockNet(net);
      else design.lockIdealClock(net);
      for (const sink of clock.isPropagated ? design.sinksOf(net) : []) {
        if (!design.isPort(sink)) design.lockInstance(design.instanceOf(sink), NO_MOVE | NO_RESIZE);
      }
    }
  }
}
