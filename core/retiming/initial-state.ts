/**
 * The initial and reset values of retimed registers. A register of age `a` starts with its signal's value at cycle
 * −`a`. For a register that has moved forward, that cycle is in the future, and simulation finds the value. For one
 * that has moved backward, it is before the start, and a SAT solver finds values that justify those of the old
 * registers.
 */
import { getOrCreate } from "../base/arrays.ts";
import type { InstanceId, NetId } from "../design/ids.ts";
import type { CellPin } from "../design/library/cell.ts";
import { coverOf } from "../design/library/cell.ts";
import type { Cover } from "../logic/cover.ts";
import { SatSolver } from "../solvers/discrete/sat.ts";
import type { SequentialCircuit } from "./circuit.ts";
import type { MovableRegister } from "./movable.ts";

/** Which of a register's two given values is meant. */
export type ValueKind = "initial" | "resetValue";

/** The value of an edge's signal in the register of some age. */
export type RegisterValues = (edge: number, age: number) => boolean;

/** A register's move backward across a gate. The gate's first is that of age 1. */
export interface BackwardMove {
  readonly vertex: number;
  readonly age: number;
}

/** Backward moves that cannot all be justified, and the old registers whose values conflict. */
export interface StateConflict {
  readonly moves: readonly BackwardMove[];
  readonly registers: readonly InstanceId[];
}

const covers = new WeakMap<CellPin, Cover>();

function coverOfSignal({ design }: SequentialCircuit, signal: number): Cover {
  const driver = design.driverOf(signal as NetId);
  const cover =
    covers.get(design.cellPinOf(driver)) ?? coverOf(design.cellOf(design.instanceOf(driver)), design.indexOf(driver));
  covers.set(design.cellPinOf(driver), cover);
  return cover;
}

function signalsOf({ graph }: SequentialCircuit, vertex: number): Set<number> {
  return new Set(Array.from(graph.fanoutOf(vertex), (edge) => graph.signal[edge]));
}

function oldRegisterOf(circuit: SequentialCircuit, edge: number, age: number): MovableRegister {
  let register = circuit.signalOf[edge].register as MovableRegister;
  while (register.age > age) register = register.input.register as MovableRegister;
  return register;
}

/** The values of the old registers, and of those that move forward. */
function simulateForward(circuit: SequentialCircuit, lags: Int32Array, valueKind: ValueKind): RegisterValues {
  const { graph, signalOf } = circuit;
  const futureValues = new Map<number, boolean[]>();
  const valueAt: RegisterValues = (edge, age) =>
    age > 0
      ? oldRegisterOf(circuit, edge, age)[valueKind] === true
      : (futureValues.get(graph.signal[edge]) as boolean[])[-age];
  for (let cycle = 0, moved = graph.order; moved.length > 0; cycle++) {
    moved = moved.filter((vertex) => lags[vertex] < -cycle);
    for (const vertex of moved) {
      const inputs = Array.from(graph.faninOf(vertex), (edge) =>
        valueAt(edge, graph.registers[edge] - cycle) !== signalOf[edge].isInverted ? "1" : "0",
      );
      for (const signal of signalsOf(circuit, vertex)) {
        const { cubes, value } = coverOfSignal(circuit, signal);
        const holds = cubes.some((cube) => inputs.every((bit, index) => cube[index] === "-" || cube[index] === bit));
        getOrCreate(futureValues, signal, () => []).push(holds === value);
      }
    }
  }
  return valueAt;
}

/** Finds values for the registers that move backward. Each move is a SAT assumption, so a failure names its moves. */
export class Justification {
  private readonly sat = new SatSolver();
  private readonly truth = this.sat.addVariable();
  /** By edge, then by age beyond its old registers. */
  private readonly variables = new Map<number, number[]>();
  private readonly moves = new Map<number, BackwardMove>();
  /** Each asks that the new registers of one signal and age start alike, so that one register will do. */
  private readonly sharingAssumptions = new Set<number>();

  constructor(
    private readonly circuit: SequentialCircuit,
    private readonly lags: Int32Array,
    private readonly valueKind: ValueKind,
  ) {
    const { graph, backwardModels } = circuit;
    this.sat.addClause([this.truth]);
    for (const vertex of graph.order) {
      if (backwardModels[vertex]?.[valueKind] === undefined) continue;
      for (let age = 1; age <= lags[vertex]; age++) this.addMove({ vertex, age });
    }
  }

