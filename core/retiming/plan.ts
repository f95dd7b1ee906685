import type { SequentialCircuit } from "./circuit.ts";
import { type RetimingGraph, withCrossings } from "./graph.ts";
import { Justification, type Obstacle, type Occasion, type RegisterValues } from "./initial-state.ts";
import type { LagConstraint } from "./lag-solver.ts";
import { PeriodSearch, type Retiming } from "./min-period.ts";
import { RegisterMinimizer } from "./min-registers.ts";

const OCCASIONS: readonly Occasion[] = ["initial", "resetValue"];

export interface RetimingOptions {
  /** A period that is good enough. By default, the least. */
  readonly period?: number;
  /** On the lags of the circuit's vertices. */
  readonly constraints?: readonly LagConstraint[];
  /** How many moves of a register across a gate it is worth to save one register. By default, any number. */
  readonly movesPerRegister?: number;
}

export interface RetimingPlan extends Retiming {
  /** The circuit's graph with its crossings, whose vertices `lags` covers too. */
  readonly graph: RetimingGraph;
  /** Set if a shorter period has no initial state: that period, and the names of registers whose values rule it out. */
  readonly prevented?: { readonly period: number; readonly registers: readonly string[] };
  /** @internal */
  readonly values: Readonly<Record<Occasion, RegisterValues>>;
}

/**
 * The retiming of least period that has an initial state, with the fewest registers at that period. It counts the
 * crossings of the design's partition. Undefined if the constraints allow none.
 *
 * A move backward only adds to what must be justified, and the least lags of a period make the fewest such moves. So
 * if they have no initial state, no retiming of that period has.
 */
export function planRetiming(circuit: SequentialCircuit, options: RetimingOptions = {}): RetimingPlan | undefined {
  const { design } = circuit;
  const { period: target = 0, constraints, movesPerRegister } = options;
  const graph = withCrossings(circuit.graph, circuit.blocks, design.crossingDelayNs);
  const search = new PeriodSearch(graph, constraints);
  const { solver } = search;
  const justify = (lags: Int32Array): Justification[] => OCCASIONS.map((one) => new Justification(circuit, lags, one));
  const obstacleTo = (lags: Int32Array): Obstacle | undefined =>
    justify(lags).reduce<Obstacle | undefined>((found, justification) => found ?? justification.obstacle(), undefined);

  const best = search.shortest(target);
  const obstacle = best && obstacleTo(best.lags);
  const fastest = obstacle ? search.shortest(target, (lags) => obstacleTo(lags) === undefined) : best;
  if (best === undefined || fastest === undefined) return undefined;
  const period = Math.max(fastest.period, target);
  const least = period === fastest.period ? fastest.lags : (solver.solve(period) as Int32Array);
  const minimizer = new RegisterMinimizer(graph, { period, lags: least }, constraints, movesPerRegister);
  for (;;) {
    const lags = minimizer.solve();
    const justifications = justify(lags);
    if (justifications.map((one) => forbidMoves(one, least, minimizer)).includes(true)) continue;
    const [initial, resetValue] = justifications.map((justification) => justification.values());
    const prevented = obstacle && {
      period: best.period,
      registers: obstacle.registers.map((register) => design.instanceName(register)),
    };
    return { graph, lags, period: solver.periodOf(lags), prevented, values: { initial, resetValue } };
  }
}

/** Of each set of moves that has no initial state, forbids the earliest that the period can do without. True if any. */
function forbidMoves(justification: Justification, least: Int32Array, minimizer: RegisterMinimizer): boolean {
  let hasForbidden = false;
  for (let obstacle = justification.obstacle(); obstacle !== undefined; obstacle = justification.obstacle()) {
    const move = obstacle.moves
      .filter(({ vertex, age }) => age > least[vertex])
      .reduce((earliest, other) => (other.age > earliest.age ? other : earliest));
    minimizer.limit(move.vertex, move.age - 1);
    justification.withdraw(move);
    hasForbidden = true;
  }
  return hasForbidden;
}
