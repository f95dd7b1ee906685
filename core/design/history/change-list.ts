/**
 * The difference between a design and its baseline, as plain data that names what it touches. Applied to the same
 * design read afresh, it also gives the same ids and pin orders, on which the choices of later steps depend.
 */

import type { Design } from "../design.ts";
import { type InstanceId, type NetId, NONE, type PinId } from "../ids.ts";
import type { Floorplan, PlacementStatus, Spot } from "../layout/floorplan.ts";
import type { Baseline } from "./baseline.ts";
import type { RetimingRecord } from "./retiming-record.ts";

interface InstanceEntry extends Spot {
  readonly name: string;
  readonly cell: string;
  readonly status: PlacementStatus;
  readonly locks: number;
  /** For a copy of a register, the name of its original. */
  readonly original?: string;
}

type PinEntry = readonly [port: string] | readonly [instance: string, pin: string];

interface NetEntry {
  readonly name: string;
  readonly tie?: boolean;
  readonly isLocked: boolean;
  readonly pins: readonly PinEntry[];
}

interface PartitionEntry {
  readonly crossingDelayNs: number;
  /** Of every instance and every port, in the design's order. */
  readonly instanceBlocks: readonly number[];
  readonly portBlocks: readonly number[];
}

export interface ChangeList {
  /** The whole partition, if there is one. */
  readonly partition?: PartitionEntry;
  /** The whole of it, if it has changed. */
  readonly floorplan?: Floorplan;
  readonly retimings?: readonly RetimingRecord[];
  readonly removedInstances: readonly string[];
  readonly removedNets: readonly string[];
  /** In the order of their ids. A number is the pin count of an instance that was added and then removed. */
  readonly addedInstances: readonly (InstanceEntry | number)[];
  /** Likewise, with null for a net that was added and then removed. */
  readonly addedNets: readonly (NetEntry | null)[];
  readonly changedInstances: readonly InstanceEntry[];
  readonly changedNets: readonly NetEntry[];
}

export function listChanges(baseline: Baseline): ChangeList {
  const { design, instanceNames, netNames } = baseline;
  const retimings = design.retimings.slice(baseline.retimingCount);
  const idsFrom = <Id extends number>(first: number, limit: number): Id[] =>
    Array.from({ length: limit - first }, (_, offset) => (first + offset) as Id);
  return {
    ...(design.floorplan === baseline.floorplan ? {} : { floorplan: design.floorplan }),
    ...(design.isPartitioned || design.crossingDelayNs > 0 ? { partition: partitionEntry(design) } : {}),
    ...(retimings.length === 0 ? {} : { retimings }),
    removedInstances: instanceNames.flatMap((name, id) => (design.hasInstance(id as InstanceId) ? [] : (name ?? []))),
    removedNets: netNames.flatMap((name, id) => (design.hasNet(id as NetId) ? [] : (name ?? []))),
    addedInstances: idsFrom<InstanceId>(instanceNames.length, design.instanceIdLimit).map((instance) =>
      design.hasInstance(instance) ? instanceEntry(design, instance) : formerPinCount(design, instance),
    ),
    addedNets: idsFrom<NetId>(netNames.length, design.netIdLimit).map((net) =>
      design.hasNet(net) ? netEntry(design, net) : null,
    ),
    changedInstances: design
      .instances()
      .filter((instance) => instance < instanceNames.length && baseline.changesTo(instance) !== 0)
      .map((instance) => instanceEntry(design, instance)),
    changedNets: design
      .nets()
      .filter((net) => net < netNames.length && !baseline.hasSameNet(net))
      .map((net) => netEntry(design, net)),
  };
}

function partitionEntry(design: Design): PartitionEntry {
  return {
    crossingDelayNs: design.crossingDelayNs,
    instanceBlocks: design.instances().map((instance) => design.blockOf(instance)),
    portBlocks: design.ports.map(({ pin }) => design.blockOfPin(pin)),
  };
}

function instanceEntry(design: Design, instance: InstanceId): InstanceEntry {
  const [name, original] = [design.instanceName(instance), design.originalNameOf(instance)];
  return {
    name,
    cell: design.cellOf(instance).name,
    ...design.spotOf(instance),
    status: design.statusOf(instance),
    locks: design.locksOf(instance),
    ...(original === name ? {} : { original }),
  };
}

