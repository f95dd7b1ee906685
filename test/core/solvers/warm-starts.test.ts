import { Random } from "tauten/base";
import { NetworkSimplex } from "tauten/solvers";
import { expect, test } from "vitest";
import { flowProgram, highs, randomFlowProblem } from "../../support/highs.mjs";

function solverOf({ supplies, arcs }) {
  const solver = new NetworkSimplex(supplies);
  for (const arc of arcs) solver.addArc(...arc);
  return solver;
}

const totalOf = (solver, arcs, field) => arcs.reduce((sum, arc, at) => sum + arc[field] * solver.flow(at), 0);

test.for([1, 2, 3, 4, 5])(
  "network %i has HiGHS's optimum, cold and after arcs are repriced, added and removed",
  (seed) => {
    const random = new Random(seed);
    const problem = randomFlowProblem(random, 20, 120);
    const { arcs } = problem;
    const solver = solverOf(problem);
    for (let round = 0; round < 8; round++) {
      const { Status, ObjectiveValue } = highs.solve(flowProgram(problem));
      expect(solver.solve()).toBe(Status.toLowerCase());
      if (Status !== "Optimal") break;
      expect(totalOf(solver, arcs, 2)).toBeCloseTo(ObjectiveValue);
      // The potentials prove that no residual cycle is negative.
      const reduced = arcs.map(([from, to, cost]) => cost + solver.potential(from) - solver.potential(to));
      expect(
        arcs.filter(
          (arc, at) => (reduced[at] < -1e-6 && solver.flow(at) < arc[3]) || (reduced[at] > 1e-6 && solver.flow(at) > 0),
        ),
      ).toEqual([]);
      for (let change = 0; change < 6; change++) {
        const [repriced, removed] = [random.below(arcs.length), random.below(arcs.length)];
        arcs[repriced][2] = random.below(1000) - 300;
        solver.setCost(repriced, arcs[repriced][2]);
        arcs[removed][3] = 0;
        solver.removeArc(removed);
      }
      arcs.push([0, 1 + random.below(19), -20, 5]);
      solver.addArc(...arcs.at(-1));
    }
  },
);

test("a budget is never overspent, and a larger one never costs more than the flow of least toll", () => {
  const random = new Random(6);
  const problem = randomFlowProblem(random, 15, 90);
  for (const arc of problem.arcs) arc.push(random.below(20) - 4);
  const byToll = { ...problem, arcs: problem.arcs.map(([from, to, , capacity, toll]) => [from, to, toll, capacity]) };
  const least = highs.solve(flowProgram(byToll)).ObjectiveValue;
  const costs = [0, 50, 500, 1e9].map((extra) => {
    const solver = solverOf(problem);
    expect(solver.solveWithin(least + extra)).toBe("optimal");
    expect(totalOf(solver, problem.arcs, 4)).toBeLessThanOrEqual(least + extra + 1e-6);
    return totalOf(solver, problem.arcs, 2);
  });
  expect(costs).toEqual(costs.toSorted((a, b) => b - a));
  expect(costs[3]).toBeCloseTo(highs.solve(flowProgram(problem)).ObjectiveValue);
});

test("a cycle that saves toll unblocks one that was forbidden", () => {
  // Two units, each with a choice. The first's best way costs 5 in toll, and the second can give back 4 of its own.
  const arcs = [
    [0, 2, 100, 1, 0],
    [0, 2, 10, 1, 5],
    [1, 3, 1000, 1, 0],
    [1, 3, 500, 1, 5],
    [1, 3, 499, 1, 1],
  ];
  const solver = solverOf({ supplies: [1, 1, -1, -1], arcs: arcs.slice(0, 4) });
  solver.solveWithin(6);
  expect([solver.flow(1), solver.flow(3), solver.vetoes > 0]).toEqual([0, 1, true]);
  solver.addArc(...arcs[4]);
  solver.solveWithin(6);
  expect([solver.flow(1), solver.flow(4)]).toEqual([1, 1]);
});
