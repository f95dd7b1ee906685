/** Ways to shape a tree before repeaters are chosen for it. */

import { type Design, FALL, type PinId, RISE } from "tauten";
import { clamp } from "tauten/base";
import type { RepeaterTree } from "tauten/design";
import { pointOf } from "tauten/physical";
import type { Sink } from "./sinks.ts";
import type { Topology } from "./topology.ts";

export interface ShapeInput {
  readonly design: Design;
  readonly tree: RepeaterTree;
  readonly sinks: readonly Sink[];
  /** The length of wire that costs as much as delaying all the sinks by one repeater. */
  readonly stageWorthUm: number;
}

/** Joins every sink to the node `from`. False if the shape has nothing to offer for this tree. */
export type Shape = (topology: Topology, from: number, input: ShapeInput) => boolean;

/** The shortest wire. It suits sinks that are about equally critical. */
export const steinerShape: Shape = (topology, from, { sinks }) => {
  topology.connect(from, sinks, [...sinks.keys()]);
  return true;
};

/** The tree as it is, so that it can be improved a repeater at a time. */
export const presentShape: Shape = (topology, from, { design, tree }) => {
  if (tree.repeaters.length === 0) return false;
  const sinkOfLeaf = new Map(tree.leaves.map((leaf, sink) => [leaf, sink]));
  const stages = [{ node: from, driver: tree.root }];
  for (const { node, driver } of stages) {
    const pins = design.sinksOf(design.netOf(driver));
    const points = pins.map((pin) => pointOf(design, pin));
    const ends = topology.connect(
      node,
      points,
      pins.map((pin: PinId) => sinkOfLeaf.get(pin) ?? -1),
    );
    for (const [i, pin] of pins.entries())
      if (!sinkOfLeaf.has(pin)) stages.push({ node: ends[i], driver: design.outputOf(design.instanceOf(pin)) });
  }
  return true;
};

const MAX_MERGED_SINKS = 1000;
/** A branch delays what passes it by about this share of a repeater. */
const BRANCH_DELAY = 0.5;
/** Merging opposite polarities costs this share of the half-perimeter of all the sinks. */
const MIXING_SHARE = 0.25;

/**
 * Merges the two cheapest branches again and again, as Huffman's code does. A merge costs the wire between them, plus
 * the delay that one more branch point puts on their λ. So non-critical sinks merge by distance, and critical ones join
 * last, near the driver. Sinks of one polarity merge more cheaply, since they can share an inverter.
 */
export const urgencyShape: Shape = (topology, from, { sinks, stageWorthUm }) => {
  const count = sinks.length;
  if (count < 3 || count > MAX_MERGED_SINKS) return false;
  const xUm = sinks.map((sink) => sink.xUm);
  const yUm = sinks.map((sink) => sink.yUm);
  const totalLambda = sinks.reduce((sum, { lambda }) => sum + lambda[RISE] + lambda[FALL], 1e-30);
  const criticalityUm = sinks.map(
    ({ lambda }) => (BRANCH_DELAY * stageWorthUm * (lambda[RISE] + lambda[FALL])) / totalLambda,
  );
  const polarities = sinks.map((sink): number => (sink.isInverted ? 2 : 1));
  const mixingUm = (Math.max(...xUm) - Math.min(...xUm) + Math.max(...yUm) - Math.min(...yUm)) * MIXING_SHARE;
  const children: number[][] = [];
  const active = [...sinks.keys()];
  const partner: number[] = [];
  const partnerCost: number[] = [];
  const costOf = (a: number, b: number): number =>
    Math.abs(xUm[a] - xUm[b]) +
    Math.abs(yUm[a] - yUm[b]) +
    criticalityUm[a] +
    criticalityUm[b] +
    (polarities[a] & polarities[b] ? 0 : mixingUm);
  const findPartner = (a: number): void => {
    partnerCost[a] = Infinity;
    for (const b of active) {
      if (b === a || costOf(a, b) >= partnerCost[a]) continue;
      partner[a] = b;
      partnerCost[a] = costOf(a, b);
    }
  };

  for (const branch of active) findPartner(branch);
  while (active.length > 1) {
    const a = active.reduce((best, other) => (partnerCost[other] < partnerCost[best] ? other : best));
    const b = partner[a];
    // A partner that has been merged away leaves a cost that is only a lower bound.
    if (!active.includes(b)) {
      findPartner(a);
      continue;
    }
    const merged = xUm.push(clamp(topology.xUm[from], Math.min(xUm[a], xUm[b]), Math.max(xUm[a], xUm[b]))) - 1;
    yUm.push(clamp(topology.yUm[from], Math.min(yUm[a], yUm[b]), Math.max(yUm[a], yUm[b])));
    criticalityUm.push(criticalityUm[a] + criticalityUm[b]);
    polarities.push(polarities[a] | polarities[b]);
    children[merged - count] = [a, b];
    active[active.indexOf(a)] = merged;
    active.splice(active.indexOf(b), 1);
    findPartner(merged);
  }

  const pending = [{ node: from, branch: active[0] }];
  for (const { node, branch } of pending) {
    const end = topology.extend(node, xUm[branch], yUm[branch], branch < count ? branch : -1);
    if (branch >= count) for (const child of children[branch - count]) pending.push({ node: end, branch: child });
  }
  return true;
};
