/** Walks along the worst path through a pin. They read `timer.local`, which must be exact. */

import { NONE, type PinId, type Timer } from "tauten";
import type { Random } from "tauten/base";
import type { TimingPath } from "tauten/timing";
import { fanoutOf } from "./pins.ts";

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

/** The input by which the worst path enters a driver's gate, or `NONE` where paths start. */
export function worstInputOf(timer: Timer, driver: PinId): PinId {
  return worstAcross(timer, driver, "to", "from");
}

/** The output by which the worst path leaves a sink's gate, or `NONE` where paths end. */
export function worstOutputOf(timer: Timer, sink: PinId): PinId {
  return worstAcross(timer, sink, "from", "to");
}

export function worstSinkOf(timer: Timer, driver: PinId): PinId {
  return worstOf(timer, fanoutOf(timer.design, driver));
}

/** The worst of the pins at the far ends of the combinational arcs at a pin. */
function worstAcross(timer: Timer, pin: PinId, near: "from" | "to", far: "from" | "to"): PinId {
  const { design, local } = timer;
  if (pin === NONE || design.isPort(pin)) return NONE;
  const gate = design.instanceOf(pin);
  const arcs = local.arcsOf(gate).filter((arc) => arc.kind === "logic" && arc[near] === design.indexOf(pin));
  return worstOf(
    timer,
    arcs.map((arc) => design.pinOf(gate, arc[far])),
  );
}

/** The pins before a driver on its worst path, nearest first: a sink and a driver for each of at most `nets` nets. */
export function pathBefore(timer: Timer, driver: PinId, nets = Infinity): PinId[] {
  const path: PinId[] = [];
  while (path.length < 2 * nets) {
    const sink = worstInputOf(timer, path.at(-1) ?? driver);
    if (sink === NONE) break;
    path.push(sink, timer.local.driverOf(sink));
  }
  return path;
}

/** The pins after a driver on its worst path, nearest first, up to the sink of at most the `nets`th net. */
export function pathAfter(timer: Timer, driver: PinId, nets = Infinity): PinId[] {
  const path: PinId[] = [];
  for (let sink = worstSinkOf(timer, driver); sink !== NONE; ) {
    if (path.push(sink) >= 2 * nets - 1) break;
    const output = worstOutputOf(timer, sink);
    if (output === NONE) break;
    path.push(output);
    sink = worstSinkOf(timer, output);
  }
  return path;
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

/**
 * The drivers of data on a path, each with the input by which the path enters its gate. An output that the path only
 * passes on its way to another of the same cell, as in some adders, is left out.
 */
export function hopsOf({ design, local }: Timer, { points }: TimingPath): { driver: PinId; input: PinId }[] {
  const hops: { driver: PinId; input: PinId }[] = [];
  let input: PinId = NONE;
  for (const [index, { pin }] of points.entries()) {
    if (!design.drives(pin)) input = pin;
    else if (local.carriesData(pin) && !design.drives(points[index + 1]?.pin ?? pin)) hops.push({ driver: pin, input });
  }
  return hops;
}
