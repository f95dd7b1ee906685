import type { SequentialCircuit } from "./circuit.ts";
import { type RetimingGraph, withCrossings } from "./graph.ts";
import { Justification, type RegisterValues, type StateConflict, type ValueKind } from "./initial-state.ts";
import type { LagConstraint } from "./lag-solver.ts";
import { PeriodSearch, type Retiming } from "./min-period.ts";
import { RegisterMinimizer } from "./min-registers.ts";

const VALUE_KINDS: readonly ValueKind[] = ["initial", "resetValue"];

export interface RetimingOptions {
  /** A period that is good enough. By default, the least. */
  readonly period?: number;
  /** On the lags of the circuit's vertices. */
  readonly constraints?: readonly LagConstraint[];
  /** The cost of one register, in moves of a register across a gate. By default, infinite. */
  readonly movesPerRegister?: number;
}

export interface RetimingPlan extends Retiming {
  /** The circuit's graph with its crossings, whose vertices `lags` covers too. */
  readonly graph: RetimingGraph;
  /** Set if a shorter period has no initial state: that period, and the names of registers whose values rule it out. */
  readonly prevented?: { readonly period: number; readonly registers: readonly string[] };
  /** @internal */
  readonly values: Readonly<Record<ValueKind, RegisterValues>>;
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
  const justify = (lags: Int32Array): Justification[] =>
    VALUE_KINDS.map((one) => new Justification(circuit, lags, one));
  const conflictOf = (lags: Int32Array): StateConflict | undefined =>
    justify(lags).reduce<StateConflict | undefined>(
      (found, justification) => found ?? justification.conflict(),
      undefined,
    );

  const best = search.shortest(target);
  const conflict = best && conflictOf(best.lags);
  const fastest = conflict ? search.shortest(target, (lags) => conflictOf(lags) === undefined) : best;
  if (best === undefined || fastest === undefined) return undefined;
  const period = Math.max(fastest.period, target);
  const least = period === fastest.period ? fastest.lags : (solver.solve(period) as Int32Array);
  const minimizer = new RegisterMinimizer(graph, { period, lags: least }, constraints, movesPerRegister);
  for (;;) {
    const lags = minimizer.solve();
    const justifications = justify(lags);
    if (justifications.map((one) => forbidMoves(one, least, minimizer)).includes(true)) continue;
    const [initial, resetValue] = justifications.map((justification) => justification.values());
    const prevented = conflict && {
      period: best.period,
      registers: conflict.registers.map((register) => design.instanceName(register)),
    };
    return { graph, lags, period: solver.periodOf(lags), prevented, values: { initial, resetValue } };
  }
}

/** Of each set of moves that has no initial state, forbids the earliest that the period can do without. True if any. */
function forbidMoves(justification: Justification, least: Int32Array, minimizer: RegisterMinimizer): boolean {
  let hasForbidden = false;
  for (let conflict = justification.conflict(); conflict !== undefined; conflict = justification.conflict()) {
    const move = conflict.moves
      .filter(({ vertex, age }) => age > least[vertex])
      .reduce((earliest, other) => (other.age > earliest.age ? other : earliest));
    minimizer.limit(move.vertex, move.age - 1);
    justification.withdraw(move);
    hasForbidden = true;
  }
  return hasForbidden;
}
