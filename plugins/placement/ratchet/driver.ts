import type { InstanceId, Stats, TransformContext } from "tauten";
import { criticalSlackNs, repeatPasses } from "tauten/optimize";
import { lateDrivers } from "../../kit/worst-paths.ts";
import { isMovable } from "../common/movable-gates.ts";
import type { RatchetOptions } from "./options.ts";
import { Ratchet } from "./ratchet.ts";

/** The driver (§2): each pass aims the transform at the most critical gates, but for those that it has just moved. */
export async function ratchetCriticalGates(context: TransformContext, options: RatchetOptions): Promise<Stats> {
  const { design, timer, random } = context;
  const ratchet = new Ratchet(context, options);
  const stats = await repeatPasses(context, options.passes, async (tally, proceed) => {
    timer.update();
    const targets = lateDrivers(timer, criticalSlackNs(timer, options.epsilon), random)
      .map((driver) => design.instanceOf(driver))
      .filter((gate) => isMovable(timer, gate))
      .slice(0, options.targets);
    const visited = new Set<InstanceId>();
    for (const [index, target] of targets.entries()) {
      if (!(await proceed(index / targets.length)) || timer.worstSlackNs >= 0) return;
      if (visited.has(target)) continue;
      const { gates, isKept } = ratchet.improveAround(target);
      for (const gate of gates) visited.add(gate);
      tally.tried++;
      tally.kept += Number(isKept);
    }
  });
  return { ...stats, ...ratchet.work };
}
