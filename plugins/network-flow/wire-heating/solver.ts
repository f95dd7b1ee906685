/** Algorithm 1: solves, retimes and moves the multipliers, and ends on the best design that it has seen. */
import {
  type Cell,
  centreOf,
  cloneGate,
  Legalizer,
  Limits,
  type PinId,
  Prices,
  placeAt,
  resizeInPlace,
  type Stats,
  type TransformContext,
  UNPLACED,
} from "tauten";
import { pruneByShare, repair } from "../common/discretize.ts";
import { conesOf, gateDrivers } from "../common/gates.ts";
import { OptionGraph } from "../common/option-graph.ts";
import { HeatCaps, type HeatOptions } from "./caps.ts";
import { type Copies, heatProblem } from "./problem.ts";

/** The most gates in one network. */
const BATCH = 150;
/** It stops once so many rounds in a row have been feasible, and gained less than this share of the leakage. */
const [PATIENCE, LEAST_GAIN] = [3, 0.001];
/** At first, one per cent of leakage is worth this much of the period, and a net at twice its cap this many mean cells. */
const [FIRST_LEAKAGE_WEIGHT, FIRST_LOAD_CELLS] = [0.05, 5];
/** The timing multipliers' step, as in Lagrangian descent, and the power of the period's ratio to its limit that scales them. */
const [SCALE, MEMORY, PERIOD_POWER] = [0.1, 0.97, 8];

export interface SolverOptions extends HeatOptions {
  readonly replicate: boolean;
  readonly rounds: number;
}

/** What is minimised, in order. */
interface Standing {
  readonly overheat: number;
  readonly lateness: number;
  readonly leakageUw: number;
}

export class HeatSolver {
  private readonly caps: HeatCaps;
  private readonly loadFactors = new Map<PinId, number>();
  private readonly stats = { tried: 0, kept: 0, rounds: 0 };
  private readonly limit: { periodNs: number; tnsNs: number; areaUm2: number; violations: number };
  private leakagePrice: number;

  constructor(
    private readonly context: TransformContext,
    private readonly options: SolverOptions,
  ) {
    const { design, timer, judge } = context;
    this.caps = new HeatCaps(timer, options);
    // A design that misses its clock must only get no slower.
    const periodNs = Math.max(timer.periodNs, timer.clockPeriodNs);
    this.limit = {
      periodNs,
      tnsNs: timer.tnsNs,
      areaUm2: Math.max(judge.ceilingOf("area"), design.areaUm2),
      violations: context.get(Limits).violations().length,
    };
    this.leakagePrice = (FIRST_LEAKAGE_WEIGHT * periodNs) / (this.standing().leakageUw || 1);
  }

  async run(): Promise<Stats> {
    const { context, options, stats, caps } = this;
    const { design } = context;
    const firstCount = design.total(() => 1);
    let best = this.standing();
    let sinceBest = design.begin();
    let stopped = "out of rounds";
    for (let calm = 0; stats.rounds < options.rounds && stopped === "out of rounds"; stats.rounds++) {
      if (!(await this.round())) stopped = "interrupted";
      const now = this.standing();
      calm = now.overheat + now.lateness === 0 && now.leakageUw > (1 - LEAST_GAIN) * best.leakageUw ? calm + 1 : 0;
      if (calm === PATIENCE) stopped = "converged";
      if (
        design.areaUm2 <= this.limit.areaUm2 &&
        (now.overheat - best.overheat || now.lateness - best.lateness || now.leakageUw - best.leakageUw) < 0
      ) {
        best = now;
        sinceBest.commit();
        sinceBest = design.begin();
      }
    }
    sinceBest.rollback();
    caps.refresh();
    const hotNets = caps.drivers.filter((driver) => caps.ratioOf(driver) > 1).length;
    if (hotNets > 0) stopped = `the limit on heating cannot be met: ${hotNets} nets exceed it`;
    else if (best.lateness > 0) stopped = "the limit on heating is met only at a loss in timing";
    return {
      ...stats,
      replicas: design.total(() => 1) - firstCount,
      hotNets,
      ...(caps.uniformFf < Infinity && { capFf: caps.uniformFf }),
      stopped,
    };
  }