  /** Undefined if there are values that allow all the moves which have not been withdrawn. */
  conflict(): StateConflict | undefined {
    const { sat, circuit } = this;
    if (sat.solve([...this.moves.keys()])) return undefined;
    const moves = sat.failedAssumptions.sort((a, b) => a - b).map((one) => this.moves.get(one) as BackwardMove);
    const registers = moves.flatMap(({ vertex, age }) =>
      Array.from(circuit.graph.fanoutOf(vertex)).flatMap((edge) => circuit.registersOn(edge)[age - 1] ?? []),
    );
    return { moves, registers: [...new Set(registers)] };
  }

  withdraw(move: BackwardMove): void {
    for (const [selector, other] of this.moves) if (other === move) this.moves.delete(selector);
  }

  /** The values of all the registers, chosen greedily so that many can be shared. There must be no conflict. */
  values(): RegisterValues {
    const { sat, sharingAssumptions, circuit } = this;
    for (const selector of this.moves.keys()) sat.addClause([selector]);
    this.addWishes();
    while (!sat.solve([...sharingAssumptions])) sharingAssumptions.delete(sat.failedAssumptions[0]);
    const earlier = simulateForward(circuit, this.lags, this.valueKind);
    return (edge, age) => {
      if (age <= circuit.graph.registers[edge]) return earlier(edge, age);
      return this.variables.has(edge) && sat.isTrue(this.literalOf(edge, age));
    };
  }

  private literalOf(edge: number, age: number): number {
    const beyond = age - this.circuit.graph.registers[edge];
    if (beyond <= 0) return oldRegisterOf(this.circuit, edge, age)[this.valueKind] ? this.truth : -this.truth;
    const variables = getOrCreate(this.variables, edge, () => []);
    variables[beyond - 1] ??= this.sat.addVariable();
    return variables[beyond - 1];
  }

  private addMove(move: BackwardMove): void {
    const { circuit, sat } = this;
    const { graph } = circuit;
    const { vertex, age } = move;
    const selector = sat.addVariable();
    this.moves.set(selector, move);
    const inputs = Array.from(
      graph.faninOf(vertex),
      (edge) => (circuit.signalOf[edge].isInverted ? -1 : 1) * this.literalOf(edge, graph.registers[edge] + age),
    );
    for (const signal of signalsOf(circuit, vertex)) {
      const output = this.literalOfCover(coverOfSignal(circuit, signal), inputs);
      for (const edge of graph.fanoutOf(vertex))
        if (graph.signal[edge] === signal) this.equate(output, this.literalOf(edge, age), selector);
    }
  }

  private addWishes(): void {
    const { graph } = this.circuit;
    const shared = new Map<string, { assumption: number; literal: number }>();
    const wishFor = (edge: number, age: number) =>
      getOrCreate(shared, `${graph.signal[edge]} ${age}`, () => ({
        assumption: 0,
        literal: this.literalOf(edge, age),
      }));
    for (let edge = 0; edge < graph.edgeCount; edge++)
      for (let age = 1; age <= Math.min(0, this.lags[graph.to[edge]]) + graph.registers[edge]; age++)
        wishFor(edge, age);
    for (const [edge, variables] of this.variables) {
      for (const [index, variable] of variables.entries()) {
        const age = graph.registers[edge] + index + 1;
        const entry = wishFor(edge, age);
        if (age <= this.lags[graph.from[edge]] || entry.literal === variable) continue;
        entry.assumption ||= this.sat.addVariable();
        this.sharingAssumptions.add(entry.assumption);
        this.equate(variable, entry.literal, entry.assumption);
      }
    }
  }

  private equate(first: number, second: number, selector: number): void {
    this.sat.addClause([-selector, -first, second]);
    this.sat.addClause([-selector, first, -second]);
  }

  private literalOfCover({ cubes, value }: Cover, inputs: readonly number[]): number {
    const literalsOf = (cube: string): number[] =>
      inputs.flatMap((input, index) => (cube[index] === "-" ? [] : cube[index] === "1" ? input : -input));
    const noCubeHolds = this.literalOfAnd(cubes.map((cube) => -this.literalOfAnd(literalsOf(cube))));
    return value ? -noCubeHolds : noCubeHolds;
  }

  private literalOfAnd(literals: readonly number[]): number {
    if (literals.length <= 1) return literals[0] ?? this.truth;
    const all = this.sat.addVariable();
    for (const literal of literals) this.sat.addClause([-all, literal]);
    this.sat.addClause([all, ...literals.map((literal) => -literal)]);
    return all;
  }
}
