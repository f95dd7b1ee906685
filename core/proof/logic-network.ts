/** Reads a design's logic into a `LogicNetwork`. */
import { getOrCreate, IntList } from "../base/arrays.ts";
import type { Design } from "../design/design.ts";
import { flipFlopOf, initialValuesOf } from "../design/edits/registers.ts";
import type { LogicNetwork, NamedNet, NetworkRegister } from "../design/history/logic-network.ts";
import type { RetimingRecord } from "../design/history/retiming-record.ts";
import { type InstanceId, type NetId, NONE, type PinId } from "../design/ids.ts";
import type { Cell, CellPin } from "../design/library/cell.ts";
import { coverOf } from "../design/library/cell.ts";
import type { FlipFlop } from "../design/library/flip-flop.ts";
import type { Cover } from "../logic/cover.ts";

const [ON_PATH, DONE] = [1, 2];

/** An instance that shares a net with another driver is a black box, like a three-state one. */
function drivesAlone(design: Design, instance: InstanceId): boolean {
  const cell = design.cellOf(instance);
  for (let index = cell.inputCount; index < cell.pins.length; index++) {
    const net = design.netOf(design.pinOf(instance, index));
    if (net !== NONE && design.driverCountOf(net) > 1) return false;
  }
  return true;
}

export function isGate(design: Design, instance: InstanceId): boolean {
  return design.cellOf(instance).isCombinational && drivesAlone(design, instance);
}

/** Visits each gate after those that feed it, and reports each input that closes a loop and is not cut already. */
export function visitGates(design: Design, visit: (gate: InstanceId) => void, onLoop: (pin: PinId) => void): void {
  const state = new Uint8Array(design.instanceIdLimit);
  const nextInput = new Int32Array(design.instanceIdLimit);
  const path = new IntList<InstanceId>();
  const enter = (instance: InstanceId): void => {
    state[instance] = isGate(design, instance) ? ON_PATH : DONE;
    if (state[instance] === ON_PATH) path.push(instance);
  };
  for (const root of design.instances()) {
    if (state[root] === 0) enter(root);
    while (path.length > 0) {
      const instance = path.get(path.length - 1);
      if (nextInput[instance] === design.cellOf(instance).inputCount) {
        state[path.pop()] = DONE;
        visit(instance);
        continue;
      }
      const pin = design.pinOf(instance, nextInput[instance]++);
      const driver = design.netOf(pin) === NONE || design.loopCuts.has(pin) ? NONE : design.driverOf(design.netOf(pin));
      if (driver === NONE || design.isPort(driver)) continue;
      if (state[design.instanceOf(driver)] === 0) enter(design.instanceOf(driver));
      else if (state[design.instanceOf(driver)] === ON_PATH) onLoop(pin);
    }
  }
}

/** Nets keep their ids. Those that follow stand for open pins and for cuts. */
export function logicNetworkOf(
  design: Design,
  retimings: readonly Pick<RetimingRecord, "moves">[] = design.retimings,
): LogicNetwork {
  const open = design.netIdLimit;
  let netCount = open + 1;
  const sources: NamedNet[] = [["open", open]];
  const sinks: NamedNet[] = [];
  const boxes: [string, string][] = [];
  const registers: NetworkRegister[] = [];
  const covers: Cover[] = [false, true].map((value) => ({ inputCount: 0, cubes: [""], value }));
  const coverNumbers = new Map<CellPin, number>();
  const kinds = new Map<number, Cell | undefined>();
  const gates: number[] = [];
  const cutNets = new Map<PinId, number>();
  const initialValueOf = initialValuesOf(design, retimings);

  const netAt = (pin: PinId): number => {
    const net = design.netOf(pin);
    if (design.drives(pin) && !design.isPort(pin)) return net;
    return net === NONE || (design.driverOf(net) === NONE && design.tieOf(net) === undefined) ? open : net;
  };
  const isRegister = (instance: InstanceId): boolean =>
    flipFlopOf(design, instance) !== undefined && drivesAlone(design, instance);
  const cut = (pin: PinId, name: string): void => {
    sinks.push([name, netAt(pin)]);
    sources.push([`cut at ${name}`, netCount]);
    cutNets.set(pin, netCount++);
  };
  const addGate = (instance: InstanceId): void => {
    const cell = design.cellOf(instance);
    for (let output = cell.inputCount; output < cell.pins.length; output++) {
      const net = design.netOf(design.pinOf(instance, output));
      if (net === NONE) continue;
      gates.push(
        getOrCreate(coverNumbers, cell.pins[output], () => covers.push(coverOf(cell, output)) - 1),
        net,
      );
      for (let index = 0; index < cell.inputCount; index++)
        gates.push(cutNets.get(design.pinOf(instance, index)) ?? netAt(design.pinOf(instance, index)));
    }
  };

  for (let net = 0 as NetId; net < open; net++) {
    if (!design.hasNet(net)) continue;
    const driver = design.driverOf(net);
    const instance = driver === NONE ? NONE : design.instanceOf(driver);
    if (driver === NONE) {
      if (design.tieOf(net) !== undefined) gates.push(Number(design.tieOf(net)), net);
    } else if (instance === NONE || !(isGate(design, instance) || isRegister(instance))) {
      const drivers = design.pinsOn(net).flatMap((pin) => (design.drives(pin) ? design.pinName(pin) : []));
      sources.push([drivers.sort().join(), net]);
    }
  }
  for (const { name, pin, direction } of design.ports) if (direction !== "input") sinks.push([name, netAt(pin)]);
  for (const pin of design.loopCuts)
    cut(pin, `input ${design.indexOf(pin)} of ${design.instanceName(design.instanceOf(pin))}`);
  visitGates(design, addGate, (pin) => cut(pin, `a loop through ${design.pinName(pin)}`));
  for (const instance of design.instances()) {
    const cell = design.cellOf(instance);
    // Taps, fillers and diodes drive nothing, so they are left out. A macro stays, since its inputs may matter.
    if ((cell.pins.length === cell.inputCount && !cell.isMacro) || isGate(design, instance)) continue;
    const pins = cell.pins.map((_, index) => design.pinOf(instance, index));
    if (isRegister(instance)) {
      const [name, flipFlop] = [design.originalNameOf(instance), flipFlopOf(design, instance) as FlipFlop];
      registers.push({ instance, name, flipFlop, initial: initialValueOf(instance), nets: pins.map(netAt) });
      continue;
    }
    const kind = getOrCreate(kinds, cell.family, () =>
      design.library.cells.find(({ family }) => family === cell.family),
    );
    if (!cell.isFiller) boxes.push([design.instanceName(instance), (kind as Cell).name]);
    for (const pin of pins.slice(0, cell.inputCount)) sinks.push([design.pinName(pin), netAt(pin)]);
  }
  return { netCount, sources, sinks, boxes, registers, covers, gates };
}
