/** The gates that get options, their nets, and their sizes as straight lines. */

import { type Cell, type InstanceId, type Limits, NONE, type PinId, type Timer } from "tauten";
import { LATE } from "tauten/design";
import { DELAY_PER_SLEW, meanSlewNs, modelDriver } from "tauten/timing";
import { fitLine, type LinearGate } from "../../kit/linear-gate.ts";
import { faninsOf, meanLoadFf } from "../../kit/pin-timing.ts";
import { inputsOf } from "../../kit/pins.ts";
import { otherSizesOf } from "../../kit/size-estimator.ts";

/** A size's delay, with what its slew costs the next gate, and the most that it may drive. */
export interface Fit extends LinearGate {
  readonly cell: Cell | undefined;
}

/** The loads at which a size is sampled, against the present one. */
const SAMPLES = [0.5, 1, 1.5];

/** The least-squares line of a cell's arc into `output` from `input`, around a load and at an input slew. */
export function fitArc(
  { local }: Timer,
  limits: Limits,
  cell: Cell,
  input: number,
  output: number,
  slewNs: number,
  loadFf: number,
): Fit {
  const arc = cell.arcs.find(({ from, to }) => from === input && to === output);
  const transitions = [0, 1, 2, 3].filter((transition) => arc?.delayNs[transition] !== undefined);
  const loadsFf = SAMPLES.map((share) => share * Math.max(loadFf, 1e-3));
  const [delaysNs, slewsNs] = (["gateDelayNs", "gateSlewNs"] as const).map((table) =>
    loadsFf.map((atFf) =>
      transitions.reduce(
        (sum, transition) =>
          sum + (arc ? local.model[table](arc, transition, slewNs, atFf, LATE) : 0) / transitions.length,
        0,
      ),
    ),
  );
  const totalsNs = delaysNs.map((delayNs, at) => delayNs + DELAY_PER_SLEW * slewsNs[at]);
  const slewLimitFf =
    loadsFf[1] + (limits.maxSlewNs(NONE, cell.pins[output]) - slewsNs[1]) / (fitLine(loadsFf, slewsNs).nsPerFf + 1e-30);
  return {
    cell,
    ...fitLine(loadsFf, totalsNs),
    maxLoadFf: Math.max(Math.min(limits.maxLoadFf(NONE, cell.pins[output]), slewLimitFf), 1e-3),
  };
}

/** A driver's present size and then, if `withOthers`, those that it may take, all along its most critical arc. */
export function fitsOf(timer: Timer, limits: Limits, driver: PinId, withOthers: boolean): Fit[] {
  const { design, local } = timer;
  const gate = design.instanceOf(driver);
  const arcs = gate === NONE ? [] : local.arcsOf(gate).filter(({ to }) => to === design.indexOf(driver));
  if (arcs.length === 0) {
    const { nsPerFf, maxLoadFf } = modelDriver(driver, local, limits);
    return [{ cell: gate === NONE ? undefined : design.cellOf(gate), intrinsicNs: 0, nsPerFf, maxLoadFf }];
  }
  const slackAt = (input: number): number => local.slackNs(design.pinOf(gate, input));
  const { from, to } = arcs.reduce((worst, arc) => (slackAt(arc.from) < slackAt(worst.from) ? arc : worst));
  const present = design.cellOf(gate);
  const others = withOthers ? otherSizesOf(design, gate) : [];
  const slewNs = meanSlewNs(local, design.pinOf(gate, from));
  return [present, ...others].map((cell) => fitArc(timer, limits, cell, from, to, slewNs, meanLoadFf(local, driver)));
}

export interface GateNet {
  readonly driver: PinId;
  /** The position of its gate among those with options, or −1. Likewise for each sink. */
  readonly set: number;
  readonly sinks: readonly PinId[];
  readonly sinkSets: readonly number[];
}

/** One driver for each gate among them: the first. */
export function gateDrivers({ design }: Timer, drivers: readonly PinId[]): PinId[] {
  const seen = new Set<InstanceId>([NONE]);
  return drivers.filter(
    (driver) =>
      !seen.has(design.instanceOf(driver)) && design.netOf(driver) !== NONE && seen.add(design.instanceOf(driver)),
  );
}

/** The nets of some gates' drivers, in that order, and then the other data nets at their inputs. */
export function netsAround({ design, local }: Timer, drivers: readonly PinId[]): GateNet[] {
  const sets = new Map(drivers.map((driver, set) => [design.instanceOf(driver), set]));
  const all = new Set(drivers);
  for (const gate of sets.keys()) {
    for (const pin of inputsOf(design, gate)) if (local.carriesData(pin)) all.add(local.driverOf(pin));
  }
  return Array.from(all, (driver, at) => {
    const sinks = design.sinksOf(design.netOf(driver));
    return {
      driver,
      set: at < drivers.length ? at : -1,
      sinks,
      sinkSets: sinks.map((sink) => sets.get(design.instanceOf(sink)) ?? -1),
    };
  });
}

/** Batches of drivers in which each comes after its fanins, and mostly soon after, so that a batch is a few whole cones. */
export function conesOf(timer: Timer, drivers: readonly PinId[], size: number): PinId[][] {
  const { design } = timer;
  const waiting = new Set(drivers);
  const order: PinId[] = [];
  for (const end of drivers.toReversed()) {
    const stack = waiting.delete(end) ? [end] : [];
    while (stack.length > 0) {
      const driver = stack[stack.length - 1];
      const fanins = design.cellOf(design.instanceOf(driver)).isCombinational ? faninsOf(timer, driver) : [];
      const next = fanins.find((fanin) => waiting.delete(fanin));
      if (next === undefined) order.push(stack.pop() as PinId);
      else stack.push(next);
    }
  }
  return Array.from({ length: Math.ceil(order.length / size) }, (_, batch) =>
    order.slice(batch * size, (batch + 1) * size),
  );
}
