import { pruneSplits, repair, type Selection, withWeightPrice } from "../common/discretize.ts";
import { OptionGraph } from "../common/option-graph.ts";
import { couplingsBy, type OptionProblem, weightOf } from "../common/option-problem.ts";

/**
 * Algorithm 1. Changes of one gate, and of two, then correct what pruning has got wrong and spend the rest of the
 * budget.
 */
export function selectSizes(
  problem: OptionProblem,
  rule: "lookahead" | "largest-flow",
): Selection & { repairs: number } {
  const priced = withWeightPrice(problem);
  const selection = pruneSplits(new OptionGraph(priced), rule);
  const { choice } = selection;
  return { ...selection, repairs: repair(priced, choice) + repair(problem, choice) + repairPairs(problem, choice) };
}

/** A driver and a sink may trade area in a way that no price of area would choose. */
function repairPairs(problem: OptionProblem, choice: number[]): number {
  const { sets, couplings } = problem;
  const [parents, children] = (["to", "from"] as const).map((end) => couplingsBy(problem, end));
  let spare = problem.budget - weightOf(problem, choice);
  let repairs = 0;
  for (const { from, to } of couplings) {
    const touched = [...new Set([from, to].flatMap((set) => [...parents[set], ...children[set]]))];
    const measure = (a: number, b: number): { a: number; b: number; cost: number; weight: number } => {
      [choice[from], choice[to]] = [a, b];
      const cost = touched.reduce(
        (sum, pair) => sum + pair.costs[choice[pair.from]][choice[pair.to]],
        sets[from].costs[a] + sets[to].costs[b],
      );
      return { a, b, cost, weight: (sets[from].weights?.[a] ?? 0) + (sets[to].weights?.[b] ?? 0) };
    };
    const present = measure(choice[from], choice[to]);
    const best = sets[from].costs
      .flatMap((_, a) => sets[to].costs.map((_, b) => measure(a, b)))
      .reduce(
        (least, one) => (one.weight - present.weight <= spare && one.cost < least.cost - 1e-12 ? one : least),
        present,
      );
    [choice[from], choice[to]] = [best.a, best.b];
    spare -= best.weight - present.weight;
    repairs += Number(best !== present);
  }
  return repairs;
}