function formerPinCount(design: Design, instance: InstanceId): number {
  const isLast = instance + 1 === design.instanceIdLimit;
  return (isLast ? design.pinIdLimit : design.pinOf((instance + 1) as InstanceId, 0)) - design.pinOf(instance, 0);
}

function netEntry(design: Design, net: NetId): NetEntry {
  const pinEntry = (pin: PinId): PinEntry =>
    design.isPort(pin)
      ? [design.portOf(pin).name]
      : [design.instanceName(design.instanceOf(pin)), design.cellPinOf(pin).name];
  return {
    name: design.netName(net),
    tie: design.tieOf(net),
    isLocked: design.withClocksOpen(() => !design.canEditNet(net)),
    pins: design.pinsOn(net).map(pinEntry),
  };
}

/** Makes the changes through the design's own edits. Protections come last, as they may forbid the rest. */
export function applyChanges(design: Design, changes: ChangeList): void {
  design.withClocksOpen(() => applyEdits(design, changes));
  for (const record of changes.retimings ?? []) design.recordRetiming(record);
}

function applyEdits(design: Design, changes: ChangeList): void {
  const instanceOf = (name: string): InstanceId => found(design.findInstance(name), "instance", name);
  const netOf = (name: string): NetId => found(design.findNet(name), "net", name);
  const cellOf = (name: string) => found(design.library.find(name), "cell", name);
  const pinOf = ([owner, name]: PinEntry): PinId => {
    if (name === undefined) return found(design.findPort(owner), "port", owner).pin;
    const { pins } = design.cellOf(instanceOf(owner));
    const pin = pins.find((other) => other.name === name);
    return design.pinOf(instanceOf(owner), pins.indexOf(found(pin, "pin", `${owner}/${name}`)));
  };
  const instances = [...changes.changedInstances, ...changes.addedInstances].filter((one) => typeof one !== "number");
  const nets = [...changes.changedNets, ...changes.addedNets].filter((one) => one !== null);

  if (changes.floorplan !== undefined) design.setFloorplan(changes.floorplan);
  for (const name of changes.removedInstances) design.removeInstance(instanceOf(name));
  for (const net of changes.removedNets.map(netOf)) {
    for (const pin of design.pinsOn(net)) design.disconnect(pin);
    design.removeNet(net);
  }
  for (const added of changes.addedInstances) {
    if (typeof added === "number") design.skipInstanceId(added);
    else design.addInstance(cellOf(added.cell), added.name);
  }
  for (const added of changes.addedNets) {
    if (added === null) design.removeNet(design.addNet());
    else design.addNet(added.name, added.tie);
  }
  for (const { name, cell } of changes.changedInstances) design.resize(instanceOf(name), cellOf(cell));
  for (const { name, pins } of nets) rewire(design, netOf(name), pins.map(pinOf));
  for (const entry of instances) {
    design.move(instanceOf(entry.name), entry, entry.status);
    design.lockInstance(instanceOf(entry.name), entry.locks);
    if (entry.original !== undefined) design.markAsCopy(instanceOf(entry.name), entry.original);
  }
  for (const { name, isLocked } of nets) if (isLocked) design.lockNet(netOf(name));
  if (changes.partition !== undefined) applyPartition(design, changes.partition);
}

function applyPartition(design: Design, { crossingDelayNs, instanceBlocks, portBlocks }: PartitionEntry): void {
  design.setCrossingDelay(crossingDelayNs);
  for (const [index, instance] of design.instances().entries()) design.assignBlock(instance, instanceBlocks[index]);
  for (const [index, port] of design.ports.entries()) design.assignPortBlock(port, portBlocks[index]);
}

function found<Value>(value: Value | undefined, kind: string, name: string): Value {
  if (value === undefined) throw new Error(`The design has no ${kind} "${name}".`);
  return value;
}

/** Pins join a net at its end, so those that never left lead `pins`. They stay, since they may be protected. */
function rewire(design: Design, net: NetId, pins: readonly PinId[]): void {
  let keptCount = 0;
  for (let pin = design.firstPin(net); pin !== NONE; ) {
    const next = design.nextPin(pin);
    if (pin === pins[keptCount]) keptCount++;
    else design.disconnect(pin);
    pin = next;
  }
  for (const pin of pins.slice(keptCount)) design.connect(pin, net);
}
