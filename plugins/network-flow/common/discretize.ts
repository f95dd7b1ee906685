/** The ways from a flow that is split among options to one option for each set. */
import { Lookahead } from "./lookahead.ts";
import type { OptionGraph } from "./option-graph.ts";
import { couplingsBy, type OptionProblem, weightOf } from "./option-problem.ts";

export interface Selection {
  readonly choice: number[];
  readonly solves: number;
}

/**
 * The problem with its weights priced into its costs. A split flow can get around the budget, so its own price is too
 * low.
 */
export function withWeightPrice(problem: OptionProblem): OptionProblem {
  const price = new Lookahead(problem).weightPrice();
  const sets = problem.sets.map((set) => ({
    ...set,
    costs: set.costs.map((cost, option) => cost + price * (set.weights?.[option] ?? 0)),
  }));
  return { ...problem, sets };
}

/**
 * flow-sizing's section 6: solves, fixes each set whose flow is split, and solves again. No set is fixed at a weight that
 * leaves the others no way to meet the budget. `earlier` are options that earlier flows have used.
 */
export function pruneSplits(
  graph: OptionGraph,
  rule: "lookahead" | "largest-flow",
  earlier: readonly (readonly number[])[] = [],
): Selection {
  const { problem, live } = graph;
  const lookahead = new Lookahead(problem);
  const weight = (set: number, option: number): number => problem.sets[set].weights?.[option] ?? 0;
  const leastOf = (set: number): number => Math.min(...live[set].map((option) => weight(set, option)));
  for (let solves = 1; ; solves++) {
    graph.network.solver.solve();
    const used = live.map((options, set) => {
      const some = new Set([
        ...graph.usedOptions(set),
        ...(earlier[set] ?? []).filter((option) => options.includes(option)),
      ]);
      return some.size > 0 ? [...some] : options;
    });
    const choice =
      rule === "lookahead"
        ? lookahead.choose(used, (set, option) => graph.drainCost(set, option))
        : used.map(([first]) => first);
    const split = [...live.keys()].filter((set) => used[set].length > 1);
    if (split.length === 0 && weightOf(problem, choice) <= problem.budget) return { choice, solves };
    const open = split.length > 0 ? split : [...live.keys()].filter((set) => live[set].length > 1);
    if (open.length === 0) return { choice, solves };
    let spare = live.reduce((left, _, set) => left - leastOf(set), problem.budget);
    for (const set of open) {
      const least = leastOf(set);
      const option =
        weight(set, choice[set]) - least <= spare
          ? choice[set]
          : (live[set].find((one) => weight(set, one) === least) as number);
      spare -= weight(set, option) - least;
      graph.keepOnly(set, [option]);
    }
  }
}

/** An arc with less than this share of its capacity is deleted. */
const LEAST_SHARE = 0.1;
/** After so many solves, each further one also deletes the least used arc of every split set. */
const PATIENT_SOLVES = 2;

/**
 * wire-heating's Algorithm 2: deletes the arcs with little flow, and raises the costs of the others the less they
 * carry.
 */
export function pruneByShare(graph: OptionGraph): Selection {
  const { solver } = graph.network;
  const factors = new Map<number, number>();
  for (let solves = 1; ; solves++) {
    solver.solve();
    const used = graph.live.map((options, set) =>
      [...graph.usedOptions(set), ...options].slice(0, graph.usedOptions(set).length || 1),
    );
    if (used.every((options) => options.length === 1)) return { choice: used.flat(), solves };
    for (const [set, options] of used.entries()) {
      const kept = options.filter(
        (option, rank) => rank === 0 || graph.shareOf(graph.arcOf(set, option)) >= LEAST_SHARE,
      );
      graph.keepOnly(set, solves > PATIENT_SOLVES && kept.length > 1 ? kept.slice(0, -1) : kept);
    }
    for (const arc of graph.charged.values()) {
      const share = graph.shareOf(arc);
      if (share === 0 || share >= 1) continue;
      factors.set(arc.arc, (factors.get(arc.arc) ?? 1) / Math.max(share, LEAST_SHARE));
      solver.setCost(arc.arc, ((factors.get(arc.arc) as number) * arc.charge) / arc.capacity);
    }
  }
}

/** Changes single sets for as long as that lowers the cost within the budget. Gives how many changes it made. */
export function repair(
  problem: OptionProblem,
  choice: number[],
  extra: (set: number, option: number) => number = () => 0,
): number {
  const [parents, children] = (["to", "from"] as const).map((end) => couplingsBy(problem, end));
  let spare = problem.budget - weightOf(problem, choice);
  let repairs = 0;
  for (let before = -1; repairs > before; ) {
    before = repairs;
    for (const [set, { costs, weights }] of problem.sets.entries()) {
      const totalOf = (option: number): number =>
        parents[set].reduce(
          (sum, { from, costs: pairs }) => sum + pairs[choice[from]][option],
          costs[option] + extra(set, option),
        ) + children[set].reduce((sum, { to, costs: pairs }) => sum + pairs[option][choice[to]], 0);
      const added = (option: number): number => (weights?.[option] ?? 0) - (weights?.[choice[set]] ?? 0);
      const best = [...costs.keys()].reduce(
        (least, option) =>
          added(option) <= Math.max(spare, 0) && totalOf(option) < totalOf(least) - 1e-12 ? option : least,
        choice[set],
      );
      if (best === choice[set]) continue;
      spare -= added(best);
      choice[set] = best;
      repairs++;
    }
  }
  return repairs;
}
