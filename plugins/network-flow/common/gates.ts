/** The gates that get options, their nets, and their sizes as straight lines. */
import { type Cell, FALL, type InstanceId, type Limits, NONE, type PinId, RISE, type Timer } from "tauten";
import { LATE } from "tauten/design";
import { DELAY_PER_SLEW, meanSlewNs, modelDriver } from "tauten/timing";

/** A size's delay, with what its slew costs the next gate, and the most that it may drive. */
export interface Fit {
  readonly cell: Cell | undefined;
  readonly intrinsicNs: number;
  readonly nsPerFf: number;
  readonly maxLoadFf: number;
}

/** The loads at which a size is sampled, against the present one. */
const SAMPLES = [0.5, 1, 1.5];

export function delayOf({ intrinsicNs, nsPerFf }: Fit, loadFf: number): number {
  return intrinsicNs + nsPerFf * loadFf;
}

export function loadOf({ local }: Timer, driver: PinId): number {
  return (local.loadFf(driver, RISE) + local.loadFf(driver, FALL)) / 2;
}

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
  // For three evenly spaced samples, the best line has their mean and the slope between the outer two.
  const slopeOf = (values: number[]): number => Math.max((values[2] - values[0]) / (loadsFf[2] - loadsFf[0]), 0);
  const totalsNs = delaysNs.map((delayNs, at) => delayNs + DELAY_PER_SLEW * slewsNs[at]);
  const slewLimitFf =
    loadsFf[1] + (limits.maxSlewNs(NONE, cell.pins[output]) - slewsNs[1]) / (slopeOf(slewsNs) + 1e-30);
  return {
    cell,
    intrinsicNs: (totalsNs[0] + totalsNs[1] + totalsNs[2]) / 3 - slopeOf(totalsNs) * loadsFf[1],
    nsPerFf: slopeOf(totalsNs),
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
  const others =
    withOthers && design.canResize(gate) ? design.library.sizesOf(present).filter((cell) => cell !== present) : [];
  const slewNs = meanSlewNs(local, design.pinOf(gate, from));
  return [present, ...others].map((cell) => fitArc(timer, limits, cell, from, to, slewNs, loadOf(timer, driver)));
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
    for (let input = 0; input < design.cellOf(gate).inputCount; input++)
      if (local.carriesData(design.pinOf(gate, input))) all.add(local.driverOf(design.pinOf(gate, input)));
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
export function conesOf({ design, local }: Timer, drivers: readonly PinId[], size: number): PinId[][] {
  const waiting = new Set(drivers);
  const order: PinId[] = [];
  for (const end of drivers.toReversed()) {
    const stack = waiting.delete(end) ? [end] : [];
    while (stack.length > 0) {
      const gate = design.instanceOf(stack[stack.length - 1]);
      const { inputCount, isCombinational } = design.cellOf(gate);
      const fanins = Array.from({ length: isCombinational ? inputCount : 0 }, (_, input) =>
        local.driverOf(design.pinOf(gate, input)),
      );
      const next = fanins.find((fanin) => waiting.delete(fanin));
      if (next === undefined) order.push(stack.pop() as PinId);
      else stack.push(next);
    }
  }
  return Array.from({ length: Math.ceil(order.length / size) }, (_, batch) =>
    order.slice(batch * size, (batch + 1) * size),
  );
}
