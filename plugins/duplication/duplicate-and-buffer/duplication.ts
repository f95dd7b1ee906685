/** §IV: shares a gate's sinks between two copies, by where they lie and then by how critical they are. */
import type { WireRc } from "tauten/design";
import { centroidOf, distanceUm, type Point, type Rectangle, SteinerTree } from "tauten/physical";
import type { TreeSink } from "tauten/timing";
import { between, detourUm } from "../../kit/geometry.ts";
import { type LinearGate, penalizedDelayNs, wireDelayNs } from "../../kit/linear-gate.ts";
import { cluster } from "./k-means.ts";

/** The net at one input of the gate. Its point is its driver's. */
export interface Fanin extends Point {
  /** Around its other pins. */
  readonly box: Rectangle;
  readonly nsPerFf: number;
  /** The load of the gate's pin. */
  readonly pinFf: number;
  /** How much later it could come without delaying the gate. */
  readonly marginNs: number;
  /** The least slack of its other sinks. */
  readonly siblingSlackNs: number;
}

/** A placed gate. Its delay, like its sinks' required times, counts from its output's present arrival. */
export interface Gate extends Point {
  readonly drive: LinearGate;
  readonly fanins: readonly Fanin[];
}

/** Each rebalancing step tries this many sinks. */
const TRIALS = 3;
/** Beyond this many sinks, buffers decide the timing, and the bare net says too little to rebalance by. */
const MAX_REBALANCED_SINKS = 60;

/** The slack at a gate's output, by Elmore's delay on a Steiner tree without repeaters. */
function bareSlackNs(
  drive: LinearGate,
  at: Point,
  sinks: readonly TreeSink[],
  wire: WireRc,
  tree = new SteinerTree(),
): number {
  tree.clear();
  for (const { xUm, yUm } of [at, ...sinks]) tree.addTerminal(xUm, yUm);
  tree.build();
  const loadsFf = Array.from({ length: tree.nodeCount }, (_, node) => sinks[node - 1]?.loadFf ?? 0);
  const requiredNs = loadsFf.map((_, node) => sinks[node - 1]?.requiredNs ?? Infinity);
  for (let i = tree.nodeCount - 1; i > 0; i--) {
    const node = tree.order[i];
    const parent = tree.parent[node];
    const lengthUm = tree.distanceUm(node, parent);
    const wireNs = wireDelayNs(wire, lengthUm, loadsFf[node]);
    loadsFf[parent] += loadsFf[node] + lengthUm * wire.ffPerUm;
    requiredNs[parent] = Math.min(requiredNs[parent], requiredNs[node] - wireNs);
  }
  return requiredNs[0] - penalizedDelayNs(drive, loadsFf[0]);
}

/** Where the gate or a copy would stand, and the slack that it would have if its inputs came as they do now. */
export interface Placed extends Point {
  readonly slackNs: number;
  /** By fanin, if its pins differ from the gate's. */
  readonly pinsFf?: readonly number[];
}

/** The slack of the whole, once the fanins are charged for more pins and wire, which delay their other sinks too. */
export function slackWithFanins(gate: Gate, copies: readonly Placed[], wire: WireRc): number {
  let slackNs = gate.fanins.length > 0 ? Infinity : Math.min(...copies.map((copy) => copy.slackNs));
  for (const [index, fanin] of gate.fanins.entries()) {
    const loadFf = (copy: Point & Partial<Placed>): number =>
      (copy.pinsFf?.[index] ?? fanin.pinFf) + wire.ffPerUm * detourUm(fanin.box, copy);
    const loadNs = fanin.nsPerFf * copies.reduce((sum, copy) => sum + loadFf(copy), -loadFf(gate));
    const wireToNs = (to: Point): number => wireDelayNs(wire, distanceUm(fanin, to), fanin.pinFf);
    if (loadNs > 0) slackNs = Math.min(slackNs, fanin.siblingSlackNs - loadNs);
    for (const copy of copies)
      slackNs = Math.min(slackNs, copy.slackNs + fanin.marginNs - loadNs - wireToNs(copy) + wireToNs(gate));
  }
  return slackNs;
}

export interface Share extends Placed {
  /** The indices of its sinks. */
  readonly members: readonly number[];
}

/** Two copies, each midway between the centroid of the fanins and that of its own sinks. It takes two or more sinks. */
export function duplicate(gate: Gate, sinks: readonly TreeSink[], wire: WireRc): Share[] {
  const inputs = gate.fanins.length > 0 ? centroidOf(gate.fanins) : gate;
  const tree = new SteinerTree();
  function shareOf(members: readonly number[]): Share {
    const served = members.map((sink) => sinks[sink]);
    const { xUm, yUm } = between(inputs, centroidOf(served), 0.5);
    return { xUm, yUm, members, slackNs: bareSlackNs(gate.drive, { xUm, yUm }, served, wire, tree) };
  }

  /**
   * §IV-A: the more critical copy gives up a non-critical sink that lies near the other, if that raises the worse
   * slack.
   */
  function rebalanced(shares: readonly Share[]): Share[] | undefined {
    const [critical, other] = shares.toSorted((a, b) => a.slackNs - b.slackNs);
    const nsPerUm = gate.drive.nsPerFf * wire.ffPerUm;
    const suitability = (sink: number): number => sinks[sink].requiredNs - nsPerUm * distanceUm(sinks[sink], other);
    for (const sink of critical.members.length > 1
      ? critical.members.toSorted((a, b) => suitability(b) - suitability(a)).slice(0, TRIALS)
      : []) {
      const next = [critical.members.filter((member) => member !== sink), [...other.members, sink]].map(shareOf);
      if (next.every(({ slackNs }) => slackNs > critical.slackNs)) return next;
    }
    return undefined;
  }

  let shares = cluster(sinks, 2).map(shareOf);
  if (sinks.length > MAX_REBALANCED_SINKS) return shares;
  for (let next = rebalanced(shares); next !== undefined; next = rebalanced(shares)) shares = next;
  return shares;
}
