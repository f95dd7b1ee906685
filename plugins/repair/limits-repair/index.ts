import { definePlugin, defineTransform, Limits, type PinId, Type } from "tauten";
import { rootOf, treeAt } from "tauten/design";
import { passesOption, repeatPasses } from "tauten/optimize";
import { SizeEstimator } from "../../kit/size-estimator.ts";
import { presentShape, steinerShape } from "../common/shapes.ts";
import { slackCostModel } from "../common/slack-costs.ts";
import { TreeBuilder } from "../common/tree-builder.ts";

/** The area weight is high here: an average cell is worth this share of the period. */
const CELL_WORTH = 0.002;

const limitsRepair = defineTransform({
  name: "limits-repair",
  summary: "Brings nets within their slew, capacitance and fanout limits, by upsizing their drivers or buffering them.",
  needs: ["placement", "repeaters"],
  improves: ["violations"],
  options: Type.Object({ passes: passesOption(5) }),
  run(context, { passes }) {
    const { design, timer, judge } = context;
    const { local } = timer;
    const limits = context.get(Limits);
    const estimator = new SizeEstimator(context);
    const builder = new TreeBuilder(context);

    /** The smallest size that cures the net, unless it costs more than a buffer would, or slack that is not there. */
    function upsize(driver: PinId): boolean {
      if (design.isPort(driver)) return false;
      const instance = design.instanceOf(driver);
      const present = design.cellOf(instance);
      const cell = estimator.alternatives(instance).find((size) => estimator.excess(instance, size) === 0);
      if (cell === undefined || estimator.slackNs(instance, cell) < Math.min(0, estimator.slackNs(instance, present)))
        return false;
      const canBuffer = treeAt(design, rootOf(design, driver)) !== undefined;
      return (
        (!canBuffer || cell.areaUm2 - present.areaUm2 <= 2 * design.library.repeaters[0].areaUm2) &&
        estimator.apply(instance, cell)
      );
    }

    return repeatPasses(context, passes, (tally) => {
      timer.update();
      const costs = slackCostModel(context, CELL_WORTH);
      const rebuffer = (driver: PinId): boolean => {
        const tree = treeAt(design, rootOf(design, driver));
        return tree !== undefined && builder.improve(tree, [presentShape, steinerShape], costs, "hull");
      };
      // Drivers come before their sinks, since a better slew at a gate's input may cure its output too.
      for (const driver of timer.topologicalOrder(context.random)) {
        if (!local.refreshDriver(driver) || limits.excessOf(driver) <= 0) continue;
        tally.tried++;
        if (judge.propose(() => upsize(driver)) || judge.propose(() => rebuffer(driver))) tally.kept++;
      }
    });
  },
});

export default definePlugin({ name: "limits-repair", transforms: [limitsRepair] });
