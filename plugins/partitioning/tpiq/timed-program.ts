/** Section 4: the quadratic program with arrival times among its variables. */

import { type Inequality, QuadraticProgram } from "tauten/solvers";
import { range, sumOf } from "../../kit/numbers.ts";

import type { Window } from "../common/balance.ts";
import { listAt } from "../common/hypergraph.ts";
import type { Anchors } from "./anchors.ts";
import type { Paths } from "./paths.ts";

const CONSTANT = -1;

export interface TimingProblem {
  readonly paths: Paths;
  readonly requiredTime: number;
  readonly window: Window;
  /** Vertices that may not float, since they cannot be copied. */
  readonly isRigid: readonly boolean[];
}

/** The anchor of a vertex that may not float pulls this many times as hard. */
const RIGID_FORCE = 100;

/**
 * Only the released vertices move, and only gates on a path through one have an arrival variable. One more variable,
 * which costs more than all anchors together, lets the paths be late, so that the program always has a solution.
 */
export class TimedProgram {
  private readonly program: QuadraticProgram;
  /** By vertex of the anchors' model. */
  private readonly positionOf: Int32Array;
  private readonly edges: number[];
  private readonly lateness: number;
  private variableCount = 0;

  /** `x` has the coordinates of the vertices that are not released, and gets those of the others. */
  constructor(
    private readonly problem: TimingProblem,
    private readonly anchors: Anchors,
    private readonly released: readonly number[],
    private readonly x: Float64Array,
  ) {
    const { model, graph, centres } = anchors;
    const positionOf = new Int32Array(model.vertexCount).fill(CONSTANT);
    for (const vertex of released) positionOf[vertex] = this.variableCount++;
    const nets = [...new Set(released.flatMap((vertex) => [...listAt(graph.nets, vertex)]))].filter(
      (net) => model.weights[anchors.firstEdges[net]] > 0,
    );
    for (const net of nets) if (centres[net] >= 0) positionOf[centres[net]] = this.variableCount++;
    this.positionOf = positionOf;
    this.lateness = this.variableCount++;
    this.edges = range(model.weights.length).filter(
      (edge) =>
        model.weights[edge] > 0 && Math.max(positionOf[model.from[edge]], positionOf[model.to[edge]]) !== CONSTANT,
    );
    const pairs = this.edges
      .map((edge) => [positionOf[model.from[edge]], positionOf[model.to[edge]]] as const)
      .filter((pair) => !pair.includes(CONSTANT));
    const inequalities = this.bounds().concat(this.timing());
    this.program = new QuadraticProgram(this.variableCount, pairs, inequalities);
  }

  /** Solves for the anchors as they now are. Returns by how many crossings the paths had to be late. */
  solve(tolerance?: number): number {
    const { anchors, positionOf, x, released } = this;
    const { model, force } = anchors;
    const [diagonal, costs] = [new Float64Array(this.variableCount), new Float64Array(this.variableCount)];
    const couplings: number[] = [];
    for (const edge of this.edges) {
      const [ends, weight] = [[model.from[edge], model.to[edge]], model.weights[edge]];
      for (const [index, end] of ends.entries()) {
        if (positionOf[end] === CONSTANT) costs[positionOf[ends[1 - index]]] -= weight * x[end];
        else diagonal[positionOf[end]] += weight;
      }
      if (ends.every((end) => positionOf[end] !== CONSTANT)) couplings.push(-weight);
    }
    for (const vertex of released)
      costs[positionOf[vertex]] += force * anchors.pullOn(vertex) * (this.problem.isRigid[vertex] ? RIGID_FORCE : 1);
    costs[this.lateness] = sumOf(costs.map(Math.abs)) + sumOf(diagonal) + 1;
    const solution = this.program.solve({ diagonal, couplings: Float64Array.from(couplings), costs }, tolerance).x;
    for (const vertex of released) x[vertex] = Math.min(Math.max(solution[positionOf[vertex]], 0), 1);
    return solution[this.lateness];
  }

