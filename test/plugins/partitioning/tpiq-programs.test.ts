import { solveBoxProgram } from "tauten/solvers";
import { expect, test } from "vitest";
import { range } from "../../../plugins/kit/numbers.ts";
import { Anchors } from "../../../plugins/partitioning/tpiq/anchors.ts";
import { programOf } from "../../../plugins/partitioning/tpiq/phase-one.ts";
import { hypergraphOf, randomNets, sum } from "../../support/partitions.ts";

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
