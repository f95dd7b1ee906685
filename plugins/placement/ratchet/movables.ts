import { type InstanceId, NONE, type Timer } from "tauten";
import type { Random } from "tauten/base";
import { dataPinsOf } from "../../kit/pin-timing.ts";
import { isMovable } from "../common/movable-gates.ts";

/** Gates are ranked to within this share of the critical range, so that one target gives different sets. */
const JITTER = 0.1;

export interface MovableOptions {
  readonly gates: number;
  readonly hops: number;
}

/**
 * The movable set (§3.1), most critical first. It grows from the target through the criticality adjacency network,
 * which joins gates that share a late net, and stays within `hops` nets of the target.
 */
export function selectMovables(
  timer: Timer,
  target: InstanceId,
  { gates, hops }: MovableOptions,
  belowSlackNs: number,
  random: Random,
): InstanceId[] {
  const { design, local } = timer;
  const movables: InstanceId[] = [];
  const seen = new Set<InstanceId>();
  const frontier = [{ gate: target, hop: 0, slackNs: 0 }];
  while (movables.length < gates && frontier.length > 0) {
    const [{ gate, hop }] = frontier.sort((a, b) => b.slackNs - a.slackNs).splice(-1);
    if (seen.has(gate)) continue;
    seen.add(gate);
    if (!isMovable(timer, gate)) continue;
    movables.push(gate);
    for (const pin of hop < hops ? dataPinsOf(timer, gate) : []) {
      const netSlackNs = local.slackNs(local.driverOf(pin));
      if (design.netOf(pin) === NONE || netSlackNs >= belowSlackNs) continue;
      for (const other of design.pinsOn(design.netOf(pin))) {
        // A sink with slack to spare still loads the net, so it ranks somewhere between its own slack and the net's.
        const spareNs = Math.min(local.slackNs(other), belowSlackNs) - netSlackNs;
        const slackNs = netSlackNs + random.fraction() * (spareNs + JITTER * (belowSlackNs - netSlackNs));
        frontier.push({ gate: design.instanceOf(other), hop: hop + 1, slackNs });
      }
    }
  }
  return movables;
}
