import { type InstanceId, Limits, type PinId, type TransformContext } from "tauten";
import { cloneGate, UNPLACED } from "tauten/design";
import type { Edit } from "tauten/optimize";
import { Legalizer } from "tauten/physical";
import { inputsOf } from "../../kit/pins.ts";
import type { Extract } from "./extract.ts";
import type { Replica } from "./stages.ts";

/** Splits a plan where no replica is a sink of another, or of its original. Each group keeps the plan's order. */
export function groupReplicas(replicas: readonly Replica[], { gates }: Extract): Replica[][] {
  const parents = new Map(replicas.map(({ gate }) => [gate, gate]));
  const rootOf = (gate: number): number => {
    let root = gate;
    while (parents.get(root) !== root) root = parents.get(root) as number;
    parents.set(gate, root);
    return root;
  };
  for (const { gate } of replicas)
    for (const { driver } of gates[gate].pins) if (parents.has(driver)) parents.set(rootOf(gate), rootOf(driver));
  const groups = new Map<number, Replica[]>(replicas.map(({ gate }) => [rootOf(gate), []]));
  for (const replica of replicas) groups.get(rootOf(replica.gate))?.push(replica);
  return [...groups.values()];
}

/** The edit that makes whole groups of replicas, but for any that has no room, overloads a fanin or is vetoed. */
export function replicate(context: TransformContext, { pins }: Extract, replicas: readonly Replica[]): Edit {
  const { design } = context;
  return () => {
    const copies = new Map<number, InstanceId>();
    const pinsOf = ({ gate, pins: indices, isOfReplica }: Replica["sinks"][number]): PinId[] => {
      const own = indices.map((index) => pins[gate][index]);
      const copy = copies.get(gate);
      if (!isOfReplica) return own;
      return copy === undefined ? [] : own.map((pin) => design.pinOf(copy, design.indexOf(pin)));
    };
    for (const { gate, sinks } of replicas) {
      const moved = [...new Set(sinks.flatMap(pinsOf))];
      const original = design.instanceOf(pins[gate][0]);
      // Where replicas were left out, one side of the cut may be empty.
      const keptCount = design.pinCountOf(design.netOf(design.outputOf(original))) - 1 - moved.length;
      const copy = moved.length > 0 && keptCount > 0 ? cloneWithinLimits(context, original, moved) : undefined;
      if (copy !== undefined) copies.set(gate, copy);
    }
    return copies.size > 0;
  };
}

/** In a placed design, the copy goes as near to its original as there is room. */
function cloneWithinLimits(context: TransformContext, gate: InstanceId, sinks: PinId[]): InstanceId | undefined {
  const { design, timer, judge } = context;
  const limits = context.get(Limits);
  const inputs = inputsOf(design, gate);
  const excessAt = (input: PinId): number => {
    timer.local.refresh(input);
    return timer.local.carriesData(input) ? limits.excessOf(timer.local.driverOf(input)) : 0;
  };
  const excesses = inputs.map(excessAt);
  let copy: InstanceId | undefined;
  const isKept = judge.propose(() => {
    copy = cloneGate(design, gate, sinks);
    const isPlaced = design.statusOf(gate) !== UNPLACED;
    if (isPlaced && !context.get(Legalizer).place(copy, design.xDbu(gate), design.yDbu(gate))) return false;
    return inputs.every((input, index) => excessAt(input) <= excesses[index]);
  });
  return isKept ? copy : undefined;
}
