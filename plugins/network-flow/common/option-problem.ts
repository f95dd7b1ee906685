/** Choosing one option from each of many sets, at costs that depend on single options and on pairs. */

/** Its first option is to change nothing. */
export interface OptionSet {
  readonly costs: number[];
  /** What each option takes of the budget, such as its area. */
  readonly weights?: readonly number[];
}

/** By the option of `from`, and then that of `to`, which is the later set. */
export interface Coupling {
  readonly from: number;
  readonly to: number;
  readonly costs: readonly (readonly number[])[];
}

export interface OptionProblem {
  readonly sets: readonly OptionSet[];
  readonly couplings: readonly Coupling[];
  readonly budget: number;
}

export function costOf({ sets, couplings }: OptionProblem, choice: readonly number[]): number {
  const own = sets.reduce((sum, { costs }, set) => sum + costs[choice[set]], 0);
  return couplings.reduce((sum, { from, to, costs }) => sum + costs[choice[from]][choice[to]], own);
}

export function weightOf({ sets }: OptionProblem, choice: readonly number[]): number {
  return sets.reduce((sum, { weights }, set) => sum + (weights?.[choice[set]] ?? 0), 0);
}

/** By set: the couplings that have it at one end. */
export function couplingsBy({ sets, couplings }: OptionProblem, end: "from" | "to"): Coupling[][] {
  const lists = sets.map((): Coupling[] => []);
  for (const coupling of couplings) lists[coupling[end]].push(coupling);
  return lists;
}

/** A net's part of the objective, as a function of its driver's option and of those of its sinks. */
export interface NetFunction {
  /** The driver's set, or −1 if it has no options. */
  readonly driver: number;
  readonly sinks: readonly number[];
  /** With one sink's set at an option, and all the others as they are. The set −1 changes none. */
  cost(driverOption: number, sink: number, sinkOption: number): number;
}

/**
 * Splits each net's function into a term for its driver and one for each pair of driver and sink. The terms are changes
 * from the present, and are exact if the sinks' effects add up. A sink that comes before its driver is a register: the
 * graph is cut there, and it sees that driver as it is.
 */
export function problemOf(own: readonly OptionSet[], nets: readonly NetFunction[], budget: number): OptionProblem {
  const sets = own.map((set) => ({ ...set, costs: set.costs.map((cost) => cost - set.costs[0]) }));
  const couplings: Coupling[] = [];
  for (const { driver, sinks, cost } of nets) {
    const alone = (sets[driver]?.costs ?? [0]).map((_, option) => cost(option, -1, 0));
    for (const [option, value] of alone.entries()) if (driver >= 0) sets[driver].costs[option] += value - alone[0];
    for (const to of new Set(sinks)) {
      const changesAt = (option: number): number[] =>
        sets[to].costs.map((_, other) => (other === 0 ? 0 : cost(option, to, other) - alone[option]));
      if (driver >= 0 && driver < to)
        couplings.push({ from: driver, to, costs: alone.map((_, option) => changesAt(option)) });
      else for (const [option, change] of changesAt(0).entries()) sets[to].costs[option] += change;
    }
  }
  return { sets, couplings, budget };
}
