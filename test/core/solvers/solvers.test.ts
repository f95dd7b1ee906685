import { expect, test } from "vitest";
import { MinHeap } from "../../../core/base/heap.ts";
import { Random } from "../../../core/base/random.ts";
import { NetworkSimplex } from "../../../core/solvers/discrete/network-simplex.ts";
import { SatSolver } from "../../../core/solvers/discrete/sat.ts";
import { choices } from "../../support/retiming.ts";

const upTo = (count) => [...Array(count).keys()];

test("the heap gives its items in the order of their keys", () => {
  const random = new Random(1);
  const keys = upTo(200).map(() => random.below(50));
  const heap = new MinHeap();
  for (const [item, key] of keys.entries()) heap.push(item, key);
  expect(keys.map(() => keys[heap.pop()])).toEqual(keys.toSorted((a, b) => a - b));
});

test("SAT agrees with every assignment, and the assumptions that it blames are enough to fail", () => {
  const verdicts = new Set();
  for (let seed = 1; seed <= 100; seed++) {
    const random = new Random(seed);
    const sat = new SatSolver();
    const variables = upTo(9).map(() => sat.addVariable());
    const literal = () => random.pick(variables) * random.pick([1, -1]);
    const clauses = upTo(28 + random.below(14)).map(() => upTo(3).map(literal));
    for (const clause of clauses) sat.addClause(clause);
    const holds = (bits, one) => ((bits >> variables.indexOf(Math.abs(one))) & 1) === Number(one > 0);
    const models = upTo(512).filter((bits) => clauses.every((clause) => clause.some((one) => holds(bits, one))));
    const allows = (assumptions) => models.some((bits) => assumptions.every((one) => holds(bits, one)));
    for (const assumptions of upTo(4).map((count) => upTo(count).map(literal))) {
      const verdict = sat.solve(assumptions);
      verdicts.add(verdict);
      expect(verdict).toBe(allows(assumptions));
      if (verdict)
        expect([...clauses, ...assumptions.map((one) => [one])].every((c) => c.some((one) => sat.isTrue(one)))).toBe(
          true,
        );
      else
        expect([allows(sat.failedAssumptions), assumptions]).toEqual([
          false,
          expect.arrayContaining(sat.failedAssumptions),
        ]);
    }
  }
  expect(verdicts.size).toBe(2);
});

test("SAT proves that eight pigeons do not fit seven holes, or gives up when told to", () => {
  const sat = new SatSolver();
  const pigeons = upTo(8).map(() => upTo(7).map(() => sat.addVariable()));
  for (const [index, holes] of pigeons.entries()) {
    sat.addClause(holes);
    for (const other of pigeons.slice(0, index))
      for (const hole of upTo(7)) sat.addClause([-holes[hole], -other[hole]]);
  }
  expect([sat.solve([], 10), sat.solve()]).toEqual([undefined, false]);
});

test("the network simplex finds the cheapest of all flows, also when arcs are added after a solve", () => {
  const verdicts = new Set();
  for (let seed = 1; seed <= 60; seed++) {
    const random = new Random(seed);
    const supply = [2, 0, -1, -1];
    const simplex = new NetworkSimplex(supply);
    const arcs = [];
    for (const count of [5, 2]) {
      for (const _ of upTo(count)) {
        const from = random.below(4);
        arcs.push([from, (from + 1 + random.below(3)) % 4, random.below(9) - 3, 1 + random.below(2)]);
        simplex.addArc(...arcs.at(-1));
      }
      const total = (flows, weight) => arcs.reduce((sum, arc, index) => sum + flows[index] * weight(arc), 0);
      const isLegal = (flows) =>
        supply.every((amount, node) => total(flows, ([from, to]) => (from === node) - (to === node)) === amount);
      const costs = [...choices(arcs.map((arc) => upTo(arc[3] + 1)))]
        .filter(isLegal)
        .map((flows) => total(flows, (arc) => arc[2]));
      const verdict = simplex.solve();
      verdicts.add(verdict);
      expect(verdict).toBe(costs.length > 0 ? "optimal" : "infeasible");
      const flows = arcs.map((_, arc) => simplex.flow(arc));
      if (costs.length > 0) expect([isLegal(flows), total(flows, (arc) => arc[2])]).toEqual([true, Math.min(...costs)]);
    }
  }
  expect(verdicts.size).toBe(2);
});
