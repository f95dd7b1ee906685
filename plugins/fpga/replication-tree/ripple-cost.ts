/** The legaliser's cost (§V-A): mostly the slowest path through a cell, and a little its wires. */
import { LUT } from "../common/layout.ts";
import { boxWithout, type NetBox } from "../common/net-boxes.ts";
import { distanceTo } from "../common/region.ts";
import type { RippleRules } from "../common/ripple.ts";
import type { Timing } from "../common/timing.ts";

const TIMING_SHARE = 0.95;
/** A path counts if it is within this share of the period. */
const NEAR_CRITICAL = 0.4;

/** It holds for as long as `timing` does. */
export function rippleRules(timing: Timing): RippleRules {
  const { layout } = timing;
  const known = new Map<number, { tile: number; cost: number; boxes: NetBox[] }>();

  function costAt(node: number, boxes: readonly NetBox[], x: number, y: number): number {
    const readyNs = timing.readyAtNs(node, x, y);
    const tailNs = timing.tailAtNs(node, x, y);
    const pathNs =
      layout.kind[node] === LUT
        ? readyNs + tailNs
        : Math.max(readyNs + timing.afterNs(node), timing.arrivalNs[node] + tailNs);
    // In tiles, like the wire.
    const timingCost = pathNs >= (1 - NEAR_CRITICAL) * timing.periodNs ? (pathNs / layout.tileNs) ** 2 : 0;
    let wireCost = 0;
    for (const box of boxes) wireCost += box.factor * distanceTo(box, x, y);
    return TIMING_SHARE * timingCost + (1 - TIMING_SHARE) * wireCost;
  }

  function gainOf(node: number, tile: number): number {
    let home = known.get(node);
    if (home?.tile !== layout.tileOf(node)) {
      const nets = [node, ...layout.driversOf(node).filter((net) => net !== node)];
      const boxes = nets.map((net) => boxWithout(layout, net, node)).filter((box) => box !== undefined);
      home = { tile: layout.tileOf(node), cost: costAt(node, boxes, layout.x[node], layout.y[node]), boxes };
      known.set(node, home);
    }
    return home.cost - costAt(node, home.boxes, tile % layout.width, Math.floor(tile / layout.width));
  }

  return { gainOf, merges: true, lookahead: 0 };
}
