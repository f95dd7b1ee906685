import type { RetimingGraph } from "./graph.ts";
import { type LagConstraint, LagSolver } from "./lag-solver.ts";
import { DELAY_TOLERANCE } from "./loops.ts";

export interface Retiming {
  readonly period: number;
  /** By vertex: how many registers move from its outputs to its inputs. */
  readonly lags: Int32Array;
}

/** The longest delay between registers or ports. */
export function clockPeriodOf(graph: RetimingGraph): number {
  return new LagSolver(graph).periodOf(new Int32Array(graph.vertexCount));
}

/**
 * The shortest period, down to `target`, whose least lags are acceptable. Least lags only rise as the period falls, so
 * each trial starts from the last that succeeded. Trials take turns to halve the range and to ask for any gain at all.
 */
export function searchPeriod(
  solver: LagSolver,
  target = 0,
  isAcceptable = (_: Int32Array): boolean => true,
): Retiming | undefined {
  let lags = solver.solve(Infinity);
  if (lags === undefined || !isAcceptable(lags)) return undefined;
  let period = solver.periodOf(lags);
  for (let low = target, turn = 0; period > low + 4 * DELAY_TOLERANCE; turn++) {
    const isHalving = turn % 3 < 2;
    const trial = turn === 0 && target > 0 ? target : isHalving ? (low + period) / 2 : period - 3 * DELAY_TOLERANCE;
    const found: Int32Array | undefined = solver.solve(trial, lags);
    if (found === undefined || !isAcceptable(found)) low = trial;
    else [lags, period] = [found, solver.periodOf(found)];
  }
  return { period, lags };
}

/**
 * A retiming of least period, with no gate divided. It moves each register backward only as far as it must, and then
 * forward only as far as it must. Undefined if the constraints contradict one another.
 */
export function minimumPeriod(graph: RetimingGraph, constraints: readonly LagConstraint[] = []): Retiming | undefined {
  const least = searchPeriod(new LagSolver(graph, constraints));
  if (least === undefined) return undefined;
  const start = least.lags.map((lag, vertex) => Math.min(Math.max(lag, 0), graph.maxLag[vertex]));
  const lags = new LagSolver(graph, constraints, "greatest").solve(least.period, start) as Int32Array;
  return { period: least.period, lags };
}
