import type { PinId, Timer } from "tauten";
import type { Random } from "tauten/base";
import { lateDrivers, pathAfter, pathBefore } from "../../kit/worst-paths.ts";

/**
 * The drivers and sinks of the `count` most critical paths, each path in its order. A path counts only if it has a
 * driver that those before it lack: in a reconvergent circuit, there are very many others, and they add no cell to
 * move.
 */
export function pinsOfCriticalPaths(timer: Timer, count: number, belowSlackNs: number, random: Random): Set<PinId> {
  const pins = new Set<PinId>();
  let found = 0;
  for (const driver of lateDrivers(timer, belowSlackNs, random)) {
    if (pins.has(driver)) continue;
    if (found++ === count) break;
    for (const pin of [...pathBefore(timer, driver).reverse(), driver, ...pathAfter(timer, driver)]) pins.add(pin);
  }
  return pins;
}
