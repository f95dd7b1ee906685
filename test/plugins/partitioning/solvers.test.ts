import { Random } from "tauten/base";
import { expect, test } from "vitest";
import { range } from "../../../plugins/partitioning/common/hypergraph.ts";
import { fiedlerVector } from "../../../plugins/partitioning/linear-decomposition/fiedler.ts";
import { Anchors } from "../../../plugins/partitioning/tpiq/anchors.ts";
import { solveBoxProgram } from "../../../plugins/partitioning/tpiq/box-program.ts";
import { programOf } from "../../../plugins/partitioning/tpiq/phase-one.ts";
import { QuadraticProgram } from "../../../plugins/partitioning/tpiq/quadratic-program.ts";
import { hypergraphOf, ones, randomNets, sum } from "../../support/partitions.ts";

test("the eigenvectors of a path are cosines", () => {
  const from = Int32Array.from(range(99));
  const path = { vertexCount: 100, from, to: from.map((vertex) => vertex + 1), weights: ones(99) };
  const found = [];
  for (const mode of [1, 2, 3]) {
    found.push(fiedlerVector(path, undefined, found));
    const along = sum(found.at(-1).map((value, index) => value * Math.cos((Math.PI * mode * (index + 0.5)) / 100)));
    expect(Math.abs(along) / Math.sqrt(50)).toBeCloseTo(1, 5);
  }
});

test("every round of phase I meets the conditions of Karush, Kuhn and Tucker", () => {
  for (const seed of range(8)) {
    const anchors = new Anchors(hypergraphOf(randomNets(seed, 40), 40), 22);
    const x = new Float64Array(anchors.model.vertexCount).fill(0.5);
    for (anchors.anchor(0, 0); anchors.freeCount > 0; anchors.advance(x, 1)) {
      const program = programOf(anchors, { least: 18, most: 22 });
      const { graph, costs, sizes } = program;
      const multiplier = solveBoxProgram(program, x);
      const gradient = costs.map((cost, i) => cost - multiplier * sizes[i]);
      for (const [edge, weight] of graph.weights.entries()) {
        gradient[graph.from[edge]] += weight * (x[graph.from[edge]] - x[graph.to[edge]]);
        gradient[graph.to[edge]] += weight * (x[graph.to[edge]] - x[graph.from[edge]]);
      }
      const size = sum(sizes.map((own, i) => own * x[i]));
      expect(
        Math.max(...x.map((value, i) => Math.abs(Math.min(Math.max(value - gradient[i], 0), 1) - value))),
      ).toBeLessThan(1e-4);
      expect(Math.abs(size - 20)).toBeLessThan(2 + 1e-4);
      if (multiplier !== 0) expect(size).toBeCloseTo(multiplier > 0 ? 18 : 22, 3);
    }
  }
});

test("so does the interior-point method, under any inequalities that can be met", () => {
  for (const seed of range(30)) {
    const random = new Random(seed);
    const any = () => 2 * random.fraction() - 1;
    const pairs = range(11).map((i) => [i, i + 1]);
    const objective = {
      diagonal: ones(12).fill(2),
      couplings: ones(11).map(any),
      costs: ones(12).map(() => 9 * any()),
    };
    const rows = range(30).map(() => ({
      variables: random.shuffle(range(12)).slice(0, 3),
      factors: range(3).map(any),
      least: -random.fraction(),
    }));
    const { x, multipliers, isOptimal } = new QuadraticProgram(12, pairs, rows).solve(objective);
    const gradient = objective.costs.map(
      (cost, i) =>
        cost + 2 * x[i] + (objective.couplings[i] * x[i + 1] || 0) + (objective.couplings[i - 1] * x[i - 1] || 0),
    );
    expect(isOptimal).toBe(true);
    for (const [row, { variables, factors, least }] of rows.entries()) {
      const slack = sum(variables.map((variable, index) => factors[index] * x[variable])) - least;
      for (const [index, variable] of variables.entries()) gradient[variable] -= multipliers[row] * factors[index];
      expect(Math.min(slack, multipliers[row])).toBeGreaterThan(-1e-5);
      expect(slack * multipliers[row]).toBeLessThan(1e-5);
    }
    expect(Math.max(...gradient.map(Math.abs))).toBeLessThan(1e-4);
  }
});