  private bounds(): Inequality[] {
    const { released, positionOf, x } = this;
    const { weights } = this.anchors.graph;
    const { least, most } = this.problem.window;
    const held = sumOf(weights.map((weight, vertex) => (positionOf[vertex] === CONSTANT ? weight * x[vertex] : 0)));
    const variables = released.map((vertex) => positionOf[vertex]);
    const unit = this.anchors.graph.totalWeight / weights.length || 1;
    return [
      { variables, factors: released.map((vertex) => weights[vertex] / unit), least: (least - held) / unit },
      { variables, factors: released.map((vertex) => -weights[vertex] / unit), least: (held - most) / unit },
      { variables: [this.lateness], factors: [1], least: 0 },
      ...variables.flatMap((variable) => [
        { variables: [variable], factors: [1], least: 0 },
        { variables: [variable], factors: [-1], least: -1 },
      ]),
    ];
  }

  /** For each connection from i to j: a_j − a_i − delay ≥ ±(x_i − x_j), with times in units of D − d. */
  private timing(): Inequality[] {
    const { positionOf, x } = this;
    const { paths, requiredTime } = this.problem;
    const { fanins, order, isGate, extraCrossingDelay } = paths;
    const { arrivals, required } = paths.time(x, requiredTime);
    const [isAfter, isBefore] = this.cones();
    const arrivalOf = new Int32Array(order.length).fill(CONSTANT);
    for (const gate of order)
      if (isGate[gate] && isAfter[gate] && isBefore[gate] && required[gate] < Infinity)
        arrivalOf[gate] = this.variableCount++;
    const inequalities: Inequality[] = [];
    for (const vertex of order) {
      const due = isGate[vertex] ? required[vertex] : requiredTime;
      if (due === Infinity) continue;
      const end = arrivalOf[vertex] === CONSTANT ? this.lateness : arrivalOf[vertex];
      if (end !== this.lateness && listAt(fanins, vertex).length === 0)
        inequalities.push({ variables: [end], factors: [1], least: 0 });
      for (const fanin of listAt(fanins, vertex)) {
        const moves = fanin !== vertex && Math.max(positionOf[fanin], positionOf[vertex]) !== CONSTANT;
        if (!moves && arrivalOf[fanin] === CONSTANT && arrivalOf[vertex] === CONSTANT) continue;
        const known =
          paths.stageDelay(vertex) +
          (arrivalOf[fanin] === CONSTANT ? arrivals[fanin] : 0) -
          (end === this.lateness ? due : 0);
        for (const sign of moves ? [1, -1] : [Math.sign(x[fanin] - x[vertex])]) {
          const terms = [
            [end, 1, 0],
            [arrivalOf[fanin], -1, 0],
            [positionOf[fanin], -sign, x[fanin]],
            [positionOf[vertex], sign, x[vertex]],
          ];
          const open = terms.filter(([variable, factor]) => variable !== CONSTANT && factor !== 0);
          const constant = sumOf(
            terms.map(([variable, factor, value]) => (variable === CONSTANT ? factor * value : 0)),
          );
          inequalities.push({
            variables: open.map(([variable]) => variable),
            factors: open.map(([, factor]) => factor),
            least: known / extraCrossingDelay - constant,
          });
        }
      }
    }
    return inequalities;
  }

  /** The vertices that a released one reaches through gates, and those that reach one. Both include it. */
  private cones(): [boolean[], boolean[]] {
    const { fanins, order, isGate } = this.problem.paths;
    const isReleased = (vertex: number): boolean => this.positionOf[vertex] !== CONSTANT;
    const [isAfter, isBefore] = [0, 1].map(() => range(order.length).map(isReleased));
    for (const gate of order) if (isGate[gate]) isAfter[gate] ||= listAt(fanins, gate).some((fanin) => isAfter[fanin]);
    for (const vertex of order.toReversed())
      if (isGate[vertex] ? isBefore[vertex] : isReleased(vertex))
        for (const fanin of listAt(fanins, vertex)) isBefore[fanin] = true;
    return [isAfter, isBefore];
  }
}
