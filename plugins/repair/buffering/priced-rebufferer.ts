import { type Candidate, Design, type PinId, type Services } from "tauten";
import { type RepeaterTree, treeAt } from "tauten/design";
import { Prices, type Rebufferer, Trial } from "tauten/optimize";
import type { TreePlan } from "tauten/physical";
import type { LinearDriver, TreeSink } from "tauten/timing";
import { CELL_WORTH } from "../common/global-buffering.ts";
import { presentShape, steinerShape, urgencyShape } from "../common/shapes.ts";
import { slackCostModel } from "../common/slack-costs.ts";
import { TreeBuilder } from "../common/tree-builder.ts";

const SHAPES = [presentShape, steinerShape, urgencyShape];
/** The price of load on a tree is taken from this many of its sinks. */
const SAMPLED_LEAVES = 64;

/** Rebuilds a driver's tree for the least Σ λ·delay plus weighted area. It also plans trees for slack. */
export class PricedRebufferer implements Rebufferer {
  private readonly design: Design;
  private readonly trial: Trial;
  private readonly prices: Prices;
  private readonly builder: TreeBuilder;

  constructor(private readonly services: Services) {
    this.design = services.get(Design);
    this.trial = services.get(Trial);
    this.prices = services.get(Prices);
    this.builder = new TreeBuilder(services);
  }

  rebuffer(driver: PinId): boolean {
    return this.trial.keepBest(this.propose(driver)).isKept;
  }

  propose(driver: PinId): Candidate[] {
    const { prices, builder } = this;
    const tree = treeAt(this.design, driver);
    if (tree === undefined) return [];
    const loadPrice = Math.max(...tree.leaves.slice(0, SAMPLED_LEAVES).map((leaf) => prices.loadPrice(leaf)));
    return builder.isNotWorthBuffering(tree, prices, loadPrice) ? [] : builder.propose(tree, SHAPES, prices, "hull");
  }

  plan(tree: RepeaterTree, driver: LinearDriver, sinks: readonly TreeSink[]): TreePlan | undefined {
    const costs = slackCostModel(this.services, CELL_WORTH);
    return this.builder.plan(tree, driver, sinks, [steinerShape], costs, "pareto");
  }
}
