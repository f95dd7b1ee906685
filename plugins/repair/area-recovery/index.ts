import { definePlugin, defineTransform, NONE, type PinId, Type } from "tauten";
import { passesOption, repeatPasses, sweepTogether } from "tauten/optimize";
import { SizeEstimator } from "../../kit/size-estimator.ts";
import { gateEndingAt } from "../common/gates.ts";

const areaRecovery = defineTransform({
  name: "area-recovery",
  summary: "Shrinks the gates that have slack to spare, all at once, and undoes only those that hurt.",
  needs: ["clock", "sizes"],
  options: Type.Object({
    of: Type.Enum(["area", "leakage"], {
      default: "area",
      description: "What to recover. Less leakage may mean a higher threshold voltage.",
    }),
    passes: passesOption(3),
  }),
  run(context, { of, passes }) {
    const key = of === "area" ? "areaUm2" : "leakageUw";
    const { design, timer } = context;
    const estimator = new SizeEstimator(context);

    /** Each gate is judged with the arrivals that the shrinking of those before it has left. */
    function shrink(driver: PinId): boolean {
      const instance = gateEndingAt(timer, driver);
      if (instance === NONE) return false;
      const present = design.cellOf(instance);
      const smaller = estimator
        .alternatives(instance)
        .filter((cell) => cell[key] < present[key] && cell.areaUm2 <= present.areaUm2)
        .sort((a, b) => a[key] - b[key] || a.leakageUw - b.leakageUw);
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
