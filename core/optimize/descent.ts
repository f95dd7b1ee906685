/**
 * The Lagrangian loop. Each sweep sets the rates and moves the multipliers by the slacks (`price/`), and then visits
 * the drivers in topological order. At each, every move proposes candidates (`move.ts`), and the trial keeps one if it
 * lowers the price (`trial/`). The judge remembers the best design that any sweep has left.
 */
import { FALL, type PinId, RISE } from "../design/ids.ts";
import { AreaWeightSchedule } from "./area-weight-schedule.ts";
import type { DescentOptions } from "./descent-options.ts";
import { bindMove, type Move } from "./move.ts";
import { MoveLedger } from "./move-ledger.ts";
import { Prices } from "./price/prices.ts";
import { gateCountOf, ratesOf } from "./price/rates.ts";
import type { Stats, StepContext } from "./step-context.ts";
import { SweepHooks } from "./sweep-hooks.ts";
import { VisitScheduler } from "./visit-scheduler.ts";

/** The slack over its rivals at which a multiplier shrinks by e in one update, as a share of the period. */
const FIRST_SCALE = 0.1;
const SCALE = 0.15;
/** Multipliers decay a little, which keeps near-critical paths priced, so that they do not take turns at being the worst. */
const MEMORY = 0.97;
/** Slack within this share of the period of the worst is penalised, and more so as the sweeps run out. */
const FLOOR_MARGIN = 0.01;
const FIRST_LATENESS = 0.1;
const LAST_LATENESS = 0.5;
/** A λ worth this many average cells' price in area, or less, is as good as none. */
const IDLE_CELLS = 3;
/** Each sweep's rates are perturbed by up to this share, their own uncertainty, so that the seed decides near-ties. */
const TIE_MARGIN = 0.05;
/** Progress is reported, and the price of area follows the area, after this many drivers. */
const DRIVERS_PER_BATCH = 250;

/** Runs the Lagrangian loop with some moves, as `context.move` gives them. The design ends as the best of any sweep. */
export async function descend(context: StepContext, moves: readonly Move[], options: DescentOptions): Promise<Stats> {
  if (context.timer.worstSlackNs === Infinity) return { tried: 0, kept: 0, stopped: "no path is constrained" };
  const bound = moves.map((move) => bindMove(move.name || "unnamed", move, context, context.judge));
  return new Descent(context, bound, options).run();
}

class Descent {
  private readonly prices: Prices;
  private readonly areaWeights: AreaWeightSchedule;
  private readonly visits = new VisitScheduler();
  /** The price of an average cell, as a share of the period. */
  private readonly cellShare: number;
  private offeredCount = 0;
  private keptCount = 0;

  constructor(
    private readonly context: StepContext,
    private readonly moves: readonly Move[],
    private readonly options: DescentOptions,
  ) {
    this.prices = context.get(Prices);
    this.areaWeights = new AreaWeightSchedule(context);
    this.cellShare = options.areaWeight / gateCountOf(context.design);
  }

  async run(): Promise<Stats> {
    const [hooks, ledger] = [this.context.get(SweepHooks), this.context.get(MoveLedger)];
    const count = this.options.sweeps;
    const search = this.context.judge.beginSearch();
    let best = { kept: 0, restoreLedger: ledger.mark() };
    let [sweeps, isComplete] = [0, true];
    while (sweeps < count && isComplete) {
      const [index, keptBefore] = [sweeps, this.keptCount];
      this.updatePrices(index);
      await hooks.beforeSweep({ index, count });
      isComplete = await this.sweep(index);
      if (isComplete) sweeps++;
      const isBest = search.mark();
      if (isBest) best = { kept: this.keptCount, restoreLedger: ledger.mark() };
      await hooks.afterSweep({ index, count, kept: this.keptCount - keptBefore, isBest });
    }
    search.finish();
    best.restoreLedger();
    return { tried: this.offeredCount, kept: best.kept, sweeps, stopped: isComplete ? "out of sweeps" : "interrupted" };
  }

  private updatePrices(index: number): void {
    const { prices, areaWeights, options } = this;
    const { design, timer, random } = this.context;
    const perturbation = (): number => 1 + TIE_MARGIN * (2 * random.fraction() - 1);
    const periodNs = Math.max(timer.periodNs, timer.clockPeriodNs);
    const rates = ratesOf(design, {
      cellNs: perturbation() * areaWeights.beginSweep(index, options.sweeps) * this.cellShare * periodNs,
      lateness: FIRST_LATENESS * (LAST_LATENESS / FIRST_LATENESS) ** (index / options.sweeps),
      slackFloorNs: Math.min(timer.worstSlackNs + FLOOR_MARGIN * periodNs, 0),
    });
    prices.rates = { ...rates, leakageNsPerUw: rates.areaNsPerUm2 * areaWeights.um2PerUw };
    prices.update({
      scaleNs: perturbation() * periodNs * (index === 0 ? FIRST_SCALE : SCALE),
      memory: index === 0 ? 0 : MEMORY,
      tnsWeight: options.tnsWeight,
    });
  }

  /** False if it was interrupted. */
  private async sweep(index: number): Promise<boolean> {
    const { context, prices } = this;
    const order = context.timer.topologicalOrder(context.random);
    const { rates } = prices;
    for (let from = 0; from < order.length; from += DRIVERS_PER_BATCH) {
      if (!(await context.proceed((index + from / order.length) / this.options.sweeps))) return false;
      prices.rates = { ...rates, areaNsPerUm2: rates.areaNsPerUm2 * this.areaWeights.areaCrowding };
      for (const driver of order.slice(from, from + DRIVERS_PER_BATCH)) this.visit(driver);
    }
    return true;
  }

  private visit(driver: PinId): void {
    const { prices, moves } = this;
    const { design, local } = this.context.timer;
    if (!local.refreshDriver(driver)) return;
    const lambda = prices.lambda(driver, RISE) + prices.lambda(driver, FALL);
    if (!this.visits.isDue(driver, lambda + IDLE_CELLS * this.cellShare)) return;
    const keptBefore = this.keptCount;
    for (const move of moves) if (design.hasPin(driver) && move(driver)) this.keptCount++;
    this.offeredCount += moves.length;
    this.visits.visited(driver, this.keptCount > keptBefore || local.slackNs(driver) < prices.rates.slackFloorNs);
  }
}
