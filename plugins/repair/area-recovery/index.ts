import {
  definePlugin,
  defineTransform,
  NONE,
  type PinId,
  passesOption,
  repeatPasses,
  sweepTogether,
  Type,
} from "tauten";
import { gateEndingAt } from "../common/gates.ts";
import { SizeEstimator } from "../common/resize.ts";

const areaRecovery = defineTransform({
  name: "area-recovery",
  summary: "Shrinks the gates that have slack to spare, all at once, and undoes only those that hurt.",
  needs: ["clock", "sizes"],
  options: Type.Object({ passes: passesOption(3) }),
  run(context, { passes }) {
    const { design, timer } = context;
    const estimator = new SizeEstimator(context);

    /** Each gate is judged with the arrivals that the shrinking of those before it has left. */
    function shrink(driver: PinId): boolean {
      const instance = gateEndingAt(timer, driver);
      if (instance === NONE) return false;
      const present = design.cellOf(instance);
      const smaller = estimator.alternatives(instance).filter((cell) => cell.areaUm2 < present.areaUm2);
      if (smaller.length === 0) return false;
      const leastSlackNs = Math.min(estimator.slackNs(instance, present), 0);
      const cell = smaller.find(
        (size) => estimator.slackNs(instance, size) >= leastSlackNs && estimator.keepsLimits(instance, size),
      );
      return cell !== undefined && estimator.apply(instance, cell);
    }

    return repeatPasses(context, passes, (tally) => sweepTogether(context, shrink, tally));
  },
});

export default definePlugin({ name: "area-recovery", transforms: [areaRecovery] });
