import { getOrCreate } from "../base/arrays.ts";
import { NetworkSimplex } from "../solvers/discrete/network-simplex.ts";
import type { RetimingGraph } from "./graph.ts";
import { type LagConstraint, LagSolver, UNBOUNDED_LAG } from "./lag-solver.ts";
import type { Retiming } from "./min-period.ts";

/** A register costs this many moves across a gate, so that moves only break ties. */
const MOVES_PER_REGISTER = 2 ** 20;
/** The flow's node for lag 0. */
const ORIGIN = 0;

/**
 * The retiming with fewest registers at a period, as the dual of a minimum-cost flow. A signal's registers are shared:
 * they count as the most that any of its edges has. Of the constraints of the period, of which there can be one for
 * each pair of vertices, only those that a solution breaks are added.
 */
export class RegisterMinimizer {
  private readonly solvers: readonly LagSolver[];
  private readonly period: number;
  /** The range of each lag at this period. It makes many vertices constants, and many constraints needless. */
  private readonly lower: number[];
  private readonly upper: number[];
  /** By variable: the vertices, and then one for each signal with several edges. A constant's node is `ORIGIN`. */
  private readonly nodeOf: Int32Array;
  private readonly flow: NetworkSimplex;

  /** `least` has the least lags that meet its period. */
  constructor(
    private readonly graph: RetimingGraph,
    least: Retiming,
    constraints: readonly LagConstraint[] = [],
    movesPerRegister = MOVES_PER_REGISTER,
  ) {
    const { from, to, registers, vertexCount } = graph;
    this.solvers = [new LagSolver(graph, constraints), new LagSolver(graph, constraints, "greatest")];
    this.period = least.period;
    this.lower = Array.from(least.lags);
    this.upper = Array.from(this.solvers[1].solve(least.period) as Int32Array);
    const { lower, upper } = this;
    const costs = lower.map(() => 0);
    const all: LagConstraint[] = [...constraints];
    const signals = new Map<number, number[]>();
    for (let edge = 0; edge < graph.edgeCount; edge++) {
      all.push({ vertex: from[edge], other: to[edge], most: registers[edge] });
      getOrCreate(signals, graph.signal[edge], () => []).push(edge);
    }
    for (const edges of signals.values()) {
      costs[from[edges[0]]]--;
      if (edges.length === 1) {
        costs[to[edges[0]]]++;
        continue;
      }
      // Leiserson and Saxe's mirror vertex, whose lag is the age of the signal's last register.
      const oldest = (lags: number[]): number =>
        edges.reduce((most, edge) => Math.max(most, lags[to[edge]] + registers[edge]), -Infinity);
      const mirror = costs.push(1) - 1;
      lower.push(oldest(lower));
      upper.push(oldest(upper));
      for (const edge of edges) all.push({ vertex: to[edge], other: mirror, most: -registers[edge] });
    }

    const supply = [0];
    this.nodeOf = Int32Array.from(costs, (cost, variable) =>
      lower[variable] === upper[variable] ? ORIGIN : supply.push(cost * movesPerRegister) - 1,
    );
    supply[ORIGIN] = -supply.reduce((sum, amount) => sum + amount);
    this.flow = new NetworkSimplex(supply);
    for (const [variable, node] of this.nodeOf.entries()) {
      if (node === ORIGIN) continue;
      if (upper[variable] < UNBOUNDED_LAG / 2) this.flow.addArc(ORIGIN, node, upper[variable]);
      if (lower[variable] > -UNBOUNDED_LAG / 2) this.flow.addArc(node, ORIGIN, -lower[variable]);
      // An arc of capacity 1 is a constraint that may be broken, at a price of 1 for each unit.
      if (variable < vertexCount && upper[variable] > 0) this.flow.addArc(ORIGIN, node, 0, 1);
      if (variable < vertexCount && lower[variable] < 0) this.flow.addArc(node, ORIGIN, 0, 1);
    }
    for (const constraint of all) this.add(constraint);
  }

  /** Bounds a vertex's lag in later solves. The bound must not be below its least lag. */
  limit(vertex: number, maxLag: number): void {
    this.flow.addArc(ORIGIN, this.nodeOf[vertex], maxLag - this.offsetOf(vertex));
  }

  solve(): Int32Array {
    const { flow, nodeOf } = this;
    const lags = new Int32Array(this.graph.vertexCount);
    for (;;) {
      if (flow.solve() !== "optimal") throw new Error("The constraints of a feasible period have no solution.");
      for (let vertex = 0; vertex < lags.length; vertex++)
        lags[vertex] = flow.potential(nodeOf[vertex]) - flow.potential(ORIGIN) + this.offsetOf(vertex);
      const broken = this.solvers.flatMap((solver) => solver.violations(lags, this.period));
      if (broken.length === 0) return lags;
      for (const constraint of broken) this.add(constraint);
    }
  }

  private offsetOf(variable: number): number {
    return this.nodeOf[variable] === ORIGIN ? this.lower[variable] : 0;
  }

  private add({ vertex, other, most }: LagConstraint): void {
    if (this.upper[vertex] - this.lower[other] <= most) return;
    this.flow.addArc(this.nodeOf[other], this.nodeOf[vertex], most - this.offsetOf(vertex) + this.offsetOf(other));
  }
}
