/** The checks that are inferred where data meets a clock at an ordinary gate. */
import type { Clock } from "../../design/constraints.ts";
import type { Design } from "../../design/design.ts";
import { type Bound, FALL, type InstanceId, NONE, type PinId, RISE } from "../../design/ids.ts";
import type { GatingRule } from "../../design/local-constraints.ts";
import type { TimingGraph } from "./graph.ts";

/** The enable must be steady from the `opening` edge at `clockPin` until the next edge there. */
export interface GatingCheck {
  readonly enable: PinId;
  readonly clockPin: PinId;
  readonly opening: number;
}

/** An enable may change only while the clock holds the gate's output: low for an AND, high for an OR. */
export function gatingChecksOf(graph: TimingGraph, instance: InstanceId): GatingCheck[] {
  const { design, clocks, arcs } = graph;
  const cell = design.cellOf(instance);
  if (!cell.isCombinational || cell.inputCount < 2 || !clocks.reaches(design.outputOf(instance))) return [];
  const inputs = Array.from({ length: cell.inputCount }, (_, index) => design.pinOf(instance, index));
  const hasArc = (pin: PinId): boolean => arcs.of(instance).some((arc) => arc.from === design.indexOf(pin));
  const enables = inputs.filter((pin) => !clocks.reaches(pin) && (hasArc(pin) || clocks.feedbackPins.has(pin)));
  const clockPins = inputs.filter((pin) => clocks.reaches(pin) && hasArc(pin));
  const checks = clockPins.flatMap((clockPin) => {
    const care = 1 << design.indexOf(clockPin);
    const [holdsLow, holdsHigh] = [0, care].map(
      (value) => cell.pins[cell.inputCount].function?.given({ care, value }).constant !== undefined,
    );
    return enables.flatMap((enable) => {
      const rules = rulesOf(design, enable, clockPin);
      const stated = rules.find((rule) => rule?.activeLevel !== undefined)?.activeLevel;
      if (rules.some((rule) => rule?.isDisabled) || (stated === undefined && holdsLow === holdsHigh)) return [];
      return { enable, clockPin, opening: (stated ?? holdsLow) ? RISE : FALL };
    });
  });
  return checks.length > 0 && leadsToRegister(graph, design.outputOf(instance)) ? checks : [];
}

/** The margin of a check for an edge at its enable: the most specific that is set. */
export function gatingMarginNs(design: Design, check: GatingCheck, clock: Clock, bound: Bound, edge: number): number {
  const { gatingRules, clockGatingMarginNs } = design.constraints;
  const slot = 2 * bound + edge;
  const rules = [...rulesOf(design, check.enable, check.clockPin), gatingRules.clocks.get(clock)];
  const rule = rules.find((some) => some !== undefined && !Number.isNaN(some.marginNs[slot]));
  return (rule?.marginNs ?? clockGatingMarginNs)[slot];
}

/** The most specific first. */
function rulesOf(design: Design, enable: PinId, clockPin: PinId): (GatingRule | undefined)[] {
  const { pins, instances } = design.constraints.gatingRules;
  return [pins.get(enable), instances.get(design.instanceOf(enable)), pins.get(clockPin)];
}

/** A clock that only serves as data is not gated. */
function leadsToRegister({ design }: TimingGraph, output: PinId): boolean {
  const drivers = new Set([output]);
  for (const driver of drivers) {
    for (const pin of design.netOf(driver) === NONE ? [] : design.sinksOf(design.netOf(driver))) {
      if (design.isPort(pin)) continue;
      const instance = design.instanceOf(pin);
      const { arcs, checks } = design.cellOf(instance);
      if (checks.some((check) => check.clockPin === design.indexOf(pin))) return true;
      for (const { from, to, kind } of arcs) {
        if (from !== design.indexOf(pin)) continue;
        if (kind === "launch") return true;
        if (kind === "logic") drivers.add(design.pinOf(instance, to));
      }
    }
  }
  return false;
}
