import { Type } from "../base/bundled/typebox.ts";
import { FALL, type PinId, RISE } from "../design/ids.ts";
import { AreaWeightSchedule } from "./area-weight-schedule.ts";
import type { Move } from "./move.ts";
import { Prices } from "./price/prices.ts";
import { gateCountOf, ratesOf } from "./price/rates.ts";
import type { Stats, StepContext } from "./step-context.ts";
import { VisitScheduler } from "./visit-scheduler.ts";

/** The slack over its rivals at which a multiplier shrinks by e in one update, as a share of the period. */
const FIRST_SCALE = 0.1;
const SCALE = 0.15;
/** Forgetting a little keeps near-critical paths priced, so that they do not take turns at being the worst. */
const MEMORY = 0.97;
/** Moves pay for any slack that they leave within this share of the period of the worst, more dearly as sweeps run out. */
const FLOOR_MARGIN = 0.01;
const FIRST_LATENESS = 0.1;
const LAST_LATENESS = 0.5;
/** A flow of this many average cells' price in area, or less, is as good as none. */
const IDLE_CELLS = 3;
/** Prices are no surer than this. Each round's waver within it, so that the seed decides the moves that are near ties. */
const TIE_MARGIN = 0.05;
const DRIVERS_PER_TURN = 250;

export interface DescentOptions {
  readonly sweeps: number;
  readonly areaWeight: number;
  readonly tnsWeight: number;
}

/** The schemas of `DescentOptions`, for a transform to spread among its own. */
export function descentOptions(defaultSweeps: number) {
  return {
    sweeps: Type.Integer({ minimum: 1, default: defaultSweeps, description: "The most sweeps of Lagrangian descent." }),
    areaWeight: Type.Number({
      exclusiveMinimum: 0,
      default: 0.2,
      description: "The per cent of period that is worth giving up to save one per cent of area.",
    }),
    tnsWeight: Type.Number({
      minimum: 0,
      default: 0.5,
      description: "The worth of the endpoints' mean negative slack, against 1 for the period.",
    }),
  };
}

/**
 * Lagrangian descent. Each round moves the multipliers by the slacks, and then sweeps the drivers in topological
 * order, letting each move do what pays at those prices. The design ends as the best that any round produced.
 */
export async function descend(context: StepContext, moves: readonly Move[], options: DescentOptions): Promise<Stats> {
  const { design, timer, judge, random } = context;
  const { local } = timer;
  if (timer.worstSlackNs === Infinity) return { tried: 0, kept: 0, stopped: "no path is constrained" };
  const prices = context.get(Prices);
  const search = judge.beginSearch();
  const visits = new VisitScheduler();
  const cellShare = options.areaWeight / gateCountOf(design);
  const stats = { tried: 0, kept: 0, sweeps: 0, stopped: "out of sweeps" };
  const schedule = new AreaWeightSchedule(context);
  let madeCount = 0;

  const waver = (): number => 1 + TIE_MARGIN * (2 * random.fraction() - 1);

  function visit(driver: PinId): void {
    if (!local.refreshDriver(driver)) return;
    if (!visits.isDue(driver, prices.lambda(driver, RISE) + prices.lambda(driver, FALL) + IDLE_CELLS * cellShare))
      return;
    const madeBefore = madeCount;
    for (const move of moves) if (design.hasPin(driver) && judge.propose(() => move(driver))) madeCount++;
    stats.tried += moves.length;
    visits.visited(driver, madeCount > madeBefore || local.slackNs(driver) < prices.rates.slackFloorNs);
  }

  async function sweep(): Promise<boolean> {
    const order = timer.topologicalOrder(random);
    const { rates } = prices;
    for (let from = 0; from < order.length; from += DRIVERS_PER_TURN) {
      if (!(await context.proceed((stats.sweeps + from / order.length) / options.sweeps))) return false;
      prices.rates = { ...rates, areaNsPerUm2: rates.areaNsPerUm2 * schedule.areaCrowding };
      for (const driver of order.slice(from, from + DRIVERS_PER_TURN)) visit(driver);
    }
    return true;
  }

  while (stats.sweeps < options.sweeps && stats.stopped !== "interrupted") {
    const periodNs = Math.max(timer.periodNs, timer.clockPeriodNs);
    const isFirst = stats.sweeps === 0;
    const rates = ratesOf(design, {
      cellNs: waver() * schedule.beginSweep(stats.sweeps, options.sweeps) * cellShare * periodNs,
      lateness: FIRST_LATENESS * (LAST_LATENESS / FIRST_LATENESS) ** (stats.sweeps / options.sweeps),
      slackFloorNs: Math.min(timer.worstSlackNs + FLOOR_MARGIN * periodNs, 0),
    });
    prices.rates = { ...rates, leakageNsPerUw: rates.areaNsPerUm2 * schedule.um2PerUw };
    prices.update({
      scaleNs: waver() * periodNs * (isFirst ? FIRST_SCALE : SCALE),
      memory: isFirst ? 0 : MEMORY,
      tnsWeight: options.tnsWeight,
    });
    if (await sweep()) stats.sweeps++;
    else stats.stopped = "interrupted";
    if (search.mark()) stats.kept = madeCount;
  }
  search.finish();
  return stats;
}
