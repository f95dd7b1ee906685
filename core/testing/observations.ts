/** States of a design as lines of text, so that two can be compared and their first difference shown. */
import type { Design } from "../design/design.ts";
import { EARLY, FALL, type InstanceId, LATE, NONE, RISE } from "../design/ids.ts";
import type { Timer } from "../timing/timer.ts";

export function describeInstance(design: Design, instance: InstanceId | undefined, withSpot = true): string {
  if (instance === undefined) return "nothing";
  const { name, pins } = design.cellOf(instance);
  const nets = pins
    .map((_, index) => design.netOf(design.pinOf(instance, index)))
    .map((net) => (net === NONE ? "-" : design.netName(net)));
  const spot = withSpot ? ` at ${Object.values(design.spotOf(instance))}` : "";
  return `${design.instanceName(instance)} is ${name}${spot} on ${nets}`;
}

export function describeNetlist(design: Design): string[] {
  return design.instances().map((instance) => {
    const block = design.blockOf(instance) === NONE ? "" : ` in block ${design.blockOf(instance)}`;
    return describeInstance(design, instance) + block;
  });
}

/** Every array of the journal, and also what lies outside it, which no transform may change. */
export function describeState(design: Design): string[] {
  const plain = (_: string, value: unknown): unknown =>
    value instanceof Map || value instanceof Set
      ? [...value].map((item) => (Array.isArray(item) ? [item[0]?.name ?? item[0], item[1]] : item))
      : value instanceof Object && "family" in value && "name" in value
        ? value.name
        : value;
  const { constraints, ports, wire, floorplan, library } = design;
  const usableCells = library.cells.filter((cell) => library.isUsable(cell));
  return [
    ...describeNetlist(design),
    ...design.snapshot().map((column, index) => `column ${index} is ${column}`),
    ...Object.entries({ constraints, ports, wire, floorplan, usableCells }).map(
      ([name, value]) => `design.${name} is ${JSON.stringify(value, plain)}`,
    ),
  ];
}

export function describeTiming(timer: Timer): string[] {
  const { design } = timer;
  const pins = [
    ...design.ports.map(({ pin }) => pin),
    ...design
      .instances()
      .flatMap((instance) => design.cellOf(instance).pins.map((_, index) => design.pinOf(instance, index))),
  ];
  const ofPins = ([LATE, EARLY] as const).flatMap((bound) =>
    pins.map((pin) => {
      const byEdge = [RISE, FALL].map(
        (edge) => `${timer.arrivalNs(pin, edge, bound)} with slew ${timer.slewNs(pin, edge, bound)}`,
      );
      return `${design.pinName(pin)} (${bound === LATE ? "late" : "early"}) has slack ${timer.slackNs(pin, bound)}, arriving at ${byEdge.join(" and ")}`;
    }),
  );
  return [
    ...ofPins,
    `worst slack is ${timer.worstSlackNs}, TNS ${timer.tnsNs} and worst hold slack ${timer.worstHoldSlackNs}`,
  ];
}

/** Says where two descriptions first differ, if they do. */
export function difference(expected: readonly string[], actual: readonly string[]): string | undefined {
  const index =
    expected.length < actual.length
      ? actual.findIndex((line, i) => line !== expected[i])
      : expected.findIndex((line, i) => line !== actual[i]);
  return index < 0
    ? undefined
    : `expected that ${expected[index]?.slice(0, 200) ?? "nothing more"}, but ${actual[index]?.slice(0, 200) ?? "nothing more"}`;
}
