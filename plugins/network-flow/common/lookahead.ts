import { type Coupling, couplingsBy, type OptionProblem, weightOf } from "./option-problem.ts";

/** How many net structures ahead an option's cost is followed. */
const DEPTH = 3;
const BISECTIONS = 14;

/** Ranks a set's options by their cheapest continuations, and by what they cost the sets that feed it. */
export class Lookahead {
  private readonly parents: Coupling[][];
  private readonly children: Coupling[][];

  constructor(private readonly problem: OptionProblem) {
    this.parents = couplingsBy(problem, "to");
    this.children = couplingsBy(problem, "from");
  }

  /**
   * Chooses for each set in order, among its `candidates`. A set with several parents counts for each by its share.
   * `extra` is a further cost of each option.
   */
  choose(candidates: readonly (readonly number[])[], extra: (set: number, option: number) => number): number[] {
    const { parents, children } = this;
    const own = this.problem.sets.map(({ costs }, set) => costs.map((cost, option) => cost + extra(set, option)));
    let ahead = own;
    for (let depth = 0; depth < DEPTH; depth++) {
      const further = ahead;
      ahead = own.map((costs, set) =>
        costs.map((cost, option) =>
          children[set].reduce((sum, { to, costs: pairs }) => {
            let least = Infinity;
            for (const other of candidates[to])
              least = Math.min(least, pairs[option][other] + further[to][other] / parents[to].length);
            return sum + least;
          }, cost),
        ),
      );
    }
    const choice: number[] = [];
    for (const [set, options] of candidates.entries()) {
      const totalOf = (option: number): number =>
        parents[set].reduce((sum, { from, costs }) => sum + costs[choice[from]][option], ahead[set][option]);
      choice.push(options.reduce((best, option) => (totalOf(option) < totalOf(best) ? option : best)));
    }
    return choice;
  }

  /** The least price of a unit of weight at which its choice among all options keeps to the budget. */
  weightPrice(): number {
    const { problem } = this;
    const all = problem.sets.map(({ costs }) => [...costs.keys()]);
    const fits = (price: number): boolean =>
      weightOf(
        problem,
        this.choose(all, (set, option) => price * (problem.sets[set].weights?.[option] ?? 0)),
      ) <= problem.budget;
    if (problem.budget === Infinity || fits(0)) return 0;
    let [low, high] = [-40, 40];
    for (let step = 0; step < BISECTIONS; step++) {
      const middle = (low + high) / 2;
      [low, high] = fits(2 ** middle) ? [low, middle] : [middle, high];
    }
    return 2 ** high;
  }
}
