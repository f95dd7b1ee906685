/** The legaliser's cost (§V-A): mostly the slowest path through a cell, and a little its wires. */
import { LUT } from "../common/layout.ts";
import { crossingFactor, isRouted } from "../common/net-boxes.ts";
import { distanceTo, type Region, regionAround } from "../common/region.ts";
import type { RippleRules } from "../common/ripple.ts";
import type { Timing } from "../common/timing.ts";
declare const P: any;

const TIMING_SHARE = 0.95;
/** A path counts if it is within this share of the period. */
const NEAR_CRITICAL = 0.4;

/** It holds for as long as `timing` does. */
export function rippleRules(timing: Timing): RippleRules {
  const { layout } = timing;
  const netsByNode = new Map<number, { region: Region; factor: number }[]>();

  /** The nets of a node, without it. */
  function netsOf(node: number): { region: Region; factor: number }[] {
    const drivers = new Set([node, ...layout.inputsOf(node).map((edge) => layout.source[edge])]);
    return [...drivers].flatMap((net) => {
      const others = [net, ...layout.sinksOf(net).map((edge) => layout.nodeOf(edge))].filter((other) => other !== node);
      if (others.length === 0 || !isRouted(layout, net)) return [];
      return { region: regionAround(others.map((other) => layout.spotOf(other))), factor: crossingFactor(others.length + 1) };
    });
  }

  function costAt(node: number, x: number, y: number): number {
    const [readyNs, tailNs] = [timing.readyAtNs(node, x, y), timing.tailAtNs(node, x, y)];
    const pathNs = layout.kind[node] === LUT ? readyNs + tailNs : Math.max(readyNs + timing.afterNs(node), timing.arrivalNs[node] + tailNs);
    // In tiles, like the wire.
    let timingCost = pathNs >= (1 - NEAR_CRITICAL) * timing.periodNs ? (pathNs / layout.tileNs) ** 2 : 0;
    if (P.rx) timingCost = P.rw * Math.exp(P.rx * (pathNs / timing.periodNs - 1));
    if (!netsByNode.has(node)) netsByNode.set(node, netsOf(node));
    let wireCost = 0;
    for (const { region, factor } of netsByNode.get(node) ?? []) wireCost += factor * distanceTo(region, x, y);
    return TIMING_SHARE * timingCost + (1 - TIMING_SHARE) * wireCost;
  }

  return {
    gainOf: (node, tile) =>
      costAt(node, layout.x[node], layout.y[node]) - costAt(node, tile % layout.width, Math.floor(tile / layout.width)),
    merges: true,
    lookahead: P.look ?? 0,
  };
}