  private standing(): Standing {
    const { design, timer } = this.context;
    const { caps, limit } = this;
    caps.refresh();
    const violations = Math.max(this.context.get(Limits).violations().length - limit.violations, 0);
    return {
      overheat: caps.drivers.filter((driver) => caps.ratioOf(driver) > 1).length,
      lateness:
        Math.max(timer.periodNs - limit.periodNs, 0) +
        Math.max(limit.tnsNs - timer.tnsNs, 0) / timer.endpoints.length +
        violations * limit.periodNs,
      leakageUw: design.total((cell) => cell.leakageUw),
    };
  }

  /** False if it was interrupted. */
  private async round(): Promise<boolean> {
    const { context, caps, stats, options, loadFactors, limit } = this;
    const { design, timer, judge } = context;
    const limits = context.get(Limits);
    const drivers = caps.drivers;
    // Each multiplier grows by its constraint's value over its limit. Those of timing do so against the price of leakage.
    const lateRatio = Math.max(timer.periodNs / limit.periodNs, timer.tnsNs < limit.tnsNs ? 1.02 : 0);
    this.leakagePrice /= Math.min(
      Math.max(lateRatio === 1 ? 1 : (lateRatio + (lateRatio > 1 ? 0.02 : -0.02)) ** PERIOD_POWER, 0.5),
      2,
    );
    for (const driver of drivers) {
      const ratio = Math.max(caps.ratioOf(driver), 1 + limits.excessOf(driver));
      if (ratio > 1) loadFactors.set(driver, 2 * ratio * (loadFactors.get(driver) ?? 1));
    }
    context
      .get(Prices)
      .update({ scaleNs: SCALE * limit.periodNs, memory: stats.rounds === 0 ? 0 : MEMORY, tnsWeight: 0.5 });
    const cellPrice = (this.leakagePrice * design.total((cell) => cell.leakageUw)) / drivers.length;
    const multipliers = {
      leakage: this.leakagePrice,
      loadOf: (driver: PinId) => FIRST_LOAD_CELLS * cellPrice * (loadFactors.get(driver) ?? 1),
    };
    const batches = conesOf(
      timer,
      gateDrivers(timer, drivers).filter((driver) => design.canResize(design.instanceOf(driver))),
      BATCH,
    );
    for (const [done, batch] of batches.entries()) {
      if (!(await context.proceed((stats.rounds + done / batches.length) / options.rounds))) return false;
      for (const driver of batch) timer.local.refreshAround(design.instanceOf(driver));
      const { problem, gates } = heatProblem(context, caps, multipliers, batch, options.replicate);
      const { choice } = pruneByShare(new OptionGraph(problem));
      repair(problem, choice);
      for (const [set, option] of choice.entries()) {
        if (option === 0) continue;
        stats.tried++;
        stats.kept += Number(
          judge.propose(() => this.apply(batch[set], gates[set].options[option], gates[set].replicated)),
        );
      }
    }
    return true;
  }

  private apply(driver: PinId, [first, second]: Copies, replicated: readonly PinId[]): boolean {
    const { design, timer, get } = this.context;
    const gate = design.instanceOf(driver);
    if (!resizeInPlace(design, get(Legalizer), gate, first.cell as Cell)) return false;
    if (second === undefined) return true;
    const replica = cloneGate(design, gate, replicated, second.cell);
    if (design.statusOf(gate) !== UNPLACED && !placeAt(design, get(Legalizer), replica, centreOf(design, gate)))
      return false;
    get(Prices).inherit(replica, gate);
    for (const copy of [gate, replica]) {
      timer.local.refreshAround(copy);
      get(Prices).repriceGate(copy);
    }
    return true;
  }
}
