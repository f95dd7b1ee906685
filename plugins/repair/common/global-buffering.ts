import type { Stats, TransformContext } from "tauten";
import { treeAt } from "tauten/design";
import { criticalDrivers, criticalSlackNs, repeatPasses } from "tauten/optimize";
import type { Shape } from "./shapes.ts";
import { slackCostModel } from "./slack-costs.ts";
import { TreeBuilder } from "./tree-builder.ts";

/** An average cell must gain its net this share of the period to be worth adding. */
export const CELL_WORTH = 0.001;

/**
 * Global fanout optimisation (Hoover et al.; Touati): rebuilds the critical trees from the outputs back to the inputs,
 * each for the best required time at its driver's input, and with the required times that the earlier ones have left.
 */
export function bufferCriticalTrees(
  context: TransformContext,
  shapesFor: (builder: TreeBuilder) => readonly Shape[],
  { epsilon, passes }: { readonly epsilon: number; readonly passes: number },
): Promise<Stats> {
  const { design, timer, judge } = context;
  const builder = new TreeBuilder(context);
  const shapes = shapesFor(builder);
  return repeatPasses(context, passes, async (tally, proceed) => {
    const drivers = criticalDrivers(timer, epsilon, context.random).reverse();
    const thresholdNs = criticalSlackNs(timer, epsilon);
    const costs = slackCostModel(context, CELL_WORTH);
    for (const [index, driver] of drivers.entries()) {
      if (!(await proceed(index / drivers.length))) return;
      const tree = design.hasPin(driver) ? treeAt(design, driver) : undefined;
      if (tree === undefined || timer.slackNs(driver) >= thresholdNs) continue;
      tally.tried++;
      if (judge.attempt(() => builder.improve(tree, shapes, costs, "pareto"))) tally.kept++;
    }
  });
}
