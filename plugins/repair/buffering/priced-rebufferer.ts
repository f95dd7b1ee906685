import { Design, type PinId, type Services, Timer } from "tauten";
import { type RepeaterTree, treeAt } from "tauten/design";
import { Prices, type Rebufferer } from "tauten/optimize";
import type { TreePlan } from "tauten/physical";
import type { LinearDriver, TreeSink } from "tauten/timing";
import { CELL_WORTH } from "../common/global-buffering.ts";
import { presentShape, steinerShape, urgencyShape } from "../common/shapes.ts";
import { slackCostModel } from "../common/slack-costs.ts";
import { TreeBuilder } from "../common/tree-builder.ts";

const SHAPES = [presentShape, steinerShape, urgencyShape];

/** Rebuilds a driver's tree for the least Σ λ·delay plus weighted area. It also plans trees for slack. */
export class PricedRebufferer implements Rebufferer {
  private readonly design: Design;
  private readonly timer: Timer;
  private readonly prices: Prices;
  private readonly builder: TreeBuilder;

  constructor(services: Services) {
    this.design = services.get(Design);
    this.timer = services.get(Timer);
    this.prices = services.get(Prices);
    this.builder = new TreeBuilder(services);
  }

  rebuffer(driver: PinId): boolean {
    const { design, prices, builder } = this;
    const tree = treeAt(design, driver);
    if (
      tree === undefined ||
      builder.isNotWorthBuffering(
        tree,
        prices,
        Math.max(...tree.leaves.slice(0, 64).map((leaf) => prices.loadPrice(leaf))),
      )
    )
      return false;
    const rebuilt = builder.improve(tree, SHAPES, prices, "hull");
    if (rebuilt === undefined) return false;
    for (const output of [...rebuilt.repeaters.map((repeater) => design.outputOf(repeater)).reverse(), driver]) {
      this.timer.local.refreshRequired(output);
      prices.reprice(output);
    }
    return true;
  }

  plan(tree: RepeaterTree, driver: LinearDriver, sinks: readonly TreeSink[]): TreePlan | undefined {
    const costs = slackCostModel(this.timer, CELL_WORTH);
    return this.builder.plan(tree, driver, sinks, [steinerShape], costs, "pareto");
  }
}
