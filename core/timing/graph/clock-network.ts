/** Where clocks go in a netlist. */
import type { Clock } from "../../design/constraints.ts";
import { type Design, DONT_TOUCH, NO_MOVE, NO_RESIZE } from "../../design/design.ts";
import { type InstanceId, NONE, type PinId } from "../../design/ids.ts";
import type { Arc, Cell } from "../../design/library/cell.ts";

type ArcsOf = (instance: InstanceId) => readonly Arc[];

/** Whether the arc only switches a three-state output on and off. A clock that takes it goes on as data. */
export function isEnableArc(cell: Cell, { from, to }: Arc): boolean {
  const { offWhen, function: value } = cell.pins[to];
  if (offWhen === undefined || from >= offWhen.variableCount) return false;
  const [state, data] = [offWhen.responseTo(from), value?.responseTo(from)];
  return (state.follows || state.opposes) && !data?.follows && !data?.opposes;
}

/** The sense that `set_sense` gives a clock at a pin. */
export function senseAt(design: Design, pin: PinId, clock: Clock): "positive" | "negative" | "stop" | undefined {
  const senses = design.constraints.clockPins.get(pin)?.senses;
  return senses?.get(clock) ?? senses?.get(undefined);
}

/**
 * The pins that a clock reaches from `starts` through wires and logic, nearest first. It stops short of any clock's
 * source, and of a pin where `set_sense` stops it.
 */
export function pinsOfClock(design: Design, clock: Clock, arcsOf: ArcsOf, starts = clock.sources): Set<PinId> {
  const sources = new Set(design.constraints.clocks.flatMap((other) => other.sources));
  const pins = new Set(starts);
  const enter = (pin: PinId): void => {
    if (!sources.has(pin) && senseAt(design, pin, clock) !== "stop") pins.add(pin);
  };
  for (const pin of pins) {
    const net = design.netOf(pin);
    if (design.drives(pin) && net !== NONE) {
      for (let load = design.firstPin(net); load !== NONE; load = design.nextPin(load))
        if (!design.drives(load)) enter(load);
    }
    if (design.isPort(pin)) continue;
    const instance = design.instanceOf(pin);
    for (const arc of arcsOf(instance)) {
      if (arc.from === design.indexOf(pin) && arc.kind === "logic" && !isEnableArc(design.cellOf(instance), arc))
        enter(design.pinOf(instance, arc.to));
    }
  }
  return pins;
}

/** The clocks, each after the one from which it is generated. */
export function mastersFirst(clocks: readonly Clock[]): Clock[] {
  const depthOf = ({ master }: Clock): number => (master === undefined ? 0 : 1 + depthOf(master.clock));
  return clocks.toSorted((a, b) => depthOf(a) - depthOf(b));
}

/**
 * Makes every clock net, and the gates that drive them, dont-touch. The sinks of a propagated clock also keep their
 * size and place, since the tree was built for them.
 */
export function protectClocks(design: Design): void {
  const { clocks, clockPins } = design.constraints;
  const arcsOf: ArcsOf = (instance) => design.cellOf(instance).arcs;
  for (const clock of clocks) {
    const pins = pinsOfClock(design, clock, arcsOf);
    const isPropagated = clock.isPropagated || [...clockPins].some(([pin, at]) => at.isPropagated && pins.has(pin));
    for (const pin of pins) {
      const net = design.netOf(pin);
      const drives = design.drives(pin);
      if (!design.isPort(pin) && (drives || isPropagated))
        design.lockInstance(design.instanceOf(pin), drives ? DONT_TOUCH : NO_MOVE | NO_RESIZE);
      if (net === NONE || !drives) continue;
      if (isPropagated) design.lockNet(net);
      else design.lockIdealClock(net);
    }
    // A register added to a net would not be on a clock that starts at only some of the net's loads.
    for (const pin of clock.sources) {
      if (!design.drives(pin) && !design.isPort(pin) && design.netOf(pin) !== NONE) design.lockNet(design.netOf(pin));
    }
  }
}
