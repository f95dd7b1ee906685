import { FALL, type PinId, RISE, type Timer } from "tauten";
import type { Prices } from "tauten/optimize";

/** The paths from one driver to a window's root. Both are by the driver's edge. */
export interface Way {
  /** The longest delay, or −∞. */
  readonly delaysNs: number[];
  /** The part of the root's multipliers that passes it. */
  readonly lambdas: number[];
}

/** Follows the arcs of a window's inner drivers back from its root, which is the last of them. */
export function waysThrough({ design, local }: Timer, prices: Prices, inner: readonly PinId[]): Map<PinId, Way> {
  const root = inner[inner.length - 1];
  const ways = new Map([[root, { delaysNs: [0, 0], lambdas: [prices.lambda(root, RISE), prices.lambda(root, FALL)] }]]);
  for (let at = inner.length - 1; at >= 0; at--) {
    const driver = inner[at];
    const onward = ways.get(driver);
    if (onward === undefined) continue;
    const gate = design.instanceOf(driver);
    for (const arc of local.arcsOf(gate)) {
      if (arc.to !== design.indexOf(driver)) continue;
      const pin = design.pinOf(gate, arc.from);
      const way = ways.get(local.driverOf(pin)) ?? { delaysNs: [-Infinity, -Infinity], lambdas: [0, 0] };
      ways.set(local.driverOf(pin), way);
      for (let transition = 0; transition < 4; transition++) {
        if (arc.delayNs[transition] === undefined) continue;
        const [from, to] = [transition >> 1, transition & 1];
        const delayNs = local.wireDelayNs(pin, from) + local.arcDelayNs(gate, arc, transition) + onward.delaysNs[to];
        way.delaysNs[from] = Math.max(way.delaysNs[from], delayNs);
        way.lambdas[from] +=
          (onward.lambdas[to] * prices.arcLambda(gate, arc.index, transition)) / prices.lambda(driver, to) || 0;
      }
    }
  }
  return ways;
}

export function lambdaOf(way: Way | undefined): number {
  return way === undefined ? 0 : way.lambdas[RISE] + way.lambdas[FALL];
}
