import { type Candidate, Design, FALL, Limits, NONE, type PinId, RISE, type Services, Timer } from "tauten";
import type { RepeaterTree } from "tauten/design";
import { type CostModel, Trial } from "tauten/optimize";
import type { TreePlan, TreeStage } from "tauten/physical";
import {
  type LinearDriver,
  type LocalTiming,
  modelDriver,
  type RepeaterLibrary,
  type TreeSink,
  treeSinksOf,
} from "tauten/timing";
import { repeaterLibraryOf } from "../../kit/linear-repeaters.ts";
import type { Shape } from "./shapes.ts";
import { pricedSink } from "./sinks.ts";
import { stagesOf } from "./stages.ts";
import { Topology } from "./topology.ts";
import { type BufferingProblem, VanGinneken } from "./van-ginneken.ts";

/** Sites for a chain of repeaters at the driver, which a weak gate with a large load needs. */
const ROOT_CHAIN = 2;
/** Sites along a wire are this many of the smallest repeater's input capacitances apart. */
const PITCH_IN_INPUT_LOADS = 3;
/** A rebuilt tree must gain this share of the smallest repeater's price, so that noise does not churn the netlist. */
const MIN_GAIN = 0.02;

/** Plans repeater trees in a linear model of the repeaters. The trial then prices a plan by the real timer. */
export class TreeBuilder {
  readonly library: RepeaterLibrary;
  private readonly design: Design;
  private readonly local: LocalTiming;
  private readonly limits: Limits;
  private readonly trial: Trial;
  private readonly solver = new VanGinneken();
  private readonly topology: Topology;
  private readonly leastAreaUm2: number;
  private readonly leastInputFf: number;
  private readonly maxSlewNs: number;

  constructor(services: Services) {
    const design = services.get(Design);
    this.design = design;
    this.local = services.get(Timer).local;
    this.limits = services.get(Limits);
    this.trial = services.get(Trial);
    this.library = repeaterLibraryOf(services);
    const { repeaters } = this.library;
    this.leastAreaUm2 = Math.min(...repeaters.map(({ areaUm2 }) => areaUm2));
    this.leastInputFf = Math.min(...repeaters.map(({ inputFf }) => inputFf));
    this.maxSlewNs = Math.min(
      ...repeaters.flatMap(({ cell }) => cell.pins.map((pin) => this.limits.maxSlewNs(NONE, pin))),
    );
    const rowUm = repeaters[0]?.cell.heightUm ?? 0;
    this.topology = new Topology(
      Math.max((PITCH_IN_INPUT_LOADS * this.leastInputFf) / design.wire.ffPerUm, 4 * rowUm) || Infinity,
    );
  }

  /** Whether even the smallest repeater costs more than all the load that it could take off a bare net is worth. */
  isNotWorthBuffering(tree: RepeaterTree, costs: CostModel, loadPrice: number): boolean {
    const { rates } = costs;
    const gain = loadPrice * (this.local.loadFf(tree.root, RISE) - this.leastInputFf);
    return (
      tree.repeaters.length === 0 &&
      gain < rates.areaNsPerUm2 * this.leastAreaUm2 &&
      this.limits.excessOf(tree.root) === 0
    );
  }

  /** The tree in the best of `shapes`, unless it is that already. */
  propose(
    tree: RepeaterTree,
    shapes: readonly Shape[],
    costs: CostModel,
    pruning: BufferingProblem["pruning"],
  ): Candidate[] {
    const { design, local, library } = this;
    local.refresh(tree.root);
    for (const repeater of tree.repeaters) local.refresh(design.outputOf(repeater));
    const sinks = treeSinksOf(tree, design, local, library);
    const stages = this.plan(tree, this.modelOf(tree.root), sinks, shapes, costs, pruning)?.stages;
    if (stages === undefined || this.isAsPlanned(tree, stages)) return [];
    const minGainNs = MIN_GAIN * costs.rates.areaNsPerUm2 * this.leastAreaUm2;
    return [{ edits: [{ kind: "rebuffer", tree, stages }], minGainNs }];
  }

  /** Rebuilds a tree if that pays by slack alone, at the rates of `costs`. True if it did. */
  improve(
    tree: RepeaterTree,
    shapes: readonly Shape[],
    costs: CostModel,
    pruning: BufferingProblem["pruning"],
  ): boolean {
    return this.trial.keepBest(this.propose(tree, shapes, costs, pruning), { slackRates: costs.rates }).isKept;
  }

  modelOf(root: PinId): LinearDriver {
    return modelDriver(root, this.local, this.limits);
  }

  /** The cheapest tree in any of `shapes`, by the linear model. `ends` are by leaf. */
  plan(
    tree: RepeaterTree,
    driver: LinearDriver,
    ends: readonly TreeSink[],
    shapes: readonly Shape[],
    costs: CostModel,
    pruning: BufferingProblem["pruning"],
  ): TreePlan | undefined {
    const { design, topology } = this;
    const { rates } = costs;
    const { repeaters, nominalSlewNs, delayPerSlew, stageDelayNs } = this.library;
    if (repeaters.length === 0) return undefined;
    const sinks = ends.map((sink, index) => pricedSink(sink, tree.leaves[index], costs));
    const maxSlewNs = tree.leaves.reduce(
      (least, leaf) => Math.min(least, this.limits.maxSlewNs(leaf)),
      Math.min(this.maxSlewNs, this.limits.maxSlewNs(tree.root)),
    );
    const problem: BufferingProblem = {
      driver,
      sinks,
      repeaters,
      repeaterPrices: repeaters.map(({ cell }) => costs.ofCell(cell)),
      wire: design.wire,
      rates,
      nominalSlewNs,
      delayPerSlew,
      maxSlewNs,
      pruning,
    };
    const lambda = sinks.reduce((sum, sink) => sum + sink.lambda[RISE] + sink.lambda[FALL], 0);
    const nsPerUm = design.wire.ffPerUm * Math.min(driver.nsPerFf, repeaters[0].driver.nsPerFf / 2);
    const input = {
      design,
      tree,
      sinks,
      stageWorthUm: (lambda * stageDelayNs) / (rates.wireNsPerUm + lambda * nsPerUm + 1e-30),
    };
    let best: TreePlan | undefined;
    let leastCost = Infinity;
    for (const shape of shapes) {
      const from = topology.reset({ xUm: design.pinXUm(tree.root), yUm: design.pinYUm(tree.root) }, ROOT_CHAIN);
      if (!shape(topology, from, input)) continue;
      const { cost, slackNs, repeaterAt } = this.solver.solve(topology, problem);
      if (cost >= leastCost) continue;
      leastCost = cost;
      const stages = stagesOf(tree, topology, (node) =>
        repeaterAt[node] < 0 ? undefined : repeaters[repeaterAt[node]].cell,
      );
      best = { stages, slackNs };
    }
    return best;
  }

  private isAsPlanned(tree: RepeaterTree, stages: readonly TreeStage[]): boolean {
    const { design } = this;
    if (stages.length !== tree.repeaters.length + 1) return false;
    return tree.repeaters.every((repeater) => {
      const input = design.pinOf(repeater, 0);
      const stage = stages.find(({ xUm, yUm }) => xUm === design.pinXUm(input) && yUm === design.pinYUm(input));
      const net = design.netOf(design.outputOf(repeater));
      return stage?.cell === design.cellOf(repeater) && stage.leaves.every((leaf) => design.netOf(leaf) === net);
    });
  }
}
