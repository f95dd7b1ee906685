/** An option problem as a flow network, in which a flow through one option of each set costs what that choice does. */
import { sumOf } from "../../kit/numbers.ts";
import { Network } from "./network.ts";
import { couplingsBy, type OptionProblem } from "./option-problem.ts";

/** An arc that costs `charge` if it has any flow. A valid flow fills it or leaves it empty, so a unit costs charge / capacity. */
export interface ChargedArc {
  readonly arc: number;
  readonly charge: number;
  readonly capacity: number;
  /** A further fixed charge that every valid flow pays alike, and which is therefore left out while the arc is full. */
  readonly surcharge: number;
}

/** The arcs by which a set's flow passes through each of its options, from `inlets` to `outlets`. */
export interface Passage {
  /** By option. Options that look alike to their drivers may share one. */
  readonly inlets: readonly number[];
  readonly outlets: readonly number[];
  /** By option: the arc that stands for it, and then any others that go with it. */
  readonly arcs: readonly (readonly number[])[];
}

export interface GraphHooks {
  readonly network?: Network;
  /** By default, each option has one spanning arc. */
  passageOf?(graph: OptionGraph, set: number, charges: readonly number[], demand: number): Passage;
  /** The node into which an option sends its weight. By default, the sink. */
  drainOf?(set: number, option: number): number;
}

/** Flow below this share of an arc's capacity is rounding noise. */
const NOISE = 1e-7;

export class OptionGraph {
  readonly network: Network;
  readonly charged = new Map<number, ChargedArc>();
  /** Each exclusive set of arcs has had its least charge taken off, so that none is negative. This is their sum. */
  offset = 0;
  /** By set: its options that have not been pruned. */
  readonly live: number[][];
  /** The arcs through which the budget reaches the sets. In a valid flow they carry the chosen weights. */
  readonly gathering: number[] = [];
  private readonly passages: Passage[];

  constructor(
    readonly problem: OptionProblem,
    private readonly hooks: GraphHooks = {},
  ) {
    const { sets, couplings, budget } = problem;
    const network = hooks.network ?? new Network();
    this.network = network;
    this.live = sets.map(({ costs }) => [...costs.keys()]);
    // A set sends out its largest weight, and draws what it and its children need equally from its parents.
    const outflows = sets.map(({ weights = [] }) => Math.max(0, ...weights) || 1);
    const [parents, children] = (["to", "from"] as const).map((end) => couplingsBy(problem, end));
    const demands = [...outflows];
    for (let set = sets.length - 1; set >= 0; set--)
      for (const { to } of children[set]) demands[set] += demands[to] / parents[to].length;
    const budgetNode = network.addNode(Math.min(budget, sumOf(outflows)));
    network.addArc(budgetNode, network.sink, 0);
    this.passages = sets.map(({ costs }, set) => {
      const passage = (hooks.passageOf ?? spanningArcs)(this, set, this.shifted([costs])[0], demands[set]);
      if (parents[set].length === 0) {
        const source = network.addNode(demands[set]);
        for (const inlet of new Set(passage.inlets)) network.addArc(source, inlet, 0);
      }
      this.addShunts(set, passage, outflows[set], budgetNode);
      return passage;
    });
    for (const { from, to, costs } of couplings) {
      const { inlets } = this.passages[to];
      for (const [option, charges] of this.shifted(costs).entries())
        for (const [other, charge] of charges.entries())
          if (inlets.indexOf(inlets[other]) === other)
            this.addCharged(
              this.passages[from].outlets[option],
              inlets[other],
              charge,
              demands[to] / parents[to].length,
            );
    }
  }

  addCharged(from: number, to: number, charge: number, capacity: number, surcharge = 0): number {
    const arc = this.network.addArc(from, to, charge / capacity, capacity);
    this.charged.set(arc, { arc, charge, capacity, surcharge });
    return arc;
  }

  arcOf(set: number, option: number): ChargedArc {
    return this.charged.get(this.passages[set].arcs[option][0]) as ChargedArc;
  }

  /** The share of an arc's capacity that the last flow took. */
  shareOf({ arc, capacity }: ChargedArc): number {
    const share = this.network.solver.flow(arc) / capacity;
    return share < NOISE ? 0 : share;
  }

  /** A set's live options that the last flow passed, the most used first. */
  usedOptions(set: number): number[] {
    const shareOf = (option: number): number => this.shareOf(this.arcOf(set, option));
    return this.live[set].filter((option) => shareOf(option) > 0).sort((a, b) => shareOf(b) - shareOf(a));
  }

  keepOnly(set: number, options: readonly number[]): void {
    for (const option of this.live[set])
      if (!options.includes(option))
        for (const arc of this.passages[set].arcs[option]) this.network.solver.removeArc(arc);
    this.live[set] = [...options];
  }

  /** What an option's weight would cost on its way from its drain to the sink, at the last flow's prices. */
  drainCost(set: number, option: number): number {
    const { solver, sink } = this.network;
    const drain = this.hooks.drainOf?.(set, option) ?? sink;
    return (solver.potential(sink) - solver.potential(drain)) * (this.problem.sets[set].weights?.[option] ?? 0);
  }

  /**
   * Each option sends out the same amount: its weight into its drain, and the rest towards a demand that only the
   * budget can make up. So no flow can pass a set by, and a valid one draws exactly the chosen weight from the budget.
   */
  private addShunts(set: number, { outlets }: Passage, outflow: number, budgetNode: number): void {
    const { network } = this;
    const { weights } = this.problem.sets[set];
    const demand = network.addNode(-outflow);
    if (weights !== undefined) this.gathering.push(network.addArc(budgetNode, demand, 0, Math.max(...weights)));
    for (const [option, outlet] of outlets.entries()) {
      const weight = weights?.[option] ?? 0;
      if (weight < outflow) network.addArc(outlet, demand, 0, outflow - weight);
      if (weight > 0) network.addArc(outlet, this.hooks.drainOf?.(set, option) ?? network.sink, 0, weight);
    }
  }

  private shifted(costs: readonly (readonly number[])[]): number[][] {
    const least = Math.min(...costs.map((row) => Math.min(...row)));
    this.offset += least;
    return costs.map((row) => row.map((cost) => cost - least));
  }
}

/** Joins each option as a sink to the same option as a driver. */
function spanningArcs(graph: OptionGraph, _set: number, charges: readonly number[], demand: number): Passage {
  const [inlets, outlets] = [0, 1].map(() => charges.map(() => graph.network.addNode()));
  return {
    inlets,
    outlets,
    arcs: charges.map((charge, option) => [graph.addCharged(inlets[option], outlets[option], charge, demand)]),
  };
}
