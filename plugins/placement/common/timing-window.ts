/** The part of the timing graph that moving some gates disturbs, with the timer's values on its boundary. */

import { FALL, type InstanceId, NONE, type PinId, RISE, type Timer } from "tauten";
import { byLevel, dataPinsOf } from "../../kit/pin-timing.ts";
import { fanoutOf } from "../../kit/pins.ts";

/** A way into the window: one transition of an arc whose input lies outside it. */
export interface Entry {
  /** `4 * arc.index + transition`, so its lowest bit is the edge at the driver. */
  readonly slot: number;
  readonly startNs: number;
}

/** A way from a net, through one transition of an arc at a sink, to a later net of the window. */
export interface Link {
  readonly sink: PinId;
  readonly edge: number;
  /** The later net's index. */
  readonly to: number;
  readonly slot: number;
  readonly arcDelayNs: number;
}

/** A way out of the window: a sink's own checks, and its arcs to nets outside. */
export interface Exit {
  readonly sink: PinId;
  readonly edge: number;
  readonly requiredNs: number;
}

export interface WindowNet {
  readonly driver: PinId;
  /** Whether a movable gate has a pin on it. The others only carry paths that leave the gates and come back. */
  readonly isDisturbed: boolean;
  /** By edge: the latest arrival at the driver from outside the window. */
  readonly entryNs: readonly number[];
  readonly entries: readonly Entry[];
  readonly links: readonly Link[];
  readonly exits: readonly Exit[];
}

/** The search for paths that come back looks at no more nets than this, and four for each disturbed one. */
const SEARCHED_NETS = 256;

/**
 * The nets at `gates`, and those between them with less slack than `belowSlackNs`, each after those that feed it.
 * `timer.local` must be exact.
 */
export function timingWindow(timer: Timer, gates: readonly InstanceId[], belowSlackNs: number): WindowNet[] {
  const { local } = timer;
  const disturbed = new Set(gates.flatMap((gate) => dataPinsOf(timer, gate).map((pin) => local.driverOf(pin))));
  const drivers = withPathsBetween(timer, disturbed, belowSlackNs);
  const indices = new Map(drivers.map((driver, index) => [driver, index]));
  return drivers.map((driver) => {
    const { entryNs, entries } = entriesOf(timer, driver, indices);
    const { links, exits } = linksAndExitsOf(timer, driver, indices);
    return { driver, isDisturbed: disturbed.has(driver), entryNs, entries, links, exits };
  });
}

/** Frozen times would be wrong on a path that leaves the window and comes back, so its nets join the window. */
function withPathsBetween(timer: Timer, disturbed: ReadonlySet<PinId>, belowSlackNs: number): PinId[] {
  const { design, local } = timer;
  const lastLevel = Math.max(...[...disturbed].map((driver) => local.levelOf(driver)));
  const fanouts = new Map<PinId, PinId[]>([...disturbed].map((driver) => [driver, []]));
  for (const [driver, fanout] of fanouts) {
    for (const sink of fanoutOf(design, driver)) {
      if (design.isPort(sink) || !(local.slackNs(sink) < belowSlackNs)) continue;
      const instance = design.instanceOf(sink);
      for (const arc of local.arcsOf(instance)) {
        if (arc.from !== design.indexOf(sink) || arc.kind !== "logic") continue;
        const next = design.pinOf(instance, arc.to);
        fanout.push(next);
        const isAhead = local.driverOf(next) === next && local.levelOf(next) < lastLevel;
        if (isAhead && !fanouts.has(next) && fanouts.size < SEARCHED_NETS + 4 * disturbed.size) fanouts.set(next, []);
      }
    }
  }
  const ordered = byLevel(timer, fanouts.keys());
  const kept = new Set(disturbed);
  for (const driver of ordered.toReversed()) if (fanouts.get(driver)?.some((next) => kept.has(next))) kept.add(driver);
  return ordered.filter((driver) => kept.has(driver));
}

function entriesOf(
  { design, local }: Timer,
  driver: PinId,
  indices: ReadonlyMap<PinId, number>,
): Pick<WindowNet, "entryNs" | "entries"> {
  if (design.isPort(driver)) return { entryNs: [RISE, FALL].map((edge) => local.arrivalNs(driver, edge)), entries: [] };
  const instance = design.instanceOf(driver);
  const entryNs = [-Infinity, -Infinity];
  const entries: Entry[] = [];
  for (const arc of local.arcsOf(instance)) {
    if (arc.to !== design.indexOf(driver)) continue;
    if (arc.kind === "logic" && indices.has(local.driverOf(design.pinOf(instance, arc.from)))) continue;
    for (let transition = 0; transition < 4; transition++) {
      const startNs = local.arcStartNs(instance, arc, transition);
      if (arc.delayNs[transition] === undefined || startNs === -Infinity) continue;
      entries.push({ slot: 4 * arc.index + transition, startNs });
      const edge = transition & 1;
      entryNs[edge] = Math.max(entryNs[edge], startNs + local.arcDelayNs(instance, arc, transition));
    }
  }
  return { entryNs, entries };
}

function linksAndExitsOf(
  timer: Timer,
  driver: PinId,
  indices: ReadonlyMap<PinId, number>,
): Pick<WindowNet, "links" | "exits"> {
  const { design, local } = timer;
  const links: Link[] = [];
  const exits: Exit[] = [];
  for (const sink of fanoutOf(design, driver)) {
    const instance = design.instanceOf(sink);
    const arcs = instance === NONE ? [] : local.arcsOf(instance);
    for (let edge = RISE; edge <= FALL; edge++) {
      let slackNs = local.endpointSlackNs(sink, edge);
      for (const arc of arcs) {
        if (arc.from !== design.indexOf(sink)) continue;
        const to = indices.get(design.pinOf(instance, arc.to));
        for (let transition = 2 * edge; transition < 2 * edge + 2; transition++) {
          const arcSlackNs = local.arcSlackNs(instance, arc, transition);
          if (arcSlackNs === Infinity) continue;
          const arcDelayNs = local.arcDelayNs(instance, arc, transition);
          if (to === undefined) slackNs = Math.min(slackNs, arcSlackNs);
          else links.push({ sink, edge, to, slot: 4 * arc.index + transition, arcDelayNs });
        }
      }
      if (slackNs < Infinity) exits.push({ sink, edge, requiredNs: local.arrivalNs(sink, edge) + slackNs });
    }
  }
  return { links, exits };
}
