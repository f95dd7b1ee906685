/** Algorithm 1: solves, retimes and moves the multipliers, and ends on the best design that it has seen. */

import { Limits, type PinId, type Stats, type TransformContext } from "tauten";
import { type Edit, Prices } from "tauten/optimize";
import { capOf, tnsGuard } from "../../kit/guards.ts";
import { MultiplierSchedule } from "../../kit/multiplier-schedule.ts";
import { pruneByShare, repair } from "../common/discretize.ts";
import { conesOf, gateDrivers } from "../common/gates.ts";
import { OptionGraph } from "../common/option-graph.ts";
import { HeatCaps, type HeatOptions } from "./caps.ts";
import { Editor } from "./edits.ts";
import { heatProblem } from "./problem.ts";

/** The most gates in one network. */
const BATCH = 150;
/** It stops once so many rounds in a row have been feasible, and gained less than this share of the leakage. */
const [PATIENCE, LEAST_GAIN] = [3, 0.001];
/** At first, one per cent of leakage is worth this much of the period, and a net at twice its cap this many mean cells. */
const [FIRST_LEAKAGE_WEIGHT, FIRST_LOAD_CELLS] = [0.05, 5];
/** The timing multipliers' step, as in Lagrangian descent, and the power of the period's ratio to its limit that scales them. */
const [SCALE, PERIOD_POWER] = [0.15, 4];

/** The multipliers oscillate about the limit on timing, so the last rounds start from the best design and only gain. */
const CLOSING_ROUNDS = 3;

export interface SolverOptions extends HeatOptions {
  readonly replicate: boolean;
  readonly rounds: number;
}

/** What is minimised, in order. */
interface Score {
  readonly hotNets: number;
  readonly lateness: number;
  readonly leakageUw: number;
}

export class HeatSolver {
  private readonly caps: HeatCaps;
  private readonly loadFactors = new Map<PinId, number>();
  private readonly stats = { tried: 0, kept: 0, rounds: 0 };
  private readonly limit: { periodNs: number; tnsNs: number; areaUm2: number; violations: number };
  private readonly schedule: MultiplierSchedule;
  private leakagePrice: number;

  constructor(
    private readonly context: TransformContext,
    private readonly options: SolverOptions,
  ) {
    const { design, timer, judge } = context;
    this.caps = new HeatCaps(timer, options);
    this.schedule = new MultiplierSchedule(context.get(Prices), { scale: SCALE, tnsWeight: 0.5 });
    // A design that misses its clock must only get no slower.
    const periodNs = Math.max(timer.periodNs, timer.clockPeriodNs);
    this.limit = {
      periodNs,
      tnsNs: timer.tnsNs,
      areaUm2: capOf(judge, "area", design.areaUm2),
      violations: context.get(Limits).violations().length,
    };
    this.leakagePrice = (FIRST_LEAKAGE_WEIGHT * periodNs) / (this.score().leakageUw || 1);
  }

  async run(): Promise<Stats> {
    const { context, options, stats, caps } = this;
    const { design } = context;
    const firstCount = design.total(() => 1);
    let best = this.score();
    let sinceBest = design.begin();
    let stopped = "out of rounds";
    for (let stalled = 0; stats.rounds < options.rounds && stopped === "out of rounds"; stats.rounds++) {
      const isClosing = stats.rounds >= options.rounds - Math.min(CLOSING_ROUNDS, options.rounds >> 2);
      if (isClosing) {
        sinceBest.rollback();
        sinceBest = design.begin();
        caps.refresh();
        this.leakagePrice *= 2;
      }
      if (!(await this.round(isClosing))) stopped = "interrupted";
      const now = this.score();
      stalled = now.hotNets + now.lateness === 0 && now.leakageUw > (1 - LEAST_GAIN) * best.leakageUw ? stalled + 1 : 0;
      if (stalled === PATIENCE) stopped = "converged";
      if (
        design.areaUm2 <= this.limit.areaUm2 &&
        context.timer.periodNs <= capOf(context.judge, "period", this.limit.periodNs) &&
        (now.hotNets - best.hotNets || now.lateness - best.lateness || now.leakageUw - best.leakageUw) < 0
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

  private score(): Score {
    const { design, timer } = this.context;
    const { caps, limit } = this;
    caps.refresh();
    const violations = Math.max(this.context.get(Limits).violations().length - limit.violations, 0);
    return {
      hotNets: caps.drivers.filter((driver) => caps.ratioOf(driver) > 1).length,
      lateness:
        Math.max(timer.periodNs - limit.periodNs, 0) +
        Math.max(limit.tnsNs - timer.tnsNs, 0) / timer.endpoints.length +
        violations * limit.periodNs,
      leakageUw: design.total((cell) => cell.leakageUw),
    };
  }

  /** False if it was interrupted. A closing round only makes the changes that save leakage and keep the timing. */
  private async round(isClosing: boolean): Promise<boolean> {
    const { context, caps, stats, options, loadFactors, limit } = this;
    const { design, timer, judge } = context;
    const limits = context.get(Limits);
    const drivers = caps.drivers;
    const editor = new Editor(context, caps, timer.clockPeriodNs - limit.periodNs);
    const periodNs = Math.max(timer.periodNs, limit.periodNs);
    const keepsTns = tnsGuard(timer, Math.min(timer.tnsNs, limit.tnsNs));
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
    this.schedule.update(limit.periodNs);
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
      const edits = choice.map(
        (option, set): Edit =>
          () => {
            const [gate, copies] = [design.instanceOf(batch[set]), gates[set].options[option]];
            timer.local.refreshAround(gate);
            const saves = copies.length === 1 && (copies[0].cell?.leakageUw ?? 0) < design.cellOf(gate).leakageUw;
            return option > 0 && (saves || !isClosing) && editor.apply(batch[set], copies, gates[set].replicated);
          },
      );
      stats.tried += choice.filter((option) => option > 0).length;
      stats.kept += judge.proposeAll(edits, () => !isClosing || (timer.periodNs <= periodNs && keepsTns()));
    }
    return true;
  }
}
