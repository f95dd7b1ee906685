import { pruneSplits, repair, withWeightPrice } from "../common/discretize.ts";
import { type GraphHooks, OptionGraph } from "../common/option-graph.ts";
import type { OptionProblem } from "../common/option-problem.ts";
import { type Combination, Stars, scaleSlopes } from "./stars.ts";

export function starGraphOf(
  problem: OptionProblem,
  combinations: readonly (readonly Combination[])[],
  hooks: GraphHooks = {},
): OptionGraph {
  const stars = new Stars();
  return new OptionGraph(problem, {
    ...hooks,
    passageOf: (graph, set, charges, demand) => stars.passageOf(graph, combinations[set], charges, demand),
  });
}

/** Step 6 of Figure 4. `hooks` couple the flow to the rows. `repairs` counts the single changes that still paid after it. */
export function selectVariants(
  problem: OptionProblem,
  combinations: readonly (readonly Combination[])[],
  hooks?: GraphHooks,
): { choice: number[]; repairs: number } {
  const priced = withWeightPrice(problem);
  const graph = starGraphOf(priced, combinations, hooks);
  const { choice } = pruneSplits(graph, "lookahead", scaleSlopes(graph));
  return { choice, repairs: repair(priced, choice, (set, option) => graph.drainCost(set, option)) };
}
