import { type RetimingGraph, withEnvironment } from "./graph.ts";
import { type LagConstraint, LagSolver } from "./lag-solver.ts";
import { DELAY_TOLERANCE, maxCycleRatio } from "./loops.ts";

export interface Retiming {
  readonly period: number;
  /** By vertex: how many registers move from its outputs to its inputs. */
  readonly lags: Int32Array;
}

/** The longest delay between registers or ports. */
export function clockPeriodOf(graph: RetimingGraph): number {
  return new LagSolver(graph).periodOf(new Int32Array(graph.vertexCount));
}

/** The least by which two periods of a graph can differ. */
function periodStepOf({ delay, edgeDelay, registerDelay }: RetimingGraph): number {
  return delay.every(Number.isInteger) && edgeDelay.every(Number.isInteger) && Number.isInteger(registerDelay)
    ? 1
    : 4 * DELAY_TOLERANCE;
}

/** Finds the least lags of the shortest period. They only rise as the period falls, so each trial goes on from the last. */
export class PeriodSearch {
  readonly solver: LagSolver;
  private readonly step: number;
  private readonly bound: number;

  constructor(graph: RetimingGraph, constraints: readonly LagConstraint[] = []) {
    this.solver = new LagSolver(graph, constraints);
    this.step = periodStepOf(graph);
    const ratio = maxCycleRatio(withEnvironment(graph));
    this.bound = this.step === 1 ? Math.ceil(ratio - DELAY_TOLERANCE) : ratio;
  }

  /**
   * Stops at `target`. It tries the lower bound first, and then alternates two bisection steps with one trial for any
   * gain at all.
   */
  shortest(target = 0, isAcceptable = (_: Int32Array): boolean => true): Retiming | undefined {
    const { solver, step } = this;
    let lags = solver.solve(Infinity);
    if (lags === undefined || !isAcceptable(lags)) return undefined;
    let period = solver.periodOf(lags);
    for (let low = Math.max(target, this.bound), turn = 0; period > low + DELAY_TOLERANCE; turn++) {
      const trial = turn === 0 ? low : turn % 3 === 0 ? period - step : Math.min((low + period) / 2, period - step);
      const found: Int32Array | undefined = solver.solve(trial, lags);
      if (found === undefined || !isAcceptable(found)) low = (step === 1 ? Math.floor(trial) : trial) + step;
      else [lags, period] = [found, solver.periodOf(found)];
    }
    return { period, lags };
  }
}

/**
 * A retiming of least period, with no gate divided. It moves each register backward only as far as it must, and then
 * forward only as far as it must. Undefined if the constraints contradict one another.
 */
export function minimumPeriod(graph: RetimingGraph, constraints: readonly LagConstraint[] = []): Retiming | undefined {
  const least = new PeriodSearch(graph, constraints).shortest();
  if (least === undefined) return undefined;
  const start = least.lags.map((lag, vertex) => Math.min(Math.max(lag, 0), graph.maxLag[vertex]));
  const lags = new LagSolver(graph, constraints, "greatest").solve(least.period, start) as Int32Array;
  return { period: least.period, lags };
}
