import { pruneSplits, repair, type Selection, withWeightPrice } from "../common/discretize.ts";
import { OptionGraph } from "../common/option-graph.ts";
import type { OptionProblem } from "../common/option-problem.ts";

/** Algorithm 1. Single changes then mend what pruning has got wrong, and spend what is left of the budget. */
export function selectSizes(
  problem: OptionProblem,
  rule: "lookahead" | "largest-flow",
): Selection & { repairs: number } {
  const priced = withWeightPrice(problem);
  const selection = pruneSplits(new OptionGraph(priced), rule);
  return { ...selection, repairs: repair(priced, selection.choice) + repair(problem, selection.choice) };
}
