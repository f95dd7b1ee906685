import { Design, FALL, Limits, NONE, type PinId, RISE, type Services, Timer } from "tauten";
import type { RepeaterTree } from "tauten/design";
import { type CostModel, latenessPrice } from "tauten/optimize";
import { Legalizer, rebuildTree, type TreePlan, type TreeStage } from "tauten/physical";
import {
  type LinearDriver,
  type LocalTiming,
  meanSlewNs,
  modelDriver,
  modelRepeaters,
  type RepeaterLibrary,
  type TreeSink,
  treeSinksOf,
} from "tauten/timing";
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
const LEAST_GAIN = 0.02;

/** Rebuilds repeater trees: plans in the linear model, edits, and keeps the result only if real timing agrees. */
export class TreeBuilder {
  readonly library: RepeaterLibrary;
  private readonly design: Design;
  private readonly local: LocalTiming;
  private readonly limits: Limits;
  private readonly legalizer: Legalizer;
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
    this.legalizer = services.get(Legalizer);
    this.library = modelRepeaters(design.library.repeaters, this.local.model, this.limits);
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

  /** Rebuilds a tree in the best of `shapes`, if that lowers its price. Returns the new tree, locally timed. */
  improve(
    tree: RepeaterTree,
    shapes: readonly Shape[],
    costs: CostModel,
    pruning: BufferingProblem["pruning"],
  ): RepeaterTree | undefined {
    const { design, local, library } = this;
    this.refresh(tree);
    const oldSlewsNs = tree.leaves.map((leaf) => meanSlewNs(local, leaf));
    const sinks = treeSinksOf(tree, design, local, library);
    const stages = this.plan(tree, this.modelOf(tree.root), sinks, shapes, costs, pruning)?.stages;
    if (stages === undefined || this.isAsPlanned(tree, stages)) return undefined;
    const priceToBeat =
      this.priceOf(tree, oldSlewsNs, costs) - LEAST_GAIN * costs.rates.areaNsPerUm2 * this.leastAreaUm2;
    let rebuilt: RepeaterTree | undefined;
    const isKept = design.transact(() => {
      const repeaters = rebuildTree(design, this.legalizer, tree, stages);
      if (repeaters === undefined) return false;
      rebuilt = { ...tree, repeaters };
      this.refresh(rebuilt);
      return this.priceOf(rebuilt, oldSlewsNs, costs) < priceToBeat;
    });
    if (!isKept) this.refresh(tree);
    return isKept ? rebuilt : undefined;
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

  private refresh({ root, repeaters }: RepeaterTree): void {
    this.local.refresh(root);
    for (const repeater of repeaters) this.local.refresh(this.design.outputOf(repeater));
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

  /** What the plan estimated, by the real timer: on both edges, at every sink, with the repeaters where they now sit. */
  private priceOf(tree: RepeaterTree, oldSlewsNs: readonly number[], costs: CostModel): number {
    const { design, local } = this;
    const { rates } = costs;
    const netPrice = (driver: PinId): number =>
      rates.excessNs * this.limits.excessOf(driver) +
      (rates.wireNsPerUm * local.wireLoadFf(driver)) / (design.wire.ffPerUm || Infinity);
    let price = netPrice(tree.root);
    for (const repeater of tree.repeaters)
      price += netPrice(design.outputOf(repeater)) + rates.areaNsPerUm2 * design.cellOf(repeater).areaUm2;
    let slackNs = Infinity;
    for (const [index, leaf] of tree.leaves.entries()) {
      for (let edge = RISE; edge <= FALL; edge++) {
        const arrivalNs = local.arrivalNs(leaf, edge);
        if (arrivalNs > -Infinity)
          price += costs.lambda(leaf, edge) * arrivalNs + costs.slewPrice(leaf, edge) * local.slewNs(leaf, edge);
      }
      slackNs = Math.min(
        slackNs,
        local.slackNs(leaf) - this.library.delayPerSlew * (meanSlewNs(local, leaf) - oldSlewsNs[index]),
      );
    }
    return price + latenessPrice(rates, slackNs);
  }
}
