/** Walks among the gates by criticality. All of it reads `timer.local`, which must be exact. */
import { type InstanceId, NONE, type PinId, type Timer } from "tauten";
import type { Random } from "tauten/base";

/** A tree on more pins than this takes too long to rebuild for each place that a gate might take. */
const MAX_NET_PINS = 256;

export function dataPinsOf({ design, local }: Timer, gate: InstanceId): PinId[] {
  return design
    .cellOf(gate)
    .pins.map((_, index) => design.pinOf(gate, index))
    .filter((pin) => local.carriesData(pin));
}

/** An open output has none. */
export function sinksBehind({ design }: Timer, driver: PinId): PinId[] {
  return design.netOf(driver) === NONE ? [] : design.sinksOf(design.netOf(driver));
}

/** Whether a gate may move, and its nets are ones whose delays we can foresee. */
export function isMovable(timer: Timer, gate: InstanceId): boolean {
  const { design } = timer;
  if (gate === NONE || !design.canMove(gate) || design.cellOf(gate).isMacro) return false;
  return dataPinsOf(timer, gate)
    .map((pin) => design.netOf(pin))
    .every((net) => net === NONE || (design.driverCountOf(net) === 1 && design.pinCountOf(net) <= MAX_NET_PINS));
}

/** The drivers with less than some slack, worst first, with those of one path in random order. */
export function lateDrivers(timer: Timer, belowSlackNs: number, random: Random): PinId[] {
  const { design, local } = timer;
  const late: { driver: PinId; slackNs: number }[] = [];
  for (let driver = 0 as PinId; driver < design.pinIdLimit; driver++) {
    if (local.driverOf(driver) !== driver) continue;
    const slackNs = local.slackNs(driver);
    // Slacks along one path differ by rounding, which single precision hides.
    if (slackNs < belowSlackNs && local.carriesData(driver)) late.push({ driver, slackNs: Math.fround(slackNs) });
  }
  return random
    .shuffle(late)
    .sort((a, b) => a.slackNs - b.slackNs)
    .map(({ driver }) => driver);
}

/** The pins before a driver on its worst path, nearest first: a sink and a driver for each of at most `nets` nets. */
export function pathBefore(timer: Timer, driver: PinId, nets = Infinity): PinId[] {
  const { design, local } = timer;
  const path: PinId[] = [];
  for (let pin = driver; path.length < 2 * nets && !design.isPort(pin); ) {
    const gate = design.instanceOf(pin);
    const arcs = local.arcsOf(gate).filter((arc) => arc.kind === "logic" && arc.to === design.indexOf(pin));
    const sink = worstOf(
      timer,
      arcs.map((arc) => design.pinOf(gate, arc.from)),
    );
    if (sink === NONE) break;
    pin = local.driverOf(sink);
    path.push(sink, pin);
  }
  return path;
}

/** The pins after a driver on its worst path, nearest first, up to the sink of at most the `nets`th net. */
export function pathAfter(timer: Timer, driver: PinId, nets = Infinity): PinId[] {
  const { design, local } = timer;
  const path: PinId[] = [];
  for (let sink = worstOf(timer, sinksBehind(timer, driver)); sink !== NONE; ) {
    if (path.push(sink) >= 2 * nets - 1 || design.isPort(sink)) break;
    const gate = design.instanceOf(sink);
    const arcs = local.arcsOf(gate).filter((arc) => arc.kind === "logic" && arc.from === design.indexOf(sink));
    const output = worstOf(
      timer,
      arcs.map((arc) => design.pinOf(gate, arc.to)),
    );
    if (output === NONE) break;
    path.push(output);
    sink = worstOf(timer, sinksBehind(timer, output));
  }
  return path;
}

/** The pin with the least slack, or `NONE` if none is constrained. */
export function worstOf({ local }: Timer, pins: readonly PinId[]): PinId {
  let worst: PinId = NONE;
  let leastNs = Infinity;
  for (const pin of pins) {
    const slackNs = local.slackNs(pin);
    if (slackNs < leastNs) [worst, leastNs] = [pin, slackNs];
  }
  return worst;
}
