import Type from "typebox";
import type { PinId } from "../design/ids.ts";
import type { Move, Stats, TransformContext } from "./plugin.ts";
import { Prices } from "./services.ts";

const E = (name: string, fallback: number): number => Number(process.env[name] ?? fallback);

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
      default: 0.3,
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
export async function descend(
  context: TransformContext,
  moves: readonly Move[],
  options: DescentOptions,
): Promise<Stats> {
  const { design, timer, judge, random } = context;
  if (timer.worstSlackNs === Infinity) return { tried: 0, kept: 0, stopped: "no path is constrained" };
  const prices = context.get(Prices);
  const search = judge.beginSearch();
  const logicAreaUm2 = design.total((cell) => (cell.isMacro || cell.pins.length === 0 ? 0 : cell.areaUm2));
  const cellAreaUm2 = logicAreaUm2 / design.total((cell) => Number(!cell.isMacro && cell.pins.length > 0));
  const stats = { tried: 0, kept: 0, sweeps: 0, stopped: "out of sweeps" };
  let areaPressure = 1;
  let madeCount = 0;

  const visit = (driver: PinId): void => {
    if (!design.hasPin(driver)) return;
    timer.local.refresh(driver);
    if (timer.local.driverOf(driver) !== driver || !timer.local.carriesData(driver)) return;
    for (const move of moves) {
      stats.tried++;
      if (judge.propose(() => move(driver))) madeCount++;
    }
  };

  for (; stats.sweeps < options.sweeps; stats.sweeps++) {
    const progress = stats.sweeps / options.sweeps;
    if (!(await context.proceed(progress))) {
      stats.stopped = "interrupted";
      break;
    }
    const periodNs = Math.max(timer.periodNs, timer.clockPeriodNs);
    areaPressure = Math.max(1, areaPressure * (design.areaUm2 > 0.995 * judge.ceilingOf("area") ? 1.3 : 0.95));
    const areaNsPerUm2 = (areaPressure * options.areaWeight * periodNs) / logicAreaUm2;
    prices.rates = {
      areaNsPerUm2,
      wireNsPerUm: areaNsPerUm2 * E("WIRE", 0.1) * Math.sqrt(cellAreaUm2),
      excessNs: areaNsPerUm2 * cellAreaUm2 * E("EXC", 50),
      lateness: E("LATE", 0.05) * (E("LATE1", 0.05) / E("LATE", 0.05)) ** progress,
      slackFloorNs: Math.min(timer.worstSlackNs + E("FLOOR", 0) * periodNs, 0),
    };
    const isFirst = stats.sweeps === 0;
    prices.update({
      scaleNs: periodNs * (isFirst ? E("S0", 0.1) : E("S1", 0.15) * (E("S2", 0.15) / E("S1", 0.15)) ** progress),
      memory: isFirst ? 0 : E("MEM", 0.95),
      tnsWeight: options.tnsWeight,
    });
    for (const driver of timer.topologicalOrder((drivers, from, to) => random.shuffle(drivers, from, to)))
      visit(driver);
    if (search.mark()) stats.kept = madeCount;
    if (process.env.TRACE)
      console.error(
        stats.sweeps,
        timer.periodNs.toFixed(4),
        timer.tnsNs.toFixed(2),
        design.areaUm2.toFixed(0),
        madeCount,
        process.uptime().toFixed(1),
      );
  }
  search.finish();
  return stats;
}
